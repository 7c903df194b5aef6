// The values that a row is known to hold in its other columns: its patient's name, address or number.
import { fold, type MarkedText } from './marked-text.js';
import { unit } from './numbers.js';
import { particles, setOfWords } from './vocabulary.js';
import { isOrdinary } from './word-lists.js';
import { startsSentence, wordsOf } from './words.js';

/** Values of flags and of empty fields. They identify nobody, and masking them would spoil every note. */
const commonValues = setOfWords(
  'oui non true false null homme femme inconnu inconnue neant aucun aucune mme monsieur madame',
);

const measurement = new RegExp(`^(?:[.,]\\d|${unit})`);
const compact = (text: string): string => text.replace(/[^a-z\d]/g, '').replace(/^0+/, '');

/** A number or a code, however it is spaced and with or without leading zeros. */
export function markKnownCodes(text: MarkedText, known: readonly string[]): void {
  const codes = new Set(
    known.map((value) => compact(fold(value))).filter((code) => /^.{3,40}$/.test(code) && /\d/.test(code)),
  );
  if (codes.size === 0) return;
  const { folded } = text;
  const tokens = [...folded.matchAll(/[a-z]+|\d+/g)].map(({ 0: found, index }) => ({
    start: index,
    end: index + found.length,
  }));
  for (const [index, { start }] of tokens.entries()) {
    if (/\d[.,]$/.test(folded.slice(Math.max(0, start - 2), start))) continue;
    for (const { end } of tokens.slice(index, index + 24)) {
      if (end - start > 64) break;
      if (codes.has(compact(folded.slice(start, end))) && !measurement.test(folded.slice(end, end + 16)))
        text.mark(start, end, 'ID');
    }
  }
}

/** A value, and its other spelling if it has œ or oe. */
const withLigatures = (value: string): string[] =>
  /œ|oe/i.test(value) ? [value.replace(/œ/gi, 'oe'), value.replace(/oe/gi, 'œ')] : [value];

/** A value of one or two words is masked in any case. An ordinary word of a longer value must have a capital. */
export function markKnownWords(text: MarkedText, known: readonly string[]): void {
  const anyCase = new Set<string>();
  const withCapital = new Set<string>();
  for (const value of known.flatMap(withLigatures)) {
    const words = (fold(value).match(/\p{L}{2,}/gu) ?? []).filter((word) => !commonValues.has(word));
    const own = words.length > 1 ? words.filter((word) => !particles.has(word)) : words;
    const isShort = own.length <= 2 && !/\d/.test(value);
    for (const word of own) (isShort && word.length > 2 ? anyCase : withCapital).add(word);
    // Le Petit-Blanc is also typed Lepetit and LEPETITBLANC.
    if (isShort) for (let count = 2; count <= words.length; count += 1) anyCase.add(words.slice(0, count).join(''));
  }
  if (anyCase.size + withCapital.size === 0) return;
  for (const word of wordsOf(text)) {
    const hasCapital = word.shape !== 'lower' && !startsSentence(word);
    const isKnown = (piece: string): boolean =>
      anyCase.has(piece) || (withCapital.has(piece) && (hasCapital || (piece.length > 2 && !isOrdinary(piece))));
    if (word.folded.split('-').some(isKnown)) text.mark(word.start, word.end, 'NOM');
  }
}
