// The functions that have been shown to give Athena's answers. A test holds that the corpus proves each of them.
import { commonType, type Kind, kinds, unknown, type ValueType } from './types.js';

/**
 * `parameters → result`. A parameter is a kind or one of `families`; `?` makes it optional, and `...` repeats it.
 * A result is a kind, a parameter by its number, `common` to them all, or the first one's `element`. `[]` makes an array.
 */
const signatures: Readonly<Record<string, string>> = {
  'abs sign floor ceil ceiling truncate': 'number → 1',
  round: 'number integer? → 1',
  mod: 'number number → common',
  'sqrt cbrt exp ln log2 log10 sin cos tan asin acos atan degrees radians': 'number → double',
  'power pow log atan2': 'number number → double',
  'pi random rand': ' → double',
  'is_nan is_finite is_infinite': 'number → boolean',

  'lower upper reverse': 'text → text',
  'trim ltrim rtrim': 'text text? → text',
  'length codepoint': 'text → integer',
  chr: 'integer → text',
  concat: 'joinable joinable... → 1',
  concat_ws: 'text text... → text',
  'substr substring': 'text integer integer? → text',
  'replace regexp_replace': 'text text text? → text',
  translate: 'text text text → text',
  'lpad rpad': 'text integer text → text',
  'strpos regexp_count': 'text text → integer',
  'starts_with regexp_like': 'text text → boolean',
  'split regexp_split': 'text text → text[]',
  split_part: 'text text integer → text',
  regexp_extract: 'text text integer? → text',
  regexp_extract_all: 'text text integer? → text[]',
  format: 'text any... → text',
  to_utf8: 'text → binary',
  from_utf8: 'binary → text',
  'md5 sha1 sha256': 'binary → hash',
  'to_hex to_base64': 'bytes → text',

  'year quarter month week week_of_year year_of_week yow': 'day → integer',
  'day day_of_month day_of_week dow day_of_year doy': 'day → integer',
  'hour minute second millisecond': 'clock → integer',
  last_day_of_month: 'day → date',
  date: 'dated → date',
  date_trunc: 'text day → 2',
  date_add: 'text integer moment → 3',
  date_diff: 'text timed timed → integer',
  'date_format format_datetime': 'day text → text',
  'date_parse parse_datetime': 'text text → timestamp',
  from_iso8601_timestamp: 'text → instant',
  from_iso8601_date: 'text → date',
  to_iso8601: 'date → text',
  from_unixtime: 'number → timestamp',
  to_unixtime: 'instant → double',
  with_timezone: 'timestamp text → instant',
  now: ' → timestamp',

  'coalesce greatest least': 'any any... → common',
  nullif: 'any any → 1',
  try: 'any → 1',
  grouping: 'any... → integer',

  sequence: 'step step step? → 1[]',
  cardinality: 'array → integer',
  element_at: 'array integer → element',
  'array_min array_max': 'array → element',
  'array_distinct array_sort': 'array → 1',
  array_join: 'array text → text',
  array_position: 'array any → integer',
  contains: 'array any → boolean',
  filter: 'array any → 1',
  transform: 'array any → 2[]',

  count: 'whatever? → integer',
  count_if: 'boolean → integer',
  'sum avg': 'number → 1',
  'min max': 'whatever → 1',
  'min_by max_by': 'any any → 1',
  'arbitrary any_value first_value last_value': 'any → 1',
  'bool_and bool_or every': 'boolean → boolean',
  'stddev stddev_samp stddev_pop variance var_samp var_pop': 'number → double',
  'covar_pop covar_samp': 'number number → double',
  array_agg: 'any → 1[]',
  listagg: 'text text? → text',
  'row_number rank dense_rank': ' → integer',
  'percent_rank cume_dist': ' → double',
  ntile: 'integer → integer',
  'lag lead': 'any integer? any? → 1',
  nth_value: 'any integer → 1',
};

/** Functions of Athena that also run on DuckDB, and are not known to agree. Any other name is DuckDB's alone. */
export const unprovedFunctions = new Set(
  `approx_distinct approx_percentile array_intersect bar bit_count corr cosh flatten from_base64 from_hex
  geometric_mean histogram json_array json_array_length json_exists json_extract json_object json_value kurtosis map
  map_concat map_entries map_from_entries map_keys map_values reduce regr_intercept regr_slope repeat row sinh skewness
  tanh timezone timezone_hour timezone_minute to_base to_milliseconds typeof url_decode url_encode uuid`.split(/\s+/),
);

const plain = kinds.filter((kind) => !['zoned', 'instant', 'hash'].includes(kind));
const families: Readonly<Record<string, readonly Kind[]>> = {
  any: plain,
  whatever: kinds,
  number: ['integer', 'decimal', 'double'],
  joinable: ['text', 'array'],
  bytes: ['binary', 'hash'],
  moment: ['date', 'timestamp'],
  timed: ['date', 'timestamp', 'time'],
  instant: ['date', 'timestamp', 'instant'],
  day: ['date', 'timestamp', 'zoned'],
  dated: ['date', 'timestamp', 'zoned', 'text'],
  clock: ['date', 'timestamp', 'zoned', 'time'],
  step: ['integer', 'date', 'timestamp', 'interval'],
};

export interface Signature {
  takes(count: number): boolean;
  accepts(type: ValueType, place: number): boolean;
  result(types: readonly ValueType[]): ValueType;
}

function resultOf(name: string, types: readonly ValueType[]): ValueType {
  if (name.endsWith('[]')) return { kind: 'array', element: resultOf(name.slice(0, -2), types) };
  if (name === 'common') return types.reduce((a, b) => commonType(a, b) ?? unknown, unknown);
  if (name === 'element') return types[0]?.element ?? unknown;
  return types[Number(name) - 1] ?? { kind: kinds.find((kind) => kind === name) ?? 'unknown' };
}

function readSignature(text: string): Signature {
  const [list = '', result = ''] = text.split(' → ');
  const parameters = list.split(' ').filter(Boolean);
  const required = parameters.filter((parameter) => !parameter.endsWith('?')).length;
  return {
    takes: (count) => count >= required && (count <= parameters.length || list.endsWith('...')),
    accepts({ kind }, place) {
      const name = (parameters[place] ?? parameters.at(-1) ?? '').replace(/\W+$/, '');
      return kind === 'unknown' || (families[name]?.includes(kind) ?? kind === name);
    },
    result: (types) => resultOf(result, types),
  };
}

export const provedFunctions: ReadonlyMap<string, Signature> = new Map(
  Object.entries(signatures).flatMap(([names, text]) => names.split(' ').map((name) => [name, readSignature(text)])),
);
