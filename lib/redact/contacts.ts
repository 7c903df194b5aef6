// Identifiers that their form alone gives away. No FINESS, RPPS or SIRET number has one of these forms.
import { type MarkedText, pattern } from './marked-text.js';
import { markupHint } from './markup.js';

const mailbox = "(?<![a-z0-9._%+-])(?:[a-z.]{1,32}')?[a-z0-9._%+-]{1,64}";
const email = pattern`${mailbox}@(?:[a-z0-9-]{1,63}\.){1,8}[a-z]{2,24}`;
/** With spaces around the @, a comma for the dot, or no ending. It still names its owner. */
const mistypedEmail = pattern`${mailbox}(?: ?@ ?[a-z][a-z0-9-]{1,62}(?:\.[a-z]{2,24}){1,8}|@[a-z][a-z0-9-]{2,62}(?:,(?:fr|com|net|org)\b)?)`;

const spelledOutEmail = pattern`${mailbox} ?(?:[(\[]at[)\]]|arobase) ?[a-z][a-z0-9-]{1,62}(?:\.[a-z]{2,24}){1,8}`;

const gap = '[ .-]?';
/** Sex, year, month, department, town, rank and key. */
const socialSecurityNumber = pattern`(?<!\d)[123478](?:${gap}\d){4}${gap}(?:\d${gap}\d|2${gap}[ab])(?:${gap}\d){6}(?:[ ./|-]{0,3}|[ ,(]{0,3}clef?[ :]{0,3})\d${gap}\d(?!\d)`;

/** The key is 97 less the remainder of the first 13 digits by 97. Corsica's 2A and 2B count as 19 and 18. */
function hasValidKey(found: string): boolean {
  const compact = found.replace(/[^0-9ab]/g, '');
  const digits = compact.replace('2a', '19').replace('2b', '18');
  return 97 - (Number(digits.slice(0, 13)) % 97) === Number(digits.slice(13));
}

const groupings = [
  String.raw`(?:(?:[ ./_-]|[ .] | - )\d\d){4}`,
  String.raw`(?:[ .-]\d{3}){2}[ .-]\d\d`,
  String.raw`\d[ .-]\d{3}(?:[ .-]\d\d){2}`,
  String.raw`\d\d(?:[ .-]\d\d){3}`,
  String.raw`\d\d(?:[ .-]\d{3}){2}`,
  String.raw`(?:[ .-]\d{4}){2}`,
];
/** Ten digits in a row can also be a piece of a longer code or the decimals of a number, so they must stand alone. */
const frenchPhone = pattern`(?<!\d)0[1-9](?:${groupings.join('|')})(?!\d)|(?<![a-z0-9_]|\d[.,]|[a-f0-9]{4}-)0[1-9]\d{8}(?![a-z0-9_]|[.,]\d|-[a-f0-9]{4})`;
/** They need not stand alone when they touch a word that announces them, or one another. */
const joinedPhone = pattern`(?<=(?<![a-z])(?:tel|telephone|port|portable|fax|gsm)_?)0[1-9]\d{8}(?!\d)|(?<![a-z0-9])0[1-9]\d{8}(?:[,.-]0[1-9]\d{8}){1,4}(?![a-z0-9])`;
const bracketedPhone = pattern`\(0[1-9]\)(?:${gap}\d\d){4}(?!\d)`;
const internationalPhone = pattern`(?:\(?\+ ?33\)?|(?<!\d)00 ?33|\(33\))${gap}(?:\(0\)${gap}|0)?[1-9](?:${gap}\d){8}(?!\d)|(?<![a-z0-9])\+[1-9]\d{0,2}(?:${gap}\(\d{1,3}\))?(?:${gap}\d){8,11}(?![\d:])`;

/** A signed measurement, such as +12.3456789, is no phone number. */
const isNoDecimal = (found: string): boolean => !/^\+\d+\.\d+$/.test(found) || /^\+33\.\d{9}$/.test(found);

/**
 * An RE2 pattern that matches every text in which `markContacts` finds something, so that the others need no look.
 * Its last class has every character that might fold to a digit or to @: RE2 is slow to compile a Unicode category.
 */
export const identifierHint = String.raw`@|${markupHint}|(?:\+|[0-9][^0-9]{0,4})[0-9](?:[^0-9]{0,4}[0-9]){8}|[²³¹¼-¾\x{660}-\x{2018}\x{201A}-\x{10FFFF}]`;

export function markContacts(text: MarkedText): void {
  text.markAll(email, 'EMAIL');
  text.markAll(socialSecurityNumber, 'NIR', hasValidKey);
  text.markAll(internationalPhone, 'TEL', isNoDecimal);
  text.markAll(joinedPhone, 'TEL');
  text.markAll(bracketedPhone, 'TEL');
  text.markAll(frenchPhone, 'TEL');
}

/** These forms leave some doubt, so they are masked in free text alone. */
export function markMistypedContacts(text: MarkedText): void {
  if (text.folded.includes('@')) text.markAll(mistypedEmail, 'EMAIL');
  if (/at[)\]]|arobase/.test(text.folded)) text.markAll(spelledOutEmail, 'EMAIL');
}
