import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { fold } from '../../lib/redact/marked-text.js';
import { isOrdinary, isProperNoun, packageEntry, wordListFiles } from '../../lib/redact/word-lists.js';

const read = (name: keyof typeof wordListFiles): string =>
  readFileSync(join(dirname(packageEntry(name)), wordListFiles[name]), 'utf8');

test('lists that are read a few words at a time have the words of the whole files, and no other', () => {
  const forms: string[] = JSON.parse(read('an-array-of-french-words'));
  const entries = read('dictionary-fr').match(/^[^/\s]+/gm) ?? [];
  const sample = (words: string[]) => words.filter((word, index) => word.length < 5 || index % 50 === 0).map(fold);
  const ordinary = sample([...forms, ...entries.filter((word) => /^(\p{Ll}|\p{Lu}{2})/u.test(word))]);
  const proper = sample(entries.filter((word) => /^\p{Lu}\p{Ll}/u.test(word)));
  expect(Math.min(ordinary.length, proper.length)).toBeGreaterThan(100);
  expect(ordinary.filter((word) => !isOrdinary(word) || isOrdinary(`${word}qzq`))).toEqual([]);
  expect(proper.filter((word) => !isProperNoun(word) || isProperNoun(`${word}qzq`))).toEqual([]);
  expect([isProperNoun('douleur'), isOrdinary('ploubezre')]).toEqual([false, false]);
});
