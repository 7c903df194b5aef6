// References to the literature. Their authors, journals and years say nothing of a patient.
import { type MarkedText, marked } from './marked-text.js';
import { englishWords } from './vocabulary.js';

const andOthers = String.raw`et\s(?:al|coll)\b`;
const year = String.raw`(?:19|20)\d\d`;
/** Where a work was published: a year with a volume and a page, a journal or proceedings, or a catalogue's number. */
const source = [
  String.raw`${year}(?: [a-z]{3}(?: \d\d?)?)? ?; ?\d{1,4} ?(?:\([^()]{1,12}\))? ?: ?e?\d{1,6}`,
  String.raw`\(\d{1,2}\) ?[,:] ?\d{1,5}--?\d`,
  String.raw`\b(?:proceedings|journal of)\b[^.\n]{0,150}`,
  String.raw`\b(?:doi|pmid|arxiv|isbn)\b[ :]{0,2}\S{0,60}`,
].join('|');
const hint = new RegExp(`${andOthers}|${source}`);

/** What follows the authors: a year, a title of one sentence, and then the source, with no blank line. */
const inParagraph = String.raw`(?!\n\s{0,4}\n)[^${marked}]`;
const ownYear = String.raw`[.,: (]{0,4}(?:${year}[a-z]?\)?)?`;
const title = String.raw`[.,]?\s{0,2}(?:(?![.?]\s)${inParagraph}){1,250}[.?]\s`;
/** One sentence too, in which a full stop may end an abbreviation. */
const journal = String.raw`(?:(?!(?<=[a-z]{6})\.\s[a-z])${inParagraph}){0,80}?(?:\.\s)?`;
const publication = new RegExp(
  String.raw`^${ownYear}(?:${title})?${journal}(?:${source})(?:[^\n]{0,40}?(?:${source})){0,3}`,
);
const yearAlone = new RegExp(`^${ownYear}`);

const surname = String.raw`(?:(?:van|von|de|der|den|di|da|del|Le|La|De|Van) ){0,2}\p{Lu}[\p{L}'’-]{1,30}`;
const initials = String.raw`\p{Lu}(?:\.?[ -]?\p{Lu}){0,2}(?!\p{L})`;
const inFull = String.raw`${surname}(?: (?:\p{Lu}\.?|${surname})){0,2} ${surname}(?=[.,;:]|\s(?:and\b|&|\(|${andOthers}))`;
const abridged = String.raw`${surname},? ${initials}\.?|${initials}\. ?${surname}`;
const author = new RegExp(
  String.raw`(?<![\p{L}'’-])(?:${inFull}|${abridged}|${surname}(?=,?\s${andOthers}))(?<others>,?\s${andOthers})?`,
  'gu',
);
const hasInitials = new RegExp(String.raw`(?<!\p{L})${initials}`, 'u');
const separator = /^(?:[,;]\s{1,2}(?:(?:and|&)\s)?|\s(?:and|&)\s)$/;

interface Authors {
  readonly start: number;
  readonly end: number;
  readonly hasOthers: boolean;
}

/** Names are chained here, since a pattern for the whole list would have too many ways to fail. */
function listsOfAuthors(text: string): Authors[] {
  const lists: Authors[] = [];
  for (const { 0: found, index, groups } of text.matchAll(author)) {
    const last = lists.at(-1);
    const goesOn = last && !last.hasOthers && separator.test(text.slice(last.end, index));
    if (goesOn) lists.pop();
    lists.push({
      start: goesOn ? last.start : index,
      end: index + found.length,
      hasOthers: groups?.others !== undefined,
    });
  }
  return lists;
}

/** Spares each list of authors that ends in "et al." or leads to a source, with what lies between the two. */
export function spareCitations(text: MarkedText): void {
  const { folded } = text;
  if (!hint.test(folded)) return;
  for (const { start, end, hasOthers } of listsOfAuthors(text.text)) {
    const rest = folded.slice(end, end + 700);
    const endsThere = /^[.:]|^,? \(?\d{4}/.test(rest) || folded[end - 1] === '.';
    if (!hasOthers && !endsThere) continue;
    const found = publication.exec(rest) ?? (hasOthers ? yearAlone.exec(rest) : null);
    if (!found) continue;
    // Names in full are how a note names people, so those are authors only before a title in English.
    const isEnglish = found[0].split(/\s/).some((word) => englishWords.has(word));
    if (hasOthers || isEnglish || hasInitials.test(text.text.slice(start, end)))
      text.spare(start, end + found[0].length);
  }
}
