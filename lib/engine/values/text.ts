import { errorCellMark } from '../../pipeline/file-source.js';
import { literal } from '../../pipeline/quote.js';
import type { ValueSpec } from '../../pipeline/source.js';
import { matches, replaced, using } from './sql.js';

const blank = String.raw`[\s\pZ\x0B\x{200B}\x{2060}\x{FEFF}]+`;

/** No blank at either end, and only characters that NFC leaves alone: combining marks start at U+0300. */
const alreadyClean = String.raw`[!-~\x{A1}-\x{2FF}]([ -~\x{A0}-\x{2FF}’]*[!-~\x{A1}-\x{2FF}])?`;

function trimmedInNfc(raw: string): string {
  const trimmed = `nullif(${replaced(raw, `^${blank}|${blank}$`, '')}, '')`;
  // The same test as the pattern's, for ASCII, at a quarter of its cost.
  const cleanAscii = `${raw} >= '!' AND strlen(${raw}) = length(${raw}) AND ${raw}[-1] > ' '`;
  return `CASE WHEN ${cleanAscii} THEN ${raw} WHEN ${matches(raw, alreadyClean)} THEN ${raw}
    WHEN ${raw} IS NOT NULL THEN nfc_normalize(${trimmed}) END`;
}

/** Whether the column is known to hold nothing but digits and capitals. */
export const isBare = ({ shape }: ValueSpec): boolean => shape === 'digits' || shape === 'code';

/** The text trimmed and in NFC, or NULL when it is empty or stands for "no value". */
export function cleanText(raw: string, spec: ValueSpec): string {
  const text = spec.shape ? raw : trimmedInNfc(raw);
  if (!spec.nulls?.length) return text;
  const nulls = spec.nulls
    .map((word) => word.trim().normalize('NFC').toLowerCase())
    .flatMap((word) => (word.startsWith('#') ? [word, errorCellMark + word] : [word]));
  return `CASE WHEN lower(${text}) NOT IN (${nulls.map(literal).join(', ')}) THEN ${text} END`;
}

/** What a spreadsheet's errors become in a CSV file, in English and in French. */
const errorText = '#(N/A|REF!|VALUE!|VALEUR!|DIV/0!|NAME[?]|NOM[?]|NUM!|NOMBRE!|NULL!|NUL!)';

const isErrorCell = (text: string): string => `starts_with(${text}, ${literal(errorCellMark)})`;

export const isSpreadsheetError = (text: string): string => `(${isErrorCell(text)} OR ${matches(text, errorText)})`;

export function isCode(spec: ValueSpec): boolean {
  return spec.code === true || spec.pad !== undefined;
}

/** An identifier, without what spreadsheets and data frames add to one: `="01001"`, `'01001`, `1001.0`. */
function parseCode(text: string, spec: ValueSpec): string {
  const width = spec.pad;
  const padded = (code: string) =>
    width === undefined
      ? code
      : `CASE WHEN strlen(${code}) < ${width} AND ${matches(code, '\\d+')} THEN lpad(${code}, ${width}, '0') ELSE ${code} END`;
  if (isBare(spec)) return padded(text);
  const bare = replaced(text, String.raw`^(?:="(.+)"|'(\w+)|(\d+)[.,]0{1,2})$`, String.raw`\1\2\3`);
  const rounded = String.raw`(?i)\d[.,]\d+E[+-]?\d+|\dE[+-]\d+`;
  // A spreadsheet took the code for a number, and showed it in thousands.
  const grouped = String.raw`[1-9]\d{0,2}([,\pZ]\d{3})+`;
  return `CASE WHEN ${matches(text, '\\w+')} THEN ${padded(text)}
    WHEN NOT ${matches(text, `${errorText}|${rounded}`)} THEN ${using(
      `CASE WHEN ${matches(text, grouped)} THEN ${replaced(text, '\\D', '')} ELSE ${bare} END`,
      'bare_code',
      padded,
    )} END`;
}

export function parseText(text: string, spec: ValueSpec): string {
  const value = isCode(spec) ? parseCode(text, spec) : text;
  // A column that has a shape has no error cell.
  return spec.errorCells && !spec.shape ? `CASE WHEN NOT ${isErrorCell(text)} THEN ${value} END` : value;
}

/** The text, or NULL when the spec's `pattern` or `values` does not allow it. */
export function allowedText(value: string, { pattern, values }: ValueSpec): string {
  if (pattern === undefined && !values) return value;
  return using(value, 'candidate', (text) => {
    const tests = [
      ...(pattern === undefined ? [] : [matches(text, pattern)]),
      ...(values ? [`${text} IN (${values.map(literal).join(', ')})`] : []),
    ];
    return `CASE WHEN ${tests.join(' AND ')} THEN ${text} END`;
  });
}

/** Why a text is not readable as text. */
export function textCause(text: string, spec: ValueSpec): string {
  return `CASE WHEN ${parseText(text, spec)} IS NULL THEN 'a code that a spreadsheet rounded as a number'
    ELSE ${literal(spec.values ? 'another value' : 'text that does not match')} END`;
}

const yes = ['1', 't', 'true', 'y', 'yes', 'vrai', 'o', 'oui', '1.0', '1,0', '1.00', '1,00'];
const no = ['0', 'f', 'false', 'n', 'no', 'faux', 'non', '0.0', '0,0', '0.00', '0,00'];

export function parseBoolean(text: string): string {
  const among = (words: string[]) => `lower(${text}) IN (${words.map(literal).join(', ')})`;
  return `CASE WHEN ${among(no)} THEN false WHEN ${among(yes)} THEN true END`;
}
