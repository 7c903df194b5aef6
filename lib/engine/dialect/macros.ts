// DuckDB macros that give Athena's answers. A test of `typeof` is settled when a query is planned, and costs no time
// for each row. (DuckDB's typed overloads cannot be used: they fail on aggregates and subqueries.)
import { changedDateCodes, textForDecimal } from './formats.js';

/** By the list of parameters, so that a macro can have several forms. */
type Definition = Readonly<Record<string, string>>;

const dateFormat = Object.entries(changedDateCodes).reduce(
  (sql, [from, to]) => `replace(${sql}, '${from}', '${to}')`,
  'pattern',
);

const interval = `CASE lower(unit) WHEN 'year' THEN to_years(amount::INTEGER) WHEN 'quarter' THEN to_months(3 * amount::INTEGER)
  WHEN 'month' THEN to_months(amount::INTEGER) WHEN 'week' THEN to_weeks(amount::INTEGER) WHEN 'day' THEN to_days(amount::INTEGER)
  WHEN 'hour' THEN to_hours(amount) WHEN 'minute' THEN to_minutes(amount) WHEN 'second' THEN to_seconds(amount)
  WHEN 'millisecond' THEN to_milliseconds(amount) ELSE CAST('date_add: unknown unit' AS INTERVAL) END`;

/** NULL when any value is. */
const strict = (name: string): Definition =>
  Object.fromEntries(
    ['a, b', 'a, b, c', 'a, b, c, d'].map((list) => [
      list,
      `CASE WHEN ${list.replaceAll(',', ' IS NOT NULL AND')} IS NOT NULL THEN ${name}(${list}) END`,
    ]),
  );

/** An integer stays an integer. */
const rounding = (name: string): Definition => ({
  value: `CASE WHEN suffix(typeof(value), 'INT') THEN trunc(value) ELSE cast_to_type(${name}(value), trunc(value)) END`,
});

/** Outside its domain, a function gives NaN on Athena, and an error on DuckDB. */
const arc = (name: string): Definition => ({
  value: `CASE WHEN abs(value) > 1 THEN 'NaN'::DOUBLE ELSE ${name}(value) END`,
});
const logarithm = (name: string): Definition => ({
  value: `CASE WHEN value < 0 THEN 'NaN'::DOUBLE WHEN value = 0 THEN '-Infinity'::DOUBLE ELSE ${name}(value) END`,
});

const outsideText = 'place = 0 OR place < -length(value)';

