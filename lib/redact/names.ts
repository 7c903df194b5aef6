// People and towns. No list holds them all, and a quarter of ordinary words are also surnames, so a word is judged by
// its capitals, by the word before it, and by whether French knows it.
import { cueAt, isNameExpected, isTitleAt } from './cues.js';
import type { MarkedText } from './marked-text.js';
import { brandNames, eponymCues, letteredWords, medicalCues } from './medical-words.js';
import { unit } from './numbers.js';
import { beforeNames, englishEnding, englishWords, nameLabels, placeCues, roles } from './vocabulary.js';
import {
  isCapitalised,
  isForeign,
  isFrench,
  isListed,
  isMedical,
  isNeverAName,
  isParticle,
  isPublic,
  mayBeAcronym,
} from './word-kinds.js';
import { follows, startsSentence, type Word, wordsOf } from './words.js';

const longestName = 6;
const dose = new RegExp(String.raw`^(?: lp)?[ :]{0,3}\d[\d.,]{0,6}(?! ?ans)${unit}`);
const outOf = /^[ :]{1,3}\d\d?\/10(?![\d/])/;
const verbEnding = /(?:e|es|u|is|ait|era|ant)$/;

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
  if (word.folded.length < 4 || !isListed(word) || eponymCues.has(cue)) return [];
  // "marie dupont": the first name is also an ordinary word.
  if (!isForeign(word))
    return next?.shape === 'lower' && follows(next) && roles.has(cue) && isForeign(next) ? [word, next] : [];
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
  /** The run, with a few words on each side. */
  readonly near: readonly Word[];
}

/** Whether these words name a disease, a method, a drug or a score, or are a phrase in English. */
function isTerm(full: readonly Word[], { cue, after, near }: Surroundings): boolean {
  if (roles.has(cue) && !medicalCues.has(cue)) return full.every(isMedical);
  if (full.every(isPublic) || (full.every(mayBeAcronym) && outOf.test(after))) return true;
  if (full.some(isListed)) return eponymCues.has(cue) && full.length === 1;
  if (medicalCues.has(cue) || dose.test(after) || brandNames.has(full[0]?.folded ?? '')) return true;
  const looksEnglish = (word: Word): boolean => englishEnding.test(word.folded);
  return full.some(looksEnglish) && near.some(({ folded }) => englishWords.has(folded));
}

/** Whether capitalised words that follow no title are a name. */
function isName(run: readonly Word[], surroundings: Surroundings): boolean {
  const { cue, afterParticle, after } = surroundings;
  const [first, second] = run;
  const full = run.filter((word) => word.shape !== 'initial' && !isParticle(word));
  if (!first || full.length === 0 || isTerm(full, surroundings)) return false;
  const hasListed = full.some(isListed);
  if (full.some((word) => isListed(word) && isForeign(word))) return true;

  const isAnnounced = roles.has(cue) || placeCues.has(cue);
  const hasInitial = first.shape === 'initial' && second?.gap.startsWith('.') === true;
  const capitalCounts = !startsSentence(first) && first.shape === 'title';
  if (full.some(isForeign)) {
    if (isAnnounced || hasInitial || hasListed) return true;
    // In a list of drugs or of test results, an unknown word stands alone, or with ordinary ones in the same case.
    if (full.length === 1) return capitalCounts && (afterParticle || beforeNames.has(cue));
    const isMixedCase = full.some(({ shape }) => shape !== first.shape) && !full.some(mayBeAcronym);
    if (isMixedCase || full.every((word) => word.shape === 'title' && isForeign(word))) return true;
    return !/^ ?\d{1,4}(?:[.,]\d+)?(?![ .]?\d)/.test(after) && (capitalCounts || full.every(isForeign));
  }
  // From here on, every word is also an ordinary one or an acronym: "Pierre Petit", "Rose", "ECG".
  if (nameLabels.has(cue) && !full.every(mayBeAcronym) && /^(?: {1,2}|"? ?[:=]\s?"?)$/.test(first.gap)) {
    if (first.shape === 'title' || /[:=]/.test(first.gap)) return true;
  }
  if (hasInitial) return hasListed || !startsSentence(first) || full.every(({ shape }) => shape === 'upper');
  if (hasListed && run.length === 2 && second?.shape === 'initial' && /^(?:[.,\n]|$)/.test(after)) return true;
  if (full.every(({ shape }) => shape === 'upper')) return full.every(isListed) && (isAnnounced || full.length > 1);
  if (hasListed) return isAnnounced || capitalCounts || full.length > 1;
  return full.length === 2 && full[0]?.shape !== full[1]?.shape && !full.some(mayBeAcronym);
}

/** The words of the name that starts here, if one does. */
function nameAt(words: readonly Word[], index: number, word: Word, text: MarkedText, folded: string): Word[] {
  const afterTitle = isNameExpected(words, index, word, folded);
  if (isTitleAt(words, index) && !(afterTitle && word.shape === 'initial')) return [];
  if (afterTitle) return nameAfterTitle(words, index, word);
  const cue = cueAt(words, index);
  if (isNeverAName(word) || medicalCues.has(word.folded)) return [];
  if (word.shape === 'initial' && letteredWords.has(cue)) return [];
  if (text.isSpared(word.start) && !roles.has(cue)) return [];
  if (!isCapitalised(word)) return lowerCaseName(word, words[index + 1], cue);
  if (onlyOpensSentence(word, words[index + 1])) return [];
  const run = capitalisedRun(words, index);
  const end = run.at(-1)?.end ?? 0;
  // "Syndrome de Claude Bernard Horner".
  if (eponymCues.has(cue) && run.some(isMedical)) {
    text.spare(word.start, end);
    return [];
  }
  const afterParticle = follows(word) && /^de?$/.test(words[index - 1]?.folded ?? '');
  const near = words.slice(Math.max(0, index - 4), index + run.length + 4);
  return isName(run, { cue, afterParticle, after: folded.slice(end, end + 24), near }) ? run : [];
}

export function markNames(text: MarkedText): void {
  const { folded } = text;
  const words = wordsOf(text);
  const seen = new Set<string>();
  for (let index = 0, word = words[0]; word; word = words[index]) {
    const name = nameAt(words, index, word, text, folded);
    const own = name.filter((each) => each.shape !== 'initial' && !isParticle(each));
    const last = name.at(-1);
    const isTown = own.length === 1 && last?.shape !== 'initial' && placeCues.has(cueAt(words, index));
    if (last) text.mark(word.start, last.end, isTown ? 'VILLE' : 'NOM');
    for (const each of own) seen.add(each.folded);
    index += Math.max(1, name.length);
  }
  // A name that was recognised once is one elsewhere in the text too, unless it reads as an ordinary word there.
  for (const word of seen.size > 0 ? wordsOf(text).filter((each) => seen.has(each.folded)) : []) {
    const capitalCounts = isCapitalised(word) && (!startsSentence(word) || isListed(word));
    if (capitalCounts || !isFrench(word)) text.mark(word.start, word.end, 'NOM');
  }
}
