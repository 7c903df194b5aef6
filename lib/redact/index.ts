// Takes identifiers out of French text. Every pattern repeats a bounded number of times, so time is linear in length.
import { spareCitations } from './citations.js';
import { markContacts, markMistypedContacts } from './contacts.js';
import { markDates } from './dates.js';
import { markKnownCodes, markKnownWords } from './known.js';
import { MarkedText } from './marked-text.js';
import { markNames } from './names.js';
import { markOtherNumbers, markPersonalNumbers } from './numbers.js';
import { markAddresses, markPostcodes } from './places.js';

export { identifierHint } from './contacts.js';
export { markupHint } from './markup.js';

/** Masks e-mails, phone numbers, and social security numbers whose key is valid. Any other text is returned as it is. */
export function maskIdentifiers(value: string): string {
  const text = new MarkedText(value);
  markContacts(text);
  return text.hasMarks ? text.toString() : value;
}

/** Replaces each identifier with a tag such as [NOM]. `known` lists the identifying values of the text's own row. */
export function redact(value: string, known: readonly string[] = []): string {
  const text = new MarkedText(value);
  markContacts(text);
  markMistypedContacts(text);
  spareCitations(text);
  // Most short texts have no figure, and then only a date or a street can be written in words.
  const hasFigures = /\d/.test(text.folded);
  if (hasFigures) markPersonalNumbers(text);
  markAddresses(text);
  markDates(text);
  if (hasFigures) {
    markOtherNumbers(text);
    markPostcodes(text);
    markKnownCodes(text, known);
  }
  markNames(text);
  markKnownWords(text, known);
  return text.hasMarks ? text.toString() : value;
}
