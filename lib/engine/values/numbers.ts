import { decimalShape, sqlType } from '../../pipeline/column-type.js';
import type { ValueSpec } from '../../pipeline/source.js';
import { matches, replaced, using } from './sql.js';

export type Mark = ',' | '.';
export type Reading = 'decimal' | 'thousands' | 'unreadable';

export interface SettledSpec extends ValueSpec {
  /** What the mark means in `1,234` and in `1.234`, as the column's other values show. */
  readonly loneMarks?: Readonly<Partial<Record<Mark, Reading>>> | undefined;
}

export function isWhole(spec: ValueSpec): boolean {
  return spec.type === 'integer' || spec.type === 'bigint';
}

export function isNumber(spec: ValueSpec): boolean {
  return isWhole(spec) || spec.type === 'double' || decimalShape(spec.type) !== undefined;
}

export const otherMark = { ',': '.', '.': ',' } as const;
const leadingGroup = String.raw`[1-9]\d{0,2}`;
const space = String.raw`[\pZ'’]`;

/** The shapes of a number without its sign, by what they tell of one mark. */
export function shapes(mark: Mark): { lone: string; thousands: string; decimal: string } {
  const other = otherMark[mark];
  return {
    lone: String.raw`${leadingGroup}[${mark}]\d{3}`,
    thousands: String.raw`${leadingGroup}([${mark}]\d{3})+([${other}]\d+)?`,
    decimal: String.raw`(\d*|${leadingGroup}((${space}\d{3})+|([${other}]\d{3})+))[${mark}]\d+`,
  };
}

/** The number with a plain sign and no currency symbol. */
export function bareNumber(text: string): string {
  return replaced(`replace(${text}, '−', '-')`, String.raw`^\+([\d.,])|^(-?)[€$£]\pZ?|\pZ?[€$£]$`, String.raw`\1\2`);
}

export function readingOf(spec: SettledSpec, mark: Mark): Reading {
  if (spec.exact) return mark === '.' ? 'decimal' : 'unreadable';
  if (spec.decimal) return spec.decimal === mark ? 'decimal' : 'thousands';
  // Among whole numbers, `1.000` is a thousand as often as it is one.
  return spec.loneMarks?.[mark] ?? (mark === '.' && !isWhole(spec) ? 'decimal' : 'unreadable');
}

const scientific = String.raw`(\d+[.,]?\d*|[.,]\d+)[eE][+-]?\d{1,3}`;

/** `1.25e3` as `1250`. The digits are moved as text, since a double would round them. */
function withoutExponent(text: string): string {
  const pieces = String.raw`regexp_extract(${text}, '^(-?)(\d*)[.,]?(\d*)[eE](.*)', ['sign', 'whole', 'fraction', 'power'])`;
  return using(pieces, 'pieces', (number) => {
    const power = `TRY_CAST(${number}.power AS INTEGER)`;
    const digits = `repeat('0', -${power}) || ${number}.whole || ${number}.fraction || repeat('0', ${power})`;
    const point = `strlen(${number}.whole) + greatest(${power}, 0)`;
    return `${number}.sign || '0' || left(${digits}, ${point}) || '.' || substr(${digits}, ${point} + 1) || '0'`;
  });
}

/**
 * A spreadsheet shows a long identifier as 1,23457E+11 and keeps only 15 digits of any number. So a file's scientific
 * notation is read as a decimal below 1E+15, and never as an integer or a code.
 */
function scientificValue(typed: string, spec: SettledSpec): string {
  if (spec.type === 'double') return `replace(${typed}, ',', '.')`;
  if (spec.exact) return withoutExponent(typed);
  if (isWhole(spec) || spec.code) return 'NULL';
  return `CASE WHEN abs(TRY_CAST(replace(${typed}, ',', '.') AS DOUBLE)) < 1e15 THEN ${withoutExponent(typed)} END`;
}

