// Street addresses, postcodes and the towns beside them. A town on its own is found among the names.
import { anyOf, type MarkedText, marked, pattern } from './marked-text.js';
import { unit } from './numbers.js';

const street =
  anyOf(String.raw`rue avenue avn?e?\.? boulevard b[lv]{0,2}d\.? impasse allees? chemin quai square faubourg
  lotissement lieu[ -]dit hameau ruelle esplanade chaussee rond[ -]point`);
/** Also words of medicine ("en place", "voie orale"), so they count only after a house number. */
const ambiguousStreet = anyOf(String.raw`place route cours passage voie residence cite villa sentier promenade square
  parvis montee traverse clos domaine rte che imp\.? pl\.? r\.`);
const houseNumber = String.raw`(?:\d{1,4}(?:[/-]\d{1,4})? ?(?:bis|ter|quater|[a-d])?|${anyOf('deux trois quatre cinq six sept huit neuf dix onze douze vingt')}),? ?`;
const link = anyOf("de du des la le les l' d' sur sous en saint sainte st ste");
/** The words that end a street's name when no punctuation does. */
const stop = `(?!${anyOf('a au aux et ou dans pour avec chez depuis pres qui il elle est tel sans par puis')}(?![a-z-]))`;
const word = `${stop}[a-z][a-z'.-]{0,30}`;
const streetName = String.raw`(?:\s${link}(?![a-z])){0,3}\s?(?:\d\d? )?${word}(?:(?<!\.) (?:${link}(?![a-z]) ?){0,3}${word}|\nd'${word}){0,3}(?<!\.)`;
const start = '(?<![a-z0-9])';

const numberedAddress = pattern`(?:${start}|(?<=[a-z]{3})(?=\d))${houseNumber}${street}(?![a-z])${streetName}`;
const otherAddress = pattern`${start}(?:(?:${houseNumber})?${street}|${houseNumber}${ambiguousStreet})(?![a-z])${streetName}`;
const residence = pattern`${start}(?<!en |de )residence${streetName}`;
const flat = pattern`${start}(?:bat\.?|batiment|appt?\.?|apt\.?|appartement|esc\.) (?:n° ?)?(?:[a-z]?\d{1,4}[a-z]?|[b-z](?=[,\n]| ap| esc|$))(?![a-z\d]|${unit}| ?(?:pieces|etages))`;
const postBox = pattern`${start}(?:bp|cs|b\.p\.) ?\d{2,5}(?!\d)`;

const postcode = pattern`(?<![a-z\d]|\d[.,]|\biso )(?:0[1-9]|[1-8]\d|9[0-8])(?:\d{3}| \d{3}(?= [a-z]))(?![a-z\d]|[.,]\d|${unit})`;
const capitalised = String.raw`\p{Lu}[\p{L}'’]{1,30}`;
const townName = new RegExp(
  String.raw`^([\s,-]{1,3})(?!T[ée]l|Fax)${capitalised}(?:(?:-\s?|\s(?:(?:en|sur|sous|les?|la|de|du) ){1,2}| |(?<=\b(?:LA|LES?|ST))\n)${capitalised}|-\p{Ll}{1,5}(?=-)){0,5}(?: [cC]edex)?(?:(?<=cedex|Cedex|CEDEX) \d\d?\b)?`,
  'u',
);
const townBeforeCedex = new RegExp(
  String.raw`(?<![\p{L}-])${capitalised}(?:[ -](?:(?:en|sur|sous|les?|la|de|du)[ -]){0,2}${capitalised}){0,3} (?:[cC]edex|CEDEX)`,
  'gu',
);
const beforePostcode = new RegExp(String.raw`(?:${marked}|\b(?:cp|code postal|dans le|cedex))[\s,:-]{0,4}$`);

export function markPostcodes(text: MarkedText): void {
  const { folded } = text;
  text.markAll(postcode, 'CP', (found, at) => {
    const end = at + found.length;
    const isAnnounced = beforePostcode.test(folded.slice(Math.max(0, at - 16), at));
    const town =
      townName.exec(text.text.slice(end, end + 200)) ??
      /^( )(?!dans|pour|avec|depuis|chez)[\p{L}'-]{3,40}/u.exec(isAnnounced ? text.text.slice(end, end + 50) : '');
    if (town) text.mark(end + (town[1]?.length ?? 0), end + town[0].length, 'VILLE');
    const afterCapitalised = /\p{Lu}[\p{L}-]{2,30}[\s,(]{1,3}$/u.test(text.text.slice(Math.max(0, at - 34), at));
    return town !== null || isAnnounced || (afterCapitalised && !found.endsWith('00'));
  });
}

export function markAddresses(text: MarkedText): void {
  text.markAll(numberedAddress, 'ADRESSE');
  // Without a number or a plain "rue", the name must have a capital: "vit dans la rue depuis un an" is no address.
  const hasCapital = (found: string, at: number): boolean =>
    /\s.*\p{Lu}/su.test(text.text.slice(at, at + found.length).replace(/^\d+\S*\s/, ''));
  text.markAll(otherAddress, 'ADRESSE', hasCapital);
  text.markAll(residence, 'ADRESSE', (found, at) => hasCapital(found.split(' ', 3).join(' '), at));
  text.markAll(flat, 'ADRESSE');
  text.markAll(postBox, 'ADRESSE');
  if (!text.folded.includes('cedex')) return;
  for (const { 0: found, index } of text.text.matchAll(townBeforeCedex))
    if (!/\d[\s,-]{1,3}$/.test(text.text.slice(Math.max(0, index - 4), index)))
      text.mark(index, index + found.length, 'VILLE');
}
