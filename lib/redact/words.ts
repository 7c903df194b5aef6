// A text's words, for the rules that go by capitals and by neighbours.
import { type MarkedText, marked } from './marked-text.js';

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly folded: string;
  /** `initial`: one capital, or several joined as in J.-P. `title`: a capital, then lower case. */
  readonly shape: 'lower' | 'title' | 'upper' | 'initial';
  /** The folded text between the word before and this one. */
  readonly gap: string;
}

function shapeOf(written: string): Word['shape'] {
  if (!/^\p{Lu}/u.test(written)) return 'lower';
  if (/^.(?:-\p{Lu})?$/u.test(written)) return 'initial';
  // HBs and IgG are written as acronyms are.
  return /\p{Ll}/u.test(written) && !/^(?:\p{Lu}{2,4}\p{Ll}|.\p{Ll}\p{Lu})$/u.test(written) ? 'title' : 'upper';
}

/** A title that has lost its space, as in MmePetit. */
const joinedTitle = /^(?:M(?:me|ME|lle|LLE|r|adame|onsieur)|[DP]r|Docteur)(?=\p{Lu}\p{L}{2})/u;
/** A scanner has read O as 0, or l as 1. */
const misread = /^(?=.{5})\p{Lu}(?:\p{Lu}*[01]\p{Lu}+|\p{Ll}*[01]\p{Ll}+)$/u;

/** The words that are not marked yet. Letters that touch a digit, as in HbA1c, are a code and no word. */
export function wordsOf(text: MarkedText): Word[] {
  const { folded } = text;
  const words: Word[] = [];
  const add = (start: number, word: string): void => {
    const end = start + word.length;
    const gap = folded.slice(words.at(-1)?.end ?? 0, start);
    words.push({ start, end, folded: word, shape: shapeOf(text.text.slice(start, end)), gap });
  };
  for (const { 0: found, index: start } of folded.matchAll(/[\p{L}\d]+(?:-\p{L}[\p{L}\d]*){0,8}/gu)) {
    const written = text.text.slice(start, start + found.length);
    if (/\d/.test(found)) {
      if (found.length <= 30 && misread.test(written)) add(start, found.replace('0', 'o').replace('1', 'l'));
      continue;
    }
    const title = joinedTitle.exec(written)?.[0].length ?? 0;
    if (title > 0) add(start, found.slice(0, title));
    add(start + title, found.slice(title));
  }
  return words;
}

/** Whether its place alone explains a word's capital. */
export const startsSentence = ({ gap, start }: Word): boolean =>
  (gap.length === start && !gap.includes(marked)) || /(?:[.!?:;\n\t•*>|│+=-]| {3})[\s"«(]{0,4}$/.test(gap.slice(-6));

/** Whether a word goes on from the one before it, as the parts of one name do. HL7 puts ^ between them, and file names _. */
export const follows = ({ gap }: Word): boolean => /^(?: {1,2}|['^_])$/.test(gap);
