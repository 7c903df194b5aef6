// What each function of Athena's becomes on DuckDB. A form that Athena lacks is left as it is.
import { literal } from '../../pipeline/quote.js';
import { argumentsOf, isCallOf, numberValue, stringValue, unwrap } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { fromJavaFormat, fromJodaFormat, fromMySqlFormat } from './formats.js';
import { functionMacros } from './macros.js';
import { fromJavaPattern } from './patterns.js';

import type { Writer } from './writer.js';

type Rewrite = (values: readonly [SqlNode, ...SqlNode[]], write: Writer, name: string) => string | undefined;

/** Functions that DuckDB has under another name. */
const renamed = new Map(
  Object.entries({
    // Athena counts whole units; DuckDB's date_diff counts the boundaries crossed.
    date_diff: 'date_sub',
    day_of_week: 'isodow',
    dow: 'isodow',
    day_of_month: 'day',
    day_of_year: 'dayofyear',
    doy: 'dayofyear',
    week_of_year: 'week',
    year_of_week: 'isoyear',
    yow: 'isoyear',
    last_day_of_month: 'last_day',
    to_unixtime: 'epoch',
    truncate: 'trunc',
    rand: 'random',
    every: 'bool_and',
    // DuckDB's arbitrary gives the first value, even when it is NULL.
    arbitrary: 'any_value',
    is_nan: 'isnan',
    is_finite: 'isfinite',
    is_infinite: 'isinf',
    approx_percentile: 'quantile_disc',
    cardinality: 'len',
    transform: 'list_transform',
    codepoint: 'unicode',
    to_utf8: 'encode',
    from_utf8: 'decode',
  }),
);

/** Java's white space: tabs and line feeds are in it, and no-break spaces are not. DuckDB trims the reverse. */
const blanks =
  '[\\t-\\r\\x1c-\\x20\\x{1680}\\x{2000}-\\x{2006}\\x{2008}-\\x{200a}\\x{2028}\\x{2029}\\x{205f}\\x{3000}]+';
const trimmed: Readonly<Record<string, string>> = {
  trim: `^${blanks}|${blanks}$`,
  ltrim: `^${blanks}`,
  rtrim: `${blanks}$`,
};
const trimSides = new Map(Object.entries({ both: 'trim', leading: 'ltrim', trailing: 'rtrim' }));

const call = (name: string, values: readonly (SqlNode | string)[], { sql }: Writer): string =>
  `${name}(${values.map((value) => (typeof value === 'string' ? value : sql(value))).join(', ')})`;

const trim: Rewrite = ([value, characters], { sql }, name) =>
  characters ? undefined : `regexp_replace(${sql(value)}, '${trimmed[name]}', '', 'g')`;

const substring: Rewrite = (values, { macro }) => {
  const [, place, size] = values;
  const isPlain = (numberValue(place) ?? 0) > 0 && (!size || (numberValue(size) ?? -1) >= 0);
  return isPlain ? undefined : macro('substr', ...values);
};

const extreme: Rewrite = (values, { sql, macro }, name) =>
  values.length > 4
    ? macro(name === 'least' ? 'array_min' : 'array_max', `[${values.map(sql).join(', ')}]`)
    : macro(name, ...values);

const withFormat =
  (target: (value: string, format: string) => string, translate: (format: string) => string | undefined): Rewrite =>
  (values, write, name) => {
    const text = stringValue(values[1]);
    const format = text === undefined || values.length > 2 ? undefined : translate(text);
    return format ? target(write.sql(values[0]), format) : write.macro(name, ...values);
  };

const formatted = (value: string, format: string): string => `strftime(${value}, ${literal(format)})`;
/**
 * DuckDB skips spaces around the text, and Athena refuses them. Between brackets, DuckDB refuses them too.
 * Athena reads a month's name, short or in full, with either code.
 */
