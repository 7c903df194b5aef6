// Numbers that identify someone, told by the words before them or by their length.
import { anyOf, type MarkedText, pattern } from './marked-text.js';

/** What follows a measurement, and never an identifier. */
export const unit = ` ?(?:[%°€]|${anyOf(String.raw`
  [mμunk]?g mm?hg [mμucd]?l [mμun]?mol m?ui u meq kcal cal cc [mck]?m mm3 gy hz bpm ms ch euros? ans? mois jours? j
  semaines? sem heures? h min fois cp gelules? gouttes? comprimes? copies pas patients? /\s?(?:mm3?|[mμu]?l|j|min)
`)}(?![a-z']))`;

const filler = String.raw`(?:[\s:=#.°()-]{0,4}${anyOf('est le au du de n no numero suivant')}(?![a-z])){0,3}[\s:=#.°()-]{0,6}`;
const after = (cues: string): string => `(?<cue>(?<![a-z])${anyOf(cues)}${filler})`;

const phoneCues =
  'tel telephone telecopie fax portable mobile gsm poste bip dect standard joignables? appeler rappeler';
const announcedPhone = pattern`${after(phoneCues)}[(+]?\d(?:[ ./()-]{0,2}\d){3,14}(?![\d/]|${unit})`;
/** Ten digits from a zero, however they are grouped; or the North American form. */
const loosePhone =
  /(?<!\d ?)0\d(?:[ .-]?\d){8}(?!\d)|\b[0o][1-9](?:[ .-][\do]{2}){4}\b|\(\d{3}\)[ .-]?\d{3}[ .-]?\d{4}(?: \d\d(?!\d))?/g;

/** With commas, it could also be a list of codes, so the search of kept text leaves it. */
const phoneWithCommas = /(?<!\d,?)0[1-9](?:, ?\d\d){4}(?!,?\d)/g;

/** Typed by hand, a social security number often lacks its key, or has a wrong one. */
const looseSocialSecurity = pattern`(?<!\d[ .]?)[12](?:[ .-]?\d){4}[ .-]?(?:\d ?\d|2[ab])(?:[ .-]?\d){6}(?:(?:[ ./-]{0,3}\d){2})?(?! ?\d)`;
const announcedSocialSecurity = pattern`${after('nir nss ss ins insee secu securite.sociale immatriculation matricule')}\d(?:[ .-]?\d){6,16}`;

const recordCues = `ipp nda iep nip ippr identifiant id dossier sejour venue visite patiente? reference ref numero n° no
  matricule passeport cni carte adherent`;
const announcedRecord = pattern`${after(recordCues)}(?=[a-z-]{0,6}\d)[a-z0-9]{1,20}(?:-[a-z0-9]{1,12}){0,4}(?![a-z0-9]|[.,/]\d|${unit})`;
const longCode = pattern`(?<![a-z0-9]|\d[.,])(?:[a-z]{0,4}\d{7,40}|\d{1,6}[a-z]{1,3}\d{5,20})(?!\d|[.,]\d|${unit})`;
/** One digit a box, as on a paper form. */
const boxedNumber = /(?<!\d ?)\d(?: \d){6,60}(?! ?\d)/g;
const publicCode = /(?:finess|rpps|adeli|siret|siren|cip|lot|pmid|isbn)[\s:°n]{0,6}$/;

const digitsIn = (found: string): number => found.replace(/\D/g, '').length;

/** FINESS, ADELI and RPPS numbers. */
const hasPublicLength = (found: string): boolean => digitsIn(found) >= 9 && digitsIn(found) <= 11;

/** Before dates, which would take pieces of these. */
export function markPersonalNumbers(text: MarkedText): void {
  text.markAll(announcedSocialSecurity, 'NIR');
  text.markAll(looseSocialSecurity, 'NIR');
  text.markAll(phoneWithCommas, 'TEL');
  text.markAll(loosePhone, 'TEL', (found) => !/^\d\d[.-]\d\d[.-]\d{4} |^\d \d /.test(found));
}

/** After dates, which these would take. */
export function markOtherNumbers(text: MarkedText): void {
  text.markAll(announcedPhone, 'TEL');
  text.markAll(announcedRecord, 'ID', (found) => digitsIn(found) >= 3);
  const { folded } = text;
  const isPrivate = (_: string, at: number): boolean => !publicCode.test(folded.slice(Math.max(0, at - 12), at));
  text.markAll(
    boxedNumber,
    'ID',
    (found, at) => !hasPublicLength(found) && new Set(found).size > 3 && isPrivate(found, at),
  );
  text.markAll(longCode, 'ID', isPrivate);
}
