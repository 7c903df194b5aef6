// What each call, cast and operator of Athena's SQL becomes on DuckDB. A form that Athena lacks is left as it is.
import { literal } from '../../pipeline/quote.js';
import {
  argumentsOf,
  castOf,
  isCallOf,
  isWholeDays,
  numberValue,
  stringValue,
  unwrap,
  zoneChangeOf,
} from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { fromJavaFormat, fromJodaFormat, fromMySqlFormat } from './formats.js';
import { functionMacros } from './macros.js';
import { fromJavaPattern } from './patterns.js';

export interface Writer {
  /** A node's translation. */
  sql(node: SqlNode): string;
  /** A call of one of macros.ts, or undefined when it has none for these arguments. A string is SQL to pass as it is. */
  macro(name: string, ...values: readonly (SqlNode | string)[]): string | undefined;
}

type Rewrite = (values: readonly [SqlNode, ...SqlNode[]], write: Writer, name: string) => string | undefined;

/** Functions that DuckDB has under another name. */
const renamed = new Map(
  Object.entries({
    // Athena counts whole units; DuckDB's date_diff counts the boundaries crossed.
    date_diff: 'date_sub',
    ...{ day_of_week: 'isodow', dow: 'isodow', day_of_month: 'day', day_of_year: 'dayofyear', doy: 'dayofyear' },
    ...{ week_of_year: 'week', year_of_week: 'isoyear', yow: 'isoyear', last_day_of_month: 'last_day' },
    ...{ from_unixtime: 'to_timestamp', to_unixtime: 'epoch', truncate: 'trunc', rand: 'random', every: 'bool_and' },
    ...{ is_nan: 'isnan', is_finite: 'isfinite', is_infinite: 'isinf', approx_percentile: 'quantile_disc' },
    ...{
      cardinality: 'len',
      transform: 'list_transform',
      codepoint: 'unicode',
      to_utf8: 'encode',
      from_utf8: 'decode',
    },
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
  (target: string, translate: (format: string) => string | undefined): Rewrite =>
  (values, write, name) => {
    const text = stringValue(values[1]);
    const format = text === undefined || values.length > 2 ? undefined : translate(text);
    return format ? call(target, [values[0], literal(format)], write) : write.macro(name, ...values);
  };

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
    ...{ trim, ltrim: trim, rtrim: trim, substr: substring, substring, greatest: extreme, least: extreme },
    ...{ to_hex: ofHash, to_base64: ofHash, max_by: byOrder, min_by: byOrder },
    count_if: ([test], { sql }) => `count(CASE WHEN ${sql(test)} THEN 1 END)`,
    approx_distinct: ([value], { sql }) => `count(DISTINCT ${sql(value)})`,
    format: ([pattern, ...values], { sql }) => fromJavaFormat(stringValue(pattern) ?? '', values.map(sql)),
    date_format: withFormat('strftime', fromMySqlFormat),
    date_parse: withFormat('strptime', fromMySqlFormat),
    format_datetime: withFormat('strftime', fromJodaFormat),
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

function rewriteCast(node: SqlNode, write: Writer): string | undefined {
  const cast = castOf(node);
  if (!cast) return undefined;
  const { value, type, sizes } = cast;
  if (type === 'varchar' && sizes.length === 1) return write.macro('cast_varchar', value, String(sizes[0]));
  if (type === 'decimal' && sizes.length > 0) {
    const wanted = `DECIMAL(${sizes.join(', ')})`;
    if (node.name === 'cast') return write.macro('cast_decimal', value, `NULL::${wanted}`);
    return `TRY_CAST(${write.macro('decimal_text', value)} AS ${wanted})`;
  }
  return sizes.length === 0 ? write.macro(`${node.name}_${type === 'int' ? 'integer' : type}`, value) : undefined;
}

/** DuckDB has no type that carries a zone, so this gives the time on the zone's clocks. */
function rewriteZoneChange(node: SqlNode, { sql }: Writer): string | undefined {
  const change = zoneChangeOf(node);
  if (!change) return undefined;
  // A change of zone keeps the instant: of several in a row, only the last counts.
  let { value } = change;
  for (let inner = zoneChangeOf(value); inner; inner = zoneChangeOf(value)) value = inner.value;
  const instant = `CAST(${sql(value)} AS TIMESTAMPTZ)`;
  const [, sign, offset] = /^([+-])(\d\d:\d\d)$/.exec(stringValue(change.zone) ?? '') ?? [];
  return sign
    ? `(timezone('UTC', ${instant}) ${sign} INTERVAL '${offset}')`
    : `timezone(${sql(change.zone)}, ${instant})`;
}

function rewriteCall(node: SqlNode, write: Writer): string | undefined {
  const { name, parts } = node;
  if (name === 'cast' || name === 'try_cast') return rewriteCast(node, write);
  if (name === 'at_timezone') return rewriteZoneChange(node, write);
  const [field, from, value] = parts;
  const tried =
    name === 'try' && field && isCallOf(field, 'cast') && rewriteCast({ ...unwrap(field), name: 'try_cast' }, write);
  if (tried) return `try(${tried})`;
  if (name === 'extract' && field && isKeyword(from, 'from') && value && parts.length === 3) {
    const other = renamed.get(field.name.toLowerCase());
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

/** Clauses that Athena writes after a call's parentheses, and DuckDB inside them. */
function rewriteAggregate({ name, parts: [inner, clause, ...rest] }: SqlNode, { sql }: Writer): string | undefined {
  if (!inner || !clause) return undefined;
  const moved = name === 'listagg' && clause.name === 'within' ? clause.parts : clause.kind === 'keyword' && [clause];
  if (!moved) return undefined;
  const separator = name === 'listagg' && !inner.parts.some((part) => isKeyword(part, ',')) ? [", ''"] : [];
  return `${name}(${[...inner.parts.map(sql), ...separator, ...moved.map(sql)].join(' ')}) ${rest.map(sql).join(' ')}`;
}

function rewriteOperator(node: SqlNode, write: Writer): string | undefined {
  const [left, right] = node.parts;
  if (node.name === 'at time zone') return rewriteZoneChange(node, write);
  if (!left || !right || (node.name !== '+' && node.name !== '-')) return undefined;
  if (isWholeDays(right)) return write.macro('add_days', left, node.name === '+' ? right : `-(${write.sql(right)})`);
  return node.name === '+' && isWholeDays(left) ? write.macro('add_days', right, left) : undefined;
}

/** Undefined when DuckDB reads the node as Athena does. */
export function rewrite(node: SqlNode, write: Writer): string | undefined {
  if (node.kind === 'call') return rewriteCall(node, write);
  if (node.kind === 'aggregate') return rewriteAggregate(node, write);
  if (node.kind === 'operator') return rewriteOperator(node, write);
  const text = node.kind === 'typed' && node.name === 'decimal' ? stringValue(node.parts[0]) : undefined;
  return text && /^-?\d+\.\d+$/.test(text) ? `(${text})` : undefined;
}
