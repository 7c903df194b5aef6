// Dates, whole or partial, in figures or in words. Durations, ages and times of day are kept.
import { anyOf, type MarkedText, pattern } from './marked-text.js';
import { unit } from './numbers.js';

const fullMonth = anyOf('janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre');
const shortMonth = anyOf(`janv? fevr? mar avr juill? jui sept? oct nov dec
  january february march april may june july august september october november december feb apr jun jul aug`);
const month = `(?:${fullMonth}|${shortMonth})(?![a-z])`;
const weekday = `(?:${anyOf('lundi mardi mercredi jeudi vendredi samedi dimanche')},? )?`;

const numberWord =
  anyOf(`premier un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize
  vingts? trente quarante cinquante soixante cents? mill?e?s?`);
const moreNumberWords = String.raw`(?:[\s-](?:et[ -])?${numberWord}(?![a-z]))`;
const dayInWords = `${numberWord}${moreNumberWords}{0,2}`;
const yearInWords = `(?:deux[ -]mill?e?s?|mill?e?[ -](?:neuf|huit)[ -]cents?|dix[ -]neuf[ -]cents?)${moreNumberWords}{0,5}`;

const day = String.raw`(?:3[01]|[12]\d|0?[1-9])`;
const monthNumber = '(?:1[0-2]|0?[1-9])';
const year = String.raw`(?:19|20)\d\d`;
const start = String.raw`(?<![a-z\d])`;
const figureStart = String.raw`(?<!\d[.,/]?)`;
const end = String.raw`(?!\d|[.,/]\d|${unit})`;
const namedYear = String.raw`(?:\.?[\s,/-]{0,2}(?:\d{4}(?!\d)|${yearInWords})|[ ./-]?\d\d(?![\d:]|${unit}))`;

/** "Du 1/3 inférieur", "en 1/2 dose". */
const fraction = '(?<!le )(?:1/[234]|2/3|3/4) (?!au |et |a )[a-z]';

const forms = [
  pattern`${start}${weekday}(?:${day} (?:au|et) )?(?:${day} ?(?:er|eme)?|${dayInWords})[\s./-]{0,2}${month}${namedYear}?`,
  pattern`(?<!\d)${weekday}(?:${day} (?:au|et) )?\d\d?(?<sign>[./|_-])\d\d?\k<sign>(?:\d{4}|\d\d)(?!\d)`,
  pattern`${figureStart}${day} ?(?<sign>[./-]) ?${monthNumber} ?\k<sign> ?(?:${year}|\d\d)${end}`,
  pattern`(?<!\d)\d{4}(?<sign>[./|-])${monthNumber}\k<sign>${day}(?!\d)`,
  pattern`(?<!\d)${day}[ ./-]${monthNumber}[ ./-]${year}(?!\d)`,
  pattern`${start}${month}\.? ${day}(?:st|nd|rd|th)?, ${year}(?!\d)`,
  // One digit a box, as on a paper form.
  pattern`(?<!\d ?)(?:[0-3] ?\d [./] [01] \d [./] |[0-3] ?\d [01] \d )[12] [089] \d \d(?! ?\d)`,
  pattern`${figureStart}(?:[0-3]\d[01]\d${year}|${year}[01]\d[0-3]\d)${end}`,
  pattern`${start}(?:${anyOf('debut fin mi')}[ -])?(?:${month}${namedYear}|${fullMonth}(?![a-z])|${yearInWords}(?!${unit}))`,
  pattern`${figureStart}${monthNumber}[/.-]${year}${end}`,
  // Without a year, figures are a date only after a word that announces one: 12/8 may be a blood pressure.
  pattern`(?<cue>${start}${anyOf('le du au depuis date rdv en')}[ :]{1,3})(?!${fraction})(?:${day} (?:au|et|-) )?(?:${day}[/.](?:1[0-2]|0[1-9])|${day}/[1-9]|(?:1[0-2]|0[1-9])/\d\d|[0-3]\d[01]\d\d\d)${end}`,
  pattern`${figureStart}(?<!\b(?:ta|pa)[ :]{1,3})(?:[0-2]\d|3[01])/(?:0[1-9]|1[12])${end}`,
  pattern`${figureStart}(?<![a-z]|\d[ |]{1,4})(?:${anyOf('debut fin mi')}[ -])?${year}(?![a-z])${end}`,
];

/** A laboratory value, a dose or the year of a guideline, which only looks like a patient's date. */
const beforeOtherNumber = new RegExp(
  String.raw`(?:[=<>]|\b${anyOf(`plaquettes? leucocytes? lymphocytes? pnn cpk ck bnp nt-probnp ldh asat alat ggt lipase
    troponines? d-dimeres? ferritine ferritinemie poids dose volume diurese has oms esc recommandations? recos?`)}(?: a| de| ?:)?) ?$`,
);

export function markDates(text: MarkedText): void {
  for (const form of forms) {
    const { folded } = text;
    const isPatients = (at: number): boolean =>
      !text.isSpared(at) && !beforeOtherNumber.test(folded.slice(Math.max(0, at - 20), at));
    text.markAll(form, 'DATE', (found, at) => !/^\d{4}$/.test(found) || isPatients(at));
  }
}
