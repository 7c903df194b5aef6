// A text on which the rules mark identifiers, one rule after another.
import { type ShownText, withoutMarkup } from './markup.js';

export type Tag = 'NOM' | 'DATE' | 'TEL' | 'EMAIL' | 'ADRESSE' | 'CP' | 'VILLE' | 'NIR' | 'ID';

/** Stands in `folded` for each character that is already marked, so that later rules skip it. */
export const marked = '\uE000';

const plainForms = new Map<string, string>([
  ...[...'’‘ʼ´`'].map((sign) => [sign, "'"] as const),
  ...[...'‐‑–−'].map((sign) => [sign, '-'] as const),
  [marked, ' '],
]);

function plainForm(character: string): string {
  const plain = plainForms.get(character) ?? (character.toLowerCase().normalize('NFKD')[0] || character);
  plainForms.set(character, plain);
  return plain;
}

/** Lower case, with no accent and plain punctuation. Each character keeps its place. */
export const fold = (text: string): string => text.replace(/[^\0-_a-\x7f]/g, plainForm).toLowerCase();

interface Mark {
  readonly start: number;
  readonly end: number;
  readonly tag: Tag;
}

export class MarkedText {
  /** The text without its markup. Marks are places in it. */
  readonly text: string;
  private readonly written: string;
  private readonly writtenSpan: ShownText['writtenSpan'];
  private readonly marks: Mark[] = [];
  /** How many of the marks `blanked` shows. */
  private applied = 0;
  private blanked: string;
  private spared: Uint8Array | undefined;

  constructor(text: string) {
    this.written = text.normalize('NFC');
    ({ text: this.text, writtenSpan: this.writtenSpan } = withoutMarkup(this.written));
    this.blanked = fold(this.text);
  }

  get hasMarks(): boolean {
    return this.marks.length > 0;
  }

  /** What the rules search: the folded text, with the marked characters blanked. */
  get folded(): string {
    const fresh = this.marks.slice(this.applied);
    if (fresh.length > 0) this.blanked = replaced(this.blanked, fresh, ({ start, end }) => marked.repeat(end - start));
    this.applied = this.marks.length;
    return this.blanked;
  }

  mark(start: number, end: number, tag: Tag): void {
    this.marks.push({ start, end, tag });
  }

  /** Tells the rules that go by a word's looks alone to leave this span. The others still apply there. */
  spare(start: number, end: number): void {
    this.spared ??= new Uint8Array(this.text.length);
    this.spared.fill(1, start, end);
  }

  isSpared(at: number): boolean {
    return this.spared?.[at] === 1;
  }

  /** Marks each match of a global pattern that `accept` allows. A group named `cue` starts the match, and is kept. */
  markAll(pattern: RegExp, tag: Tag, accept: (found: string, start: number) => boolean = () => true): void {
    const { folded } = this;
    // `matchAll` would copy the pattern, which costs more than searching a short text.
    pattern.lastIndex = 0;
    for (let match = pattern.exec(folded); match; match = pattern.exec(folded)) {
      const cue = match.groups?.cue?.length ?? 0;
      const start = match.index + cue;
      if (accept(match[0].slice(cue), start)) this.mark(start, match.index + match[0].length, tag);
    }
  }

  /** The text with a tag in place of each identifier. */
  toString(): string {
    const marks = this.marks.map(({ start, end, tag }) => ({ ...this.writtenSpan(start, end), tag }));
    return replaced(this.written, marks, ({ tag }) => `[${tag}]`);
  }
}

/** Marks that overlap count as one, with the tag of the first. */
function replaced(text: string, marks: readonly Mark[], replacement: (mark: Mark) => string): string {
  const merged: Mark[] = [];
  for (const mark of marks.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (last && mark.start < last.end) merged[merged.length - 1] = { ...last, end: Math.max(last.end, mark.end) };
    else merged.push(mark);
  }
  const pieces = merged.map((mark, index) => text.slice(merged[index - 1]?.end ?? 0, mark.start) + replacement(mark));
  return pieces.join('') + text.slice(merged.at(-1)?.end ?? 0);
}

/** A global pattern from a template, in which backslashes need no doubling. */
export const pattern = (parts: TemplateStringsArray, ...values: string[]): RegExp =>
  new RegExp(String.raw(parts, ...values), 'g');

/** A group that matches any of these space-separated alternatives. */
export const anyOf = (alternatives: string): string => `(?:${alternatives.trim().split(/\s+/).join('|')})`;
