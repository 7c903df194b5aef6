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

/** A Hunspell dictionary: one entry a line, then its flags. Its proper nouns are first names, surnames and places. */
const entries = once(() => read('dictionary-fr'));
const properNouns = once(() => setOf(entries().match(/^\p{Lu}\p{Ll}[^/\s]*/gmu) ?? []));
const lemmas = once(() => setOf(entries().match(/^(?:\p{Ll}|\p{Lu}{2})[^/\s]*/gmu) ?? []));
const inflected = once(() => setOf(JSON.parse(read('an-array-of-french-words'))));

const countries = once(() => {
  const names = new Intl.DisplayNames('fr', { type: 'region', fallback: 'none' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  return setOf(letters.flatMap((first) => letters.flatMap((second) => names.of(first + second) ?? [])));
});

/** These take a folded word. A word can be both: "pierre", "olivier". */
export const isOrdinary = (word: string): boolean => lemmas().has(word) || inflected().has(word);
export const isProperNoun = (word: string): boolean => properNouns().has(word);
export const isCountry = (word: string): boolean => countries().has(word);
