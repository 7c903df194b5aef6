import type { ValueSpec } from '../../pipeline/source.js';

const tokenPattern = /yyyy|MM?|dd?|HH?|mm|ss|./gs;
const directives: Readonly<Record<string, string>> = { y: '%Y', M: '%m', d: '%d', H: '%H', m: '%M', s: '%S' };

export interface DateFormat {
  /** The format to the letter, as a regular expression and for `strptime`. */
  readonly exact: string;
  readonly strptime: string;
  /** Its date as people retype it: padded or not, with `/`, `-` or `.`. One group for each letter of `order`. */
  readonly loose: string;
  /** Such as `dMy`. Empty when the format does not start with a whole date. */
  readonly order: string;
}

function digitsOf(token: string): string | undefined {
  if (token === 'yyyy') return '[1-9]\\d{3}';
  if (!directives[token.charAt(0)]) return undefined;
  return token.length === 2 ? '\\d\\d' : '\\d\\d?';
}

export function dateFormat(format: string): DateFormat {
  const tokens = format.match(tokenPattern) ?? [];
  const plain = (token: string) => token.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  const date = /^(yyyy|MM?|dd?)(\W*)(yyyy|MM?|dd?)(\W*)(yyyy|MM?|dd?)/.exec(format);
  const parts = date ? [date[1] ?? '', date[3] ?? '', date[5] ?? ''] : [];
  const separated = Boolean(date?.[2] && date[4]);
  return {
    exact: tokens.map((token) => digitsOf(token) ?? plain(token)).join(''),
    strptime: tokens.map((token) => directives[token.charAt(0)] ?? token.replace('%', '%%')).join(''),
    loose: parts
      .map((part) => `(${digitsOf(separated && part !== 'yyyy' ? part.charAt(0) : part)})`)
      .join(separated ? '[-/. ]' : ''),
    order: parts.map((part) => part.charAt(0)).join(''),
  };
}

/** The declared formats, without those that name the month (`ddMMMyyyy`): such dates are always read. */
export function numericFormats({ formats = [] }: ValueSpec): string[] {
  return formats.filter((format) => !format.includes('MMM'));
}

/** The format with its day and month exchanged. */
export function swapDayAndMonth(format: string): string {
  return format.replace(/[dM]/g, (letter) => (letter === 'd' ? 'M' : 'd'));
}
