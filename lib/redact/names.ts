// People and towns. No list holds them all, and a quarter of ordinary words are also surnames, so a word is judged by
// its capitals, by the word before it, and by whether French knows it.
import type { MarkedText } from './marked-text.js';
import { unit } from './numbers.js';
import { beforeNames, medicalCues, nameLabels, particles, placeCues, roles, titles } from './vocabulary.js';
import {
  isCapitalised,
  isForeign,
  isFrench,
  isListed,
  isNeverAName,
  isParticle,
  isPublic,
  mayBeAcronym,
} from './word-kinds.js';
import { follows, startsSentence, type Word, wordsOf } from './words.js';

const longestName = 6;
const dose = new RegExp(String.raw`^(?: lp)?[ :]{0,3}\d[\d.,]{0,6}(?! ?ans)${unit}`);
const verbEnding = /(?:e|es|u|is|ait|era|ant)$/;

/** The word before this place, "de" and its like aside, when only light punctuation parts them. */
function cueAt(words: readonly Word[], index: number): string {
  for (let at = index; at > index - 3 && /^[\s'":=,(]{1,5}$/.test(words[at]?.gap ?? ''); at -= 1) {
    const before = words[at - 1]?.folded ?? '';
    if (!particles.has(before)) return before;
  }
  return '';
}

function isTitleAt(words: readonly Word[], index: number): boolean {
  const [word, next] = [words[index], words[index + 1]];
  if (!word || !next || !titles.has(word.folded)) return false;
  // "Madame" may end a line of its own, where "Mme" has only been parted from its name.
  const gap = /^(?:mme|mr|mlle|melle|dr|pr)$/.test(word.folded) ? /^\.?[\s:_]{0,3}$/ : /^\.?[ \t:]{0,3}$/;
  if (!gap.test(next.gap)) return false;
  // "3 m", "5 mm" and "je me sens" have no title.
  return !/^(?:m|mm|me)$/.test(word.folded) || (isCapitalised(word) && !/\d ?$/.test(word.gap.slice(-2)));
}

/** "KERVELLA, Yann", as lists of patients write it. */
const isSurnameThenFirstName = (before: Word, word: Word): boolean =>
  /^(?:, ?|\/)$/.test(word.gap) &&
  before.shape === 'upper' &&
  !mayBeAcronym(before) &&
  isListed(word) &&
  !isPublic(word) &&
  (word.shape === 'title' || isForeign(before));

function continuesName(before: Word, word: Word): boolean {
  if (follows(word)) return true;
  return before.shape === 'initial' ? /^\.[\s-]?$/.test(word.gap) : isSurnameThenFirstName(before, word);
}

/** The capitalised words that start here. Particles and initials do not end them. */
function capitalisedRun(words: readonly Word[], index: number): Word[] {
  let end = index + 1;
  for (let at = end; at < index + longestName; at += 1) {
    const [before, word] = [words[at - 1], words[at]];
    if (!before || !word || !continuesName(before, word)) break;
    if (isParticle(word)) continue;
    if (!isCapitalised(word) || isNeverAName(word) || (word.shape !== 'initial' && isTitleAt(words, at))) break;
    end = at + 1;
  }
  return words.slice(index, end);
}

/** After a title, anything with a capital is a name. In a note typed without capitals, so is a word that is no verb. */
function nameAfterTitle(words: readonly Word[], index: number, word: Word): Word[] {
  const next = words[index + 1];
  if (isParticle(word) && word.shape !== 'initial') {
    const run = capitalisedRun(words, index);
    return run.length > 1 || isCapitalised(word) ? run : [];
  }
  if (isNeverAName(word)) return [];
  if (isCapitalised(word)) return capitalisedRun(words, index);
  if (isFrench(word) && !isListed(word) && verbEnding.test(word.folded)) return [];
  return next && follows(next) && (isListed(next) || isForeign(next)) ? [word, next] : [word];
}

/** Without a capital or a title, only a listed name counts, with the unknown word that follows it. */
function lowerCaseName(word: Word, next: Word | undefined, cue: string): Word[] {
  if (word.folded.length < 4 || !isListed(word) || !isForeign(word) || medicalCues.has(cue)) return [];
  return next && follows(next) && isForeign(next) && !isNeverAName(next) ? [word, next] : [word];
}

/** A sentence's first word has a capital anyway: "Appeler Sophie" keeps its verb, and "À Lille" its preposition. */
function onlyOpensSentence(word: Word, next: Word | undefined): boolean {
  if (!startsSentence(word)) return false;
  if (word.shape === 'initial') return /^[aldjn]$/.test(word.folded) && !next?.gap.startsWith('.');
  return (
    !/[:=]/.test(word.gap) && word.shape === 'title' && next?.shape !== 'upper' && isFrench(word) && !isListed(word)
  );
}

interface Surroundings {
  readonly cue: string;
  /** Whether "de" or "d'" comes just before. */
  readonly afterParticle: boolean;
  /** The start of the text that follows. */
  readonly after: string;
}

/** Whether capitalised words that follow no title are a name. */
function isName(run: readonly Word[], { cue, afterParticle, after }: Surroundings): boolean {
  const [first, second] = run;
  const full = run.filter((word) => word.shape !== 'initial' && !isParticle(word));
  if (!first || full.every(isPublic)) return false;
  const hasListed = full.some(isListed);
  if (medicalCues.has(cue) && (full.length === 1 || !hasListed)) return false;
  if (!hasListed && dose.test(after)) return false;
  if (full.some((word) => isListed(word) && isForeign(word))) return true;

  const isAnnounced = roles.has(cue) || placeCues.has(cue);
  const hasInitial = first.shape === 'initial' && second?.gap.startsWith('.') === true;
  const capitalCounts = !startsSentence(first) && first.shape === 'title';
  if (full.some(isForeign)) {
    if (isAnnounced || hasInitial || hasListed) return true;
    // In a list of drugs or of test results, an unknown word stands alone, or with ordinary ones in the same case.
    if (full.length === 1) return capitalCounts && (afterParticle || beforeNames.has(cue));
    const isMixedCase = full.some(({ shape }) => shape !== first.shape) && !full.some(mayBeAcronym);
    return (
      isMixedCase || (!/^ ?\d{1,4}(?:[.,]\d+)?(?![ .]?\d)/.test(after) && (capitalCounts || full.every(isForeign)))
    );
  }
  // From here on, every word is also an ordinary one or an acronym: "Pierre Petit", "Rose", "ECG".
  if (nameLabels.has(cue) && !full.every(mayBeAcronym) && /^(?: {1,2}|"? ?[:=]\s?"?)$/.test(first.gap)) {
    if (first.shape === 'title' || /[:=]/.test(first.gap)) return true;
  }
  if (hasInitial) return hasListed || !startsSentence(first) || full.every(({ shape }) => shape === 'upper');
  if (full.every(({ shape }) => shape === 'upper')) return full.every(isListed) && (isAnnounced || full.length > 1);
  if (hasListed) return isAnnounced || capitalCounts || full.length > 1;
  return full.length === 2 && full[0]?.shape !== full[1]?.shape && !full.some(mayBeAcronym);
}

/** The words of the name that starts here, if one does. */
function nameAt(words: readonly Word[], index: number, word: Word, folded: string): Word[] {
  const afterTitle = isTitleAt(words, index - 1);
  if (isTitleAt(words, index) && !(afterTitle && word.shape === 'initial')) return [];
  if (afterTitle) return nameAfterTitle(words, index, word);
  const cue = cueAt(words, index);
  if (isNeverAName(word)) return [];
  if (!isCapitalised(word)) return lowerCaseName(word, words[index + 1], cue);
  if (onlyOpensSentence(word, words[index + 1])) return [];
  const run = capitalisedRun(words, index);
  const end = run.at(-1)?.end ?? 0;
  const afterParticle = follows(word) && /^de?$/.test(words[index - 1]?.folded ?? '');
  return isName(run, { cue, afterParticle, after: folded.slice(end, end + 24) }) ? run : [];
}

export function markNames(text: MarkedText): void {
  const { folded } = text;
  const words = wordsOf(text);
  const seen = new Set<string>();
  for (let index = 0, word = words[0]; word; word = words[index]) {
    const name = nameAt(words, index, word, folded);
    const own = name.filter((each) => each.shape !== 'initial' && !isParticle(each));
    const last = name.at(-1);
    if (last) text.mark(word.start, last.end, own.length === 1 && placeCues.has(cueAt(words, index)) ? 'VILLE' : 'NOM');
    for (const each of own) seen.add(each.folded);
    index += Math.max(1, name.length);
  }
  // A name that was recognised once is one elsewhere in the text too, unless it reads as an ordinary word there.
  for (const word of seen.size > 0 ? wordsOf(text).filter((each) => seen.has(each.folded)) : []) {
    const capitalCounts = isCapitalised(word) && (!startsSentence(word) || isListed(word));
    if (capitalCounts || !isFrench(word)) text.mark(word.start, word.end, 'NOM');
  }
}