/** Athena's functions that DuckDB lacks, or has under the same name with another meaning. */
export const functionMacros: Readonly<Record<string, Definition>> = {
  date_add: { 'unit, amount, moment': `cast_to_type(moment + ${interval}, moment)` },
  date_trunc: { 'unit, moment': 'cast_to_type(date_trunc(unit, moment), moment)' },
  date_format: { 'moment, pattern': `strftime(moment, ${dateFormat})` },
  millisecond: { moment: 'millisecond(moment) % 1000' },
  to_iso8601: {
    moment: `strftime(moment, CASE typeof(moment) WHEN 'DATE' THEN '%Y-%m-%d' ELSE '%Y-%m-%dT%H:%M:%S.%g' END)`,
  },
  from_unixtime: { seconds: 'to_timestamp(round(seconds, 3))' },
  with_timezone: { 'moment, zone_name': 'timezone(zone_name, CAST(moment AS TIMESTAMP))' },
  floor: rounding('floor'),
  ceil: rounding('ceil'),
  ceiling: rounding('ceil'),
  sign: { value: 'cast_to_type(sign(value), trunc(value))' },
  sqrt: { value: `CASE WHEN value < 0 THEN 'NaN'::DOUBLE ELSE sqrt(value) END` },
  ln: logarithm('ln'),
  asin: arc('asin'),
  acos: arc('acos'),
  log: { 'base, value': `divide(${logarithm('ln').value}, ln(base))` },
  log2: logarithm('log2'),
  log10: logarithm('log10'),
  greatest: strict('greatest'),
  least: strict('least'),
  if: { 'test, value': 'CASE WHEN test THEN value END' },
  substr: {
    'value, place': `substr(value, CASE WHEN ${outsideText} THEN length(value) + 1 ELSE place END)`,
    'value, place, size': `substr(value, place, CASE WHEN ${outsideText} OR size < 0 THEN 0 * size ELSE size END)`,
  },
  lpad: { 'value, size, filler': 'lpad(value, size::INTEGER, filler)' },
  rpad: { 'value, size, filler': 'rpad(value, size::INTEGER, filler)' },
  split_part: { 'value, separator, place': 'string_split(value, separator)[place]' },
  upper: { value: `replace(upper(value), 'ẞ', 'ß')` },
  reverse: {
    value: `CASE WHEN value = '' THEN '' ELSE array_to_string(list_reverse(regexp_extract_all(value, '(?s).')), '') END`,
  },
  replace: { 'value, part': `replace(value, part, '')` },
  regexp_replace: {
    'value, pattern': `regexp_replace(value, pattern, '', 'g')`,
    'value, pattern, other': `regexp_replace(value, pattern, regexp_replace(other, '\\$(\\d)', '\\\\\\1', 'g'), 'g')`,
  },
  regexp_extract: {
    'value, pattern': 'regexp_extract_all(value, pattern)[1]',
    'value, pattern, part': 'regexp_extract_all(value, pattern, part)[1]',
  },
  regexp_count: { 'value, pattern': 'len(regexp_extract_all(value, pattern))' },
  sequence: {
    // For two integers or two dates.
    'low, high': `list_transform([[low, high]], lambda _s: list_transform(
      generate_series(0, (_s[2] - _s[1])::BIGINT, CASE WHEN _s[2] < _s[1] THEN -1 ELSE 1 END), lambda _i: _s[1] + _i::INTEGER))[1]`,
    'low, high, step': 'generate_series(low, high, step)',
  },
  element_at: { 'items, place': 'items[place]' },
  array_join: {
    'items, separator': `CASE WHEN items IS NOT NULL THEN coalesce(array_to_string(items, separator), '') END`,
  },
  contains: {
    'items, item': `CASE WHEN contains(items, item) THEN true WHEN NOT suffix(typeof(items), ']') THEN contains(items, item)
      WHEN list_count(TRY_CAST(items AS VARCHAR[])) = len(TRY_CAST(items AS VARCHAR[])) THEN contains(items, item) END`,
  },
  array_position: {
    'items, item': 'CASE WHEN len(items) >= 0 AND item IS NOT NULL THEN coalesce(list_position(items, item), 0) END',
  },
  array_distinct: {
    items: 'list_transform([items], lambda _l: list_filter(_l, lambda _x, _i: list_position(_l, _x) = _i))[1]',
  },
  array_max: { items: 'CASE WHEN list_count(items) = len(items) THEN list_max(items) END' },
  array_min: { items: 'CASE WHEN list_count(items) = len(items) THEN list_min(items) END' },
};

const day = '\\s*-?\\d+-\\d\\d?-\\d\\d?';
const time = '([01]?\\d|2[0-3]):\\d\\d?(:\\d\\d?(\\.\\d+)?)?';
/** Athena leaves it out when it casts a text to a timestamp. */
const zoneName = '(Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific)/[A-Z][\\w/-]+';

/** The texts that Athena casts to each type. DuckDB takes more. */
export const castableText = {
  integer: '\\s*[+-]?\\d+\\s*',
  decimal: '[+-]?[\\d.]+([eE][+-]?\\d+)?',
  double: '\\s*[+-]?(NaN|Infinity|[\\d.]+([eE][+-]?\\d+)?)\\s*',
  boolean: '[tT]([rR][uU][eE])?|[fF]([aA][lL][sS][eE])?|1|0',
  time: `\\s*${time}\\s*`,
  date: `${day}\\s*`,
  timestamp: `${day}( ${time})? ?([+-][\\d:]+|UTC|Z)?\\s*`,
};
type CastFromText = keyof typeof castableText;

const isText = `typeof(value) = 'VARCHAR'`;
const isFloat = `typeof(value) IN ('DOUBLE', 'FLOAT')`;

/** `cast` is CAST or TRY_CAST. `refusal` is a condition on a text, and what to give when it holds. */
const toInteger = (cast: string, type: string, refusal: string): Definition => ({
  value: `CASE WHEN ${isFloat} THEN ${cast}(round(value::DOUBLE) AS ${type}) WHEN ${isText} AND ${refusal}
    ELSE ${cast}(value AS ${type}) END`,
});
// A cast that fails stands for error(), which DuckDB would refuse inside try().
const fraction = `contains(value::VARCHAR, '.') AND TRY_CAST(value::VARCHAR AS DOUBLE) % 1 <> 0
  THEN CAST('a text with a fraction (cast it to DOUBLE first)' AS TINYINT)`;