/** The number with a decimal point and no grouping, or NULL. */
function plainNumber(text: string, spec: SettledSpec): string {
  if (spec.exact) {
    return `CASE WHEN ${matches(text, String.raw`-?\d+(\.\d+)?`)} THEN ${text}
      WHEN ${matches(text, `-?${scientific}`)} THEN ${scientificValue(text, spec)} END`;
  }
  return using(bareNumber(text), 'typed_number', (typed) => {
    const is = (shape: string) => matches(typed, `-?(${shape})`);
    const pointed = `replace(${typed}, ',', '.')`;
    const without = (mark: Mark) => `replace(${typed}, '${mark}', '')`;
    const lone = (mark: Mark) =>
      ({ decimal: pointed, thousands: without(mark), unreadable: 'NULL' })[readingOf(spec, mark)];
    return `CASE WHEN ${is(shapes(',').lone)} THEN ${lone(',')} WHEN ${is(shapes('.').lone)} THEN ${lone('.')}
      WHEN ${is(String.raw`\d+[.,]?\d*|[.,]\d+`)} THEN ${pointed}
      WHEN ${is(scientific)} THEN ${scientificValue(typed, spec)}
      WHEN ${is(shapes(',').thousands)} THEN ${without(',')}
      WHEN ${is(shapes('.').thousands)} THEN replace(${without('.')}, ',', '.')
      WHEN ${is(String.raw`${leadingGroup}(${space}\d{3})+([.,]\d+)?`)} THEN ${replaced(pointed, space, '')} END`;
  });
}

const scaleOf = (spec: ValueSpec): number | undefined => (isWhole(spec) ? 0 : decimalShape(spec.type)?.scale);

/** Whether a cast keeps every digit. In a file, the noise that binary fractions leave in the 16th and 17th may go. */
function fits(plain: string, spec: ValueSpec): string {
  const scale = scaleOf(spec);
  const value = `TRY_CAST(${plain} AS DOUBLE)`;
  if (scale === undefined) return `isfinite(${value}) AND (${value} <> 0 OR ${matches(plain, '[-0.]+([eE].*)?')})`;
  const whole = matches(plain, String.raw`-?\d*(\.\d{0,${scale}}0*)?`);
  if (spec.exact) return whole;
  const noise = `least(abs(${value}) * 1e-15, 1e-${scale + 3})`;
  return `${whole}
    OR (${matches(plain, String.raw`-?\d*\.\d{${scale}}(000|999)\d*`)} AND strlen(ltrim(${plain}, '-0.')) <= 18 AND abs(${value} - round(${value}, ${scale})) <= ${noise})`;
}

export function parseNumber(text: string, spec: SettledSpec): string {
  const cast = (value: string) => `TRY_CAST(${value} AS ${sqlType(spec.type)})`;
  if (spec.shape === 'digits' && isWhole(spec)) return cast(text);
  const rest = using(
    plainNumber(text, spec),
    'plain_number',
    (plain) => `CASE WHEN ${fits(plain, spec)} THEN ${cast(plain)} END`,
  );
  const digits = Math.min(scaleOf(spec) ?? 40, readingOf(spec, '.') === 'decimal' ? 40 : 2);
  const fraction = digits > 0 ? String.raw`(\.\d{1,${digits}})?` : String.raw`(\.0)?`;
  const roundTrip = isWhole(spec) ? `WHEN CAST(${cast(text)} AS VARCHAR) = ${text} THEN ${cast(text)}` : '';
  return `CASE ${roundTrip} WHEN ${matches(text, String.raw`-?\d{1,40}${fraction}`)} THEN ${cast(text)}
    WHEN ${text} IS NOT NULL THEN ${rest} END`;
}

/** Why a text is not a number of the spec's type. */
export function numberCause(text: string, spec: SettledSpec): string {
  const is = (shape: string) => matches(bareNumber(text), `-?(${shape})`);
  const excess = isWhole(spec) ? 'a fraction' : 'more decimals than the type has';
  return using(
    plainNumber(text, spec),
    'plain_number',
    (plain) => `CASE WHEN ${matches(text, '(?i)[+-]?(nan|inf|infinity)')} THEN 'a value that is not a finite number'
      WHEN ${scaleOf(spec) !== undefined} AND NOT (${fits(plain, spec)}) THEN '${excess}'
      WHEN ${plain} IS NOT NULL THEN 'a number that is out of range for the type'
      WHEN ${is(`${shapes(',').lone}|${shapes('.').lone}`)}
        THEN 'a comma or a point that may mark decimals or thousands, which the option \`decimal\` settles'
      WHEN ${is(scientific)} THEN 'scientific notation, in which a spreadsheet may have rounded the number'
      ELSE 'text that is not a number' END`,
  );
}
