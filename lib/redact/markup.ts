// Notes often come from a rich text editor, as HTML or RTF. The rules search what a reader would see.

const accents = new Map(
  Object.entries({ acute: '\u0301', grave: '\u0300', circ: '\u0302', uml: '\u0308', cedil: '\u0327', tilde: '\u0303' }),
);
const signs = new Map(
  Object.entries({ nbsp: ' ', amp: '&', quot: '"', apos: "'", rsquo: "'", deg: '°', oelig: 'œ', ndash: '-' }),
);

/** A tag that has attributes is left as it is, since they may hold an identifier. */
const markup =
  /&(?<entity>[a-z]{2,7});|&#(?<point>\d{2,4}|x[\da-f]{2,4});|\\'(?<byte>[\da-f]{2})|<\/?(?:(?<inline>[biu]|em|strong|span|font)|p|div|li|br ?\/?)>/gi;

/** An RE2 pattern that matches every text that has markup. */
export const markupHint = String.raw`&[#a-zA-Z]|\\'|</?[a-zA-Z]`;

function shownAs({ 0: written, groups: { entity, point, byte, inline } = {} }: RegExpMatchArray): string {
  if (point) return String.fromCharCode(Number(`0${point}`));
  // RTF is in Windows-1252, whose letters are Unicode's and whose apostrophe is not.
  if (byte) return byte === '92' ? "'" : String.fromCharCode(Number(`0x${byte}`));
  if (!entity) return inline ? '' : '\n';
  const accent = accents.get(entity.slice(1));
  return accent ? `${entity[0]}${accent}`.normalize('NFC') : (signs.get(entity) ?? written);
}

export interface ShownText {
  readonly text: string;
  /** Where a span of `text` is in what was written. */
  writtenSpan(start: number, end: number): { start: number; end: number };
}

export function withoutMarkup(written: string): ShownText {
  if (written.search(markup) < 0) return { text: written, writtenSpan: (start, end) => ({ start, end }) };
  const pieces: string[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  let done = 0;
  const add = (shown: string, end: number): void => {
    pieces.push(shown);
    for (let count = 0; count < shown.length; count += 1) {
      starts.push(done);
      ends.push(end);
    }
    done = end;
  };
  const copyUntil = (end: number): void => {
    while (done < end) add(written.charAt(done), done + 1);
  };
  for (const match of written.matchAll(markup)) {
    copyUntil(match.index);
    add(shownAs(match), match.index + match[0].length);
  }
  copyUntil(written.length);
  return {
    text: pieces.join(''),
    writtenSpan: (start, end) => ({ start: starts[start] ?? 0, end: ends[end - 1] ?? 0 }),
  };
}
