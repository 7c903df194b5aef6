// What a word is in French. The lists are files of two packages, read when a word is first looked up.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fold } from './marked-text.js';

/** The file that each package gives. A bundle must have these packages beside it. */
export const wordListFiles = { 'dictionary-fr': 'index.dic', 'an-array-of-french-words': 'index.json' } as const;

export const packageEntry = (name: string): string => createRequire(import.meta.url).resolve(name);

const read = (name: keyof typeof wordListFiles): string =>
  readFileSync(join(dirname(packageEntry(name)), wordListFiles[name]), 'utf8');

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

const setOf = (words: readonly string[]): Set<string> => new Set(fold(words.join('\n')).split('\n'));

/**
 * Folding 400,000 words costs far more than redacting a night's texts. So a list is only cut into runs of words that
 * start with the same three letters, and a run is read when such a word is first looked up. `run` captures those
 * letters, or else the whole of a shorter word.
 */
function byFirstLetters(text: () => string, run: RegExp) {
  const runs = once(() => {
    const found = new Map<string, string[]>();
    for (const [words, letters, shortWord] of text().matchAll(run)) {
      const start = fold(letters ?? shortWord ?? '');
      found.set(start, [...(found.get(start) ?? []), words]);
    }
    return found;
  });
  return (wordsOf: (run: string) => string[]) => {
    const sets = new Map<string, Set<string>>();
    return (word: string): boolean => {
      const start = word.slice(0, 3);
      const own = runs().get(start);
      if (own && !sets.has(start)) sets.set(start, setOf(own.flatMap(wordsOf)));
      return sets.get(start)?.has(word) ?? false;
    };
  };
}

/** A Hunspell dictionary: one entry a line, then its flags. Its proper nouns are first names, surnames and places. */
const entries = byFirstLetters(() => read('dictionary-fr'), /^([^/\s]{3}).*(?:\n\1.*)*|^([^/\s]+)/gm);
const isLemma = entries((run) => run.match(/^(?:\p{Ll}|\p{Lu}{2})[^/\s]*/gmu) ?? []);

/** A JSON array, with no blank and no escape. */
const forms = byFirstLetters(() => read('an-array-of-french-words'), /"([^"]{3})[^"]*"(?:,"\1[^"]*")*|"([^"]*)"/g);
const isInflected = forms((run) => JSON.parse(`[${run}]`));

const countries = once(() => {
  const names = new Intl.DisplayNames('fr', { type: 'region', fallback: 'none' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  return setOf(letters.flatMap((first) => letters.flatMap((second) => names.of(first + second) ?? [])));
});

/** These take a folded word. A word can be both: "pierre", "olivier". */
export const isOrdinary = (word: string): boolean => isLemma(word) || isInflected(word);
export const isProperNoun = entries((run) => run.match(/^\p{Lu}\p{Ll}[^/\s]*/gmu) ?? []);
export const isCountry = (word: string): boolean => countries().has(word);
