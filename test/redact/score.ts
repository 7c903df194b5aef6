// Scores redaction on labelled notes: npx tsx test/redact/score.ts NOTES.jsonl
// Each line is { text, identifiers: [{ start, end, label }] }. Every sixth note is held back from tuning the rules.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { redact } from '../../lib/redact/index.js';

export function readNotes(path: string) {
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  const notes = lines.map((line) => JSON.parse(line));
  return { tuning: notes.filter((_, index) => index % 6 !== 5), heldBack: notes.filter((_, index) => index % 6 === 5) };
}

const wordsIn = (text: string) => text.normalize('NFC').match(/[\p{L}\p{N}]+/gu) ?? [];

/** Which words of the text are still in its redacted form: their longest common subsequence. */
function keptWords(words: string[], left: string[]): boolean[] {
  const longest = Array.from({ length: words.length + 1 }, () => new Uint16Array(left.length + 1));
  for (let i = words.length - 1; i >= 0; i -= 1) {
    for (let j = left.length - 1; j >= 0; j -= 1) {
      longest[i][j] = words[i] === left[j] ? longest[i + 1][j + 1] + 1 : Math.max(longest[i + 1][j], longest[i][j + 1]);
    }
  }
  let j = 0;
  return words.map((word, i) => {
    while (j < left.length && word !== left[j] && longest[i][j + 1] > longest[i + 1][j]) j += 1;
    return word === left[j] && ++j > 0;
  });
}

/** An identifier is masked when none of its words is left. A hospital's name counts neither way. */
export function score(notes) {
  const counts = { identifiers: 0, masked: 0, otherWords: 0, kept: 0 };
  for (const { text, identifiers } of notes) {
    const words = [...text.matchAll(/[\p{L}\p{N}]+/gu)];
    const kept = keptWords(wordsIn(text), wordsIn(redact(text).replace(/\[[A-Z]+\]/g, ' ')));
    const touches = ({ start, end }, { index, 0: word }) => index < end && index + word.length > start;
    for (const identifier of identifiers.filter(({ label }) => label !== 'HOPITAL')) {
      counts.identifiers += 1;
      counts.masked += Number(!words.some((word, index) => touches(identifier, word) && kept[index]));
    }
    for (const [index, word] of words.entries()) {
      if (identifiers.some((identifier) => touches(identifier, word))) continue;
      counts.otherWords += 1;
      counts.kept += Number(kept[index]);
    }
  }
  return { ...counts, maskedShare: counts.masked / counts.identifiers, keptShare: counts.kept / counts.otherWords };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { tuning, heldBack } = readNotes(process.argv[2]);
  console.table({ tuning: score(tuning), heldBack: score(heldBack), all: score([...tuning, ...heldBack]) });
}
