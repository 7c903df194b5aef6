// The types that `profile` may give a column, the narrowest first. The patterns are read by RE2 and by JavaScript.
import type { ValueSpec } from '../pipeline/source.js';

export interface Candidate {
  readonly spec: ValueSpec;
  /** What every value must look like, in any letter case, for the type to keep all that it says. */
  readonly pattern: string;
  /** A further condition on each `text` and its `value`, in SQL. */
  readonly exact?: string;
}

export const dayFirst = 'dd/MM/yyyy';
export const monthFirst = 'MM/dd/yyyy';

const spaces = String.raw`[\p{Zs}'’]`;
/** A leading zero or a plus sign makes a code or a telephone number. */
const whole = String.raw`0|-?([1-9]\d*|[1-9]\d{0,2}(${spaces}\d{3})+)`;
const fraction = String.raw`(0|[1-9]\d{0,14}|[1-9]\d{0,2}((${spaces}|[.,])\d{3}){1,4})([.,]\d+)?|[.,]\d+`;
/** `1E5` is more often a code than a number. */
const scientific = String.raw`\d([.,]\d+e[-+]?|e[-+])[012]?\d?\d`;
const number = `[-−]?(${fraction}|${scientific})`;

/** A double keeps 15 digits, or more when they were printed from one. */
const keepsItsDigits = String.raw`length(trim(regexp_replace(text, '[eE].*|\D', '', 'g'), '0')) <= 15
  OR CAST(value AS VARCHAR) = replace(text, ',', '.')`;

const numbers: Candidate[] = [
  { spec: { type: 'date', formats: ['yyyyMMdd'] }, pattern: String.raw`(1[89]|20)\d{6}|99991231` },
  ...['integer', 'bigint'].map((type) => ({ spec: { type }, pattern: whole })),
  // A column has one currency, or none: the symbol is not stored.
  ...[String.raw`${number}(\p{Zs}?€)?`, `€?${number}`, String.raw`\$?${number}`].map((pattern) => ({
    spec: { type: 'double' },
    pattern,
    exact: keepsItsDigits,
  })),
  ...[2, 9, 18].map((scale) => ({
    spec: { type: `decimal(38,${scale})` },
    pattern: String.raw`-?(0|[1-9]\d{0,17})([.,]\d{1,${scale}})?|-?[1-9]\d*[.,]\d{1,${scale}}`,
  })),
];

const isoDay = String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`;
const namedDay = String.raw`\d\d?(er)?[-/ ]?\p{L}{3,9}\.?[-/ ]?\d{4}|\p{L}{3,9}\.? \d\d?,? \d{4}`;
const numberedDay = String.raw`\d\d?[-/.]\d\d?[-/.]\d{4}`;
/** A timestamp keeps microseconds. */
const time = String.raw`[T :]\d\d?[:h]\d\d(:\d\d([.,]\d{1,6}0*)?)?( ?[AP]M)?`;
export const offset = String.raw` ?(Z|UTC|[-+]\d\d(:?\d\d)?)`;

function dates(day: string, formats?: string[]): Candidate[] {
  const own = formats ? { formats } : {};
  return [
    { spec: { type: 'date', ...own }, pattern: day },
    { spec: { type: 'timestamp', ...own }, pattern: `(${day})(${time})?` },
    // Either every time has an offset or none has: otherwise some would be moved and others not.
    { spec: { type: 'timestamp', ...own }, pattern: `(${day})${time}${offset}` },
  ];
}

export function candidatesFor(hints: { readonly isCode: boolean; readonly dayOrders: readonly string[] }): Candidate[] {
  return [
    { spec: { type: 'boolean' }, pattern: 'true|false|vrai|faux|oui|non|yes|no' },
    { spec: { type: 'time' }, pattern: String.raw`([01]?\d|2[0-3]):\d\d(:\d\d)?( ?[AP]M)?` },
    ...(hints.isCode ? [] : numbers),
    ...dates(`${isoDay}|${namedDay}`),
    ...hints.dayOrders.flatMap((format) => dates(`${isoDay}|${namedDay}|${numberedDay}`, [format])),
    ...(hints.isCode
      ? []
      : [{ spec: { type: 'partial_date' }, pattern: String.raw`\d{4}(-\d\d){0,2}`, exact: 'value = text' }]),
  ];
}
