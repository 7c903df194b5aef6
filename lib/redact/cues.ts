// What the words before a word say of it.
import { treatments } from './medical-words.js';
import { particles, titles } from './vocabulary.js';
import { isCapitalised } from './word-kinds.js';
import type { Word } from './words.js';

/** The word before this place, "de" and its like aside, when only light punctuation parts them. */
export function cueAt(words: readonly Word[], index: number): string {
  for (let at = index; at > index - 3 && /^[\s'":=,(]{1,5}$/.test(words[at]?.gap ?? ''); at -= 1) {
    const before = words[at - 1]?.folded ?? '';
    // "Signé" announces a person, and "signe de" an eponym.
    if (before === 'signe' && at === index) return 'signature';
    if (before === 'par' && treatments.has(words[at - 2]?.folded ?? '')) return 'traitement';
    if (!particles.has(before)) return before;
  }
  return '';
}

export function isTitleAt(words: readonly Word[], index: number): boolean {
  const [word, next] = [words[index], words[index + 1]];
  if (!word || !next || !titles.has(word.folded)) return false;
  // "Madame" may end a line of its own, where "Mme" has only been parted from its name.
  const gap = /^(?:mme|mr|mlle|melle|dr|pr)$/.test(word.folded) ? /^\.?[\s:_]{0,3}$/ : /^\.?[ \t:]{0,3}$/;
  if (!gap.test(next.gap)) return false;
  // "3 m", "5 mm" and "je me sens" have no title.
  return !/^(?:m|mm|me)$/.test(word.folded) || (isCapitalised(word) && !/\d ?$/.test(word.gap.slice(-2)));
}

const nameField =
  /\b(?:nom|prenoms?)(?: de (?:naissance|famille|jeune fille)| d'usage| usuel| marital| du patient)? ?: {0,3}$/;

/** Whether a title, a form's field or "Drs Morel et" says that a name starts here. */
export function isNameExpected(words: readonly Word[], index: number, word: Word, folded: string): boolean {
  if (isTitleAt(words, index - 1)) return true;
  if (word.gap.includes(':')) return nameField.test(folded.slice(Math.max(0, word.start - 28), word.start));
  if (words[index - 1]?.folded !== 'et' || !isCapitalised(word)) return false;
  const before = words.slice(Math.max(0, index - 4), index);
  return before.some((each) => /^(?:drs|docteurs|mmes|messieurs|mesdames)$/.test(each.folded));
}