const unlike = (type: CastFromText): string =>
  `NOT regexp_full_match(value::VARCHAR, '${castableText[type]}') THEN NULL`;
const tryCast = (type: CastFromText): Definition => ({
  value: `CASE WHEN ${isText} AND ${unlike(type)} ELSE TRY_CAST(value AS ${type}) END`,
});

/** What casts and operators are rewritten to. */
const syntaxMacros: Readonly<Record<string, Definition>> = {
  ...Object.fromEntries(
    ['tinyint', 'smallint', 'integer', 'bigint'].flatMap((type) => [
      [`cast_${type}`, toInteger('CAST', type, fraction)],
      [`try_cast_${type}`, toInteger('TRY_CAST', type, unlike('integer'))],
    ]),
  ),
  try_cast_boolean: tryCast('boolean'),
  try_cast_double: tryCast('double'),
  try_cast_time: tryCast('time'),
  try_cast_date: tryCast('date'),
  try_cast_timestamp: {
    value: `CASE WHEN ${isText} THEN TRY_CAST(regexp_extract(value::VARCHAR, '^(${castableText.timestamp})(${zoneName})?$', 1) AS TIMESTAMP)
      ELSE TRY_CAST(value AS TIMESTAMP) END`,
  },
  // A double is rounded as it is written, so that 1.005 gives 1.01. `model` is a NULL of the wanted type.
  cast_decimal: {
    'value, model': `CASE WHEN typeof(value) IN ('DOUBLE', 'FLOAT', 'VARCHAR') THEN cast_to_type(${textForDecimal('value')}, model)
      ELSE cast_to_type(value, model) END`,
  },
  decimal_text: {
    value: `CASE WHEN ${isText} AND ${unlike('decimal')} WHEN typeof(value) = 'BOOLEAN' THEN value::INTEGER::VARCHAR
      ELSE ${textForDecimal('value')} END`,
  },
  cast_varchar: { 'value, size': `CASE WHEN ${isText} THEN left(value::VARCHAR, size) ELSE value::VARCHAR END` },
  integer_sequence: { 'low, high': 'generate_series(low, high, CASE WHEN high < low THEN -1 ELSE 1 END)' },
  plus_days: { 'moment, days': 'cast_to_type(moment + days, moment)' },
  minus_days: { 'moment, days': 'cast_to_type(moment - days, moment)' },
  days_plus: { 'days, moment': 'cast_to_type(days + moment, moment)' },
  // Each item is counted from the first, so that a sequence from 31 January comes back to the 31st.
  moment_sequence: {
    'low, high, step': `list_transform([row(low, high, step)], lambda _s: list_filter(
      list_transform(generate_series(0, len(generate_series(_s[1], _s[2], _s[3]))), lambda _i: cast_to_type(_s[1] + _i * _s[3], _s[1])),
      lambda _m: _m BETWEEN least(_s[1], _s[2]) AND greatest(_s[1], _s[2])))[1]`,
  },
};

const definitions = new Map(Object.entries({ ...functionMacros, ...syntaxMacros }));

/** The statement that creates each macro, by the macro's name. */
export const macroStatements: ReadonlyMap<string, string> = new Map(
  [...definitions].map(([name, forms]) => {
    const overloads = Object.entries(forms).map(([parameters, body]) => `(${parameters}) AS ${body}`);
    return [`athena_${name}`, `CREATE MACRO athena_${name}${overloads.join(', ')};`];
  }),
);

export const athenaMacros = [...macroStatements.values()].join('\n');

/** How many times a macro's body repeats each argument. Undefined when no macro of that name takes so many. */
export function argumentCopies(name: string, count: number): number[] | undefined {
  for (const [list, body] of Object.entries(definitions.get(name) ?? {})) {
    const parameters = list.split(', ');
    const words = body.split(/\W+/);
    if (parameters.length === count) return parameters.map((each) => words.filter((word) => word === each).length);
  }
  return undefined;
}
