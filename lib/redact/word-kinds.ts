// What one word can be, before its neighbours are looked at.
import { drugEnding, medicalNames } from './medical-words.js';
import { abstractEnding, headings, particles, roles, sentenceWords } from './vocabulary.js';
import { isCountry, isOrdinary, isProperNoun } from './word-lists.js';
import type { Word } from './words.js';

const wholeOrPieces = (word: Word, has: (folded: string) => boolean): boolean =>
  has(word.folded) || (word.folded.includes('-') && word.folded.split('-').every(has));

export const isCapitalised = ({ shape }: Word): boolean => shape !== 'lower';
export const isParticle = ({ folded }: Word): boolean => particles.has(folded);
export const isFrench = (word: Word): boolean => wholeOrPieces(word, isOrdinary);

/** A first name, a surname or a place that the dictionary knows. */
export const isListed = (word: Word): boolean => word.folded.length > 2 && wholeOrPieces(word, isProperNoun);

export const isMedical = ({ folded }: Word): boolean => medicalNames.has(folded);

/** A proper noun that points to nobody. */
export const isPublic = (word: Word): boolean => isMedical(word) || isCountry(word.folded);

export function isNeverAName(word: Word): boolean {
  const { folded, shape } = word;
  if (shape === 'initial') return false;
  if (headings.has(folded) || roles.has(folded) || sentenceWords.has(folded)) return true;
  return abstractEnding.test(folded) && !isListed(word);
}

/** Capitals that are few, or hard to pronounce, such as BPCO. */
export function mayBeAcronym({ shape, folded }: Word): boolean {
  const [first = ''] = folded.split('-');
  return shape === 'upper' && (first.length <= 4 || (first.match(/[aeiouy]/g) ?? []).length < 2);
}

/** A word that French does not have and that does not look like a drug: a name, or else a brand or a typing mistake. */
export function isForeign(word: Word): boolean {
  if (word.shape === 'initial' || word.folded.length < 3 || isFrench(word) || isPublic(word)) return false;
  return isListed(word) || !(drugEnding.test(word.folded) || mayBeAcronym(word));
}