function parsed(value: string, ...formats: string[]): string {
  const withMonth = (format: string, month: string) =>
    format.replace(/%./g, (code) => (/b/i.test(code) ? month : code));
  const forms = new Set(formats.flatMap((format) => [format, withMonth(format, '%b'), withMonth(format, '%B')]));
  return `strptime('[' || (${value}) || ']', [${[...forms].map((form) => literal(`[${form}]`)).join(', ')}])`;
}
const instant = (value: string): string => `CAST(${value} AS TIMESTAMPTZ)`;

const withPattern =
  (target?: string): Rewrite =>
  ([value, pattern, ...rest], write, name) => {
    if (!pattern) return undefined;
    const text = stringValue(pattern);
    const translated = text === undefined ? pattern : literal(fromJavaPattern(text, name === 'regexp_like').text);
    return target ? call(target, [value, translated, ...rest], write) : write.macro(name, value, translated, ...rest);
  };

/** DuckDB's hashes give hexadecimal text, where Athena's give bytes. */
const ofHash: Rewrite = ([value], { sql }, name) =>
  isCallOf(value, 'md5', 'sha1', 'sha256') ? `${name}(unhex(${sql(value)}))` : undefined;

const byOrder: Rewrite = (values, write, name) =>
  values.length === 2 ? call(name === 'max_by' ? 'arg_max_null' : 'arg_min_null', values, write) : undefined;

const rewrites = new Map<string, Rewrite>(
  Object.entries({
    trim,
    ltrim: trim,
    rtrim: trim,
    substr: substring,
    substring,
    greatest: extreme,
    least: extreme,
    to_hex: ofHash,
    to_base64: ofHash,
    max_by: byOrder,
    min_by: byOrder,
    count_if: ([test], { sql }) => `count(CASE WHEN ${sql(test)} THEN 1 END)`,
    approx_distinct: ([value], { sql }) => `count(DISTINCT ${sql(value)})`,
    format: ([pattern, ...values], { sql }) => fromJavaFormat(stringValue(pattern) ?? '', values.map(sql)),
    date_format: withFormat(formatted, fromMySqlFormat),
    date_parse: withFormat(parsed, fromMySqlFormat),
    format_datetime: withFormat(formatted, fromJodaFormat),
    parse_datetime: withFormat((value, format) => instant(parsed(value, format)), fromJodaFormat),
    from_iso8601_date: ([value], { sql }) => `CAST(${parsed(sql(value), '%Y-%m-%d', '%Y-%m')} AS DATE)`,
    from_iso8601_timestamp: ([value], { sql }) => instant(sql(value)),
    regexp_like: withPattern('regexp_matches'),
    regexp_split: withPattern('string_split_regex'),
    regexp_extract_all: withPattern('regexp_extract_all'),
    regexp_replace: withPattern(),
    regexp_extract: withPattern(),
    regexp_count: withPattern(),
    sequence(values, { macro }) {
      if (values[2]) return macro(unwrap(values[2]).kind === 'interval' ? 'moment_sequence' : 'sequence', ...values);
      return macro(
        values.some((value) => numberValue(value) !== undefined) ? 'integer_sequence' : 'sequence',
        ...values,
      );
    },
  } satisfies Record<string, Rewrite>),
);

/** A call of an ordinary function. Undefined when DuckDB reads it as Athena does. */
export function rewriteFunction(node: SqlNode, write: Writer): string | undefined {
  const { name, parts } = node;
  const [field, from, value] = parts;
  if (name === 'extract' && field?.kind === 'name' && isKeyword(from, 'from') && value && parts.length === 3) {
    const other = renamed.get(field.name);
    return other && call(other, [value], write);
  }
  const side = name === 'trim' && field?.kind === 'name' && isKeyword(from, 'from') && trimSides.get(field.name);
  if (side && value) return trim([value], write, side);
  const values = argumentsOf(node);
  const other = renamed.get(name);
  if (!values || other) return values && other && call(other, values, write);
  const [first, ...rest] = values;
  const rewrite = rewrites.get(name);
  if (first && rewrite) return rewrite([first, ...rest], write, name);
  return Object.hasOwn(functionMacros, name) ? write.macro(name, ...values) : undefined;
}
