import { fromJavaFormat, fromJodaFormat, fromMySqlFormat } from '../../engine/dialect/formats.js';
import { fromJavaPattern } from '../../engine/dialect/patterns.js';
import { argumentsOf, castOf, isCallOf, numberValue, splitAt, stringValue, unwrap } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { textDifference } from './casts.js';
import { provedFunctions, unprovedFunctions } from './signatures.js';
import { type Context, commonType, plainType, unknown, type ValueType } from './types.js';

interface Call {
  readonly node: SqlNode;
  readonly values: readonly SqlNode[];
  readonly types: readonly ValueType[];
}

/** What a signature cannot say of a function. It may give a more exact type for the result. */
type Rule = (call: Call, context: Context) => ValueType | undefined;

const maxSequence = 10_000;
const trailingZeros = 'a rounded decimal keeps its trailing zeros on Athena: cast it to a DECIMAL instead';

/** The type that Athena gives to a choice among these, such as the branches of a CASE. */
export function mixedType(types: readonly ValueType[], node: Pick<SqlNode, 'line'>, context: Context): ValueType {
  return types.reduce((a, b) => {
    const common = commonType(a, b);
    const remedy = [a, b].some(({ kind }) => kind === 'date') ? ", or write DATE '2019-01-01'" : '';
    if (!common) context.fails(node, `Athena does not mix ${a.kind} and ${b.kind} values: cast one of them${remedy}`);
    return common ?? unknown;
  }, unknown);
}

/** Whether a pattern can match an empty text elsewhere than at the start. */
function matchesNothing(pattern: string): boolean {
  if (/^\^[^|]*$/.test(pattern)) return false;
  try {
    return new RegExp(pattern.replace(/\(\?[a-z]+\)/g, '').replace(/\[:\w+:\]|\\p\{\w+\}/g, 'a')).test('');
  } catch {
    return false;
  }
}

const pattern: Rule = ({ node, values: [, second, third] }, { differs }) => {
  const text = stringValue(second);
  if (text === undefined) return void differs(node, 'only a pattern that is a literal is translated for DuckDB');
  const piece = fromJavaPattern(text).differs;
  if (piece) differs(node, `${piece} in a pattern has another meaning on Athena`);
  const replaces = node.name === 'regexp_replace' && third && stringValue(third) !== '';
  if ((replaces || /_all$|_count$|_split$/.test(node.name)) && matchesNothing(text)) {
    differs(node, 'the engines count empty matches differently: use + rather than * in the pattern');
  }
  if (replaces && /\\|\$\D/.test(stringValue(third) ?? '')) {
    differs(node, 'in a replacement, only $1 to $9 are translated for DuckDB, and \\1 is no group on Athena');
  }
};

const dateFormat: Rule = ({ node, values }, { differs }) => {
  const text = stringValue(values[1]);
  const translate = node.name === 'format_datetime' ? fromJodaFormat : fromMySqlFormat;
  if (text === undefined || translate(text) === undefined) {
    differs(node, `the format of ${node.name} must be a literal with only the codes that both engines have`);
  } else if (node.name === 'date_parse' && !text.includes('%Y')) {
    differs(node, 'without %Y in the format, the engines assume different years');
  }
};

const unit: Rule = ({ node, values, types }, { fails }) => {
  const name = stringValue(values[0])?.toLowerCase();
  if (name === undefined || /^(day|week|month|quarter|year)$/.test(name)) return;
  if (!/^(millisecond|second|minute|hour)$/.test(name)) fails(node, `Athena has no unit '${name}'`);
  else if (types.at(-1)?.kind === 'date' && !types.some(({ kind }) => kind === 'timestamp')) {
    fails(node, `a date has no ${name} on Athena: cast it to TIMESTAMP`);
  }
};

/** An integer literal, or a date literal as a number of days. */
function boundOf(node: SqlNode | undefined): number {
  const bare = node && unwrap(node);
  const date = bare && stringValue(bare.kind === 'typed' ? bare.parts[0] : castOf(bare)?.value);
  return numberValue(node) ?? Date.parse(date ?? '') / 86_400_000;
}

const sequence: Rule = ({ node, values: [low, high, third], types }, { differs, fails }) => {
  const step = third && unwrap(third);
  if (types[2]?.kind === 'interval' && step?.kind !== 'interval')
    differs(node, 'write the step as an INTERVAL literal');
  const size = step ? (numberValue(step) ?? (step.name === 'day' && Number(stringValue(step.parts[0])))) : 1;
  if (size && Math.abs((boundOf(high) - boundOf(low)) / size) >= maxSequence) {
    fails(node, 'a sequence has at most 10,000 items on Athena: cross join two shorter ones');
  }
};

function isNeverNull(node: SqlNode | undefined): boolean {
  const bare = node && unwrap(node);
  if (bare && isCallOf(bare, 'coalesce')) return bare.parts.some(isNeverNull);
  return (
    bare?.kind === 'string' ||
    bare?.kind === 'array' ||
    bare?.kind === 'number' ||
    (bare?.kind === 'call' && isNeverNull(castOf(bare)?.value))
  );
}

const offset: Rule = ({ node, types: [value = unknown, , fallback = unknown] }, context) => {
  if (value.kind !== 'unknown' && mixedType([value, fallback], node, context).kind !== value.kind) {
    context.differs(node, `DuckDB casts the default of ${node.name} to the type of its value: cast the value`);
  }
};

const mixed: Rule = ({ node, types }, context) => void mixedType(types, node, context);

const rules = new Map<string, Rule>(
  Object.entries({
    ...{ regexp_like: pattern, regexp_replace: pattern, regexp_extract: pattern, regexp_extract_all: pattern },
    ...{ regexp_count: pattern, regexp_split: pattern, date_add: unit, date_diff: unit, date_trunc: unit, sequence },
    ...{ date_format: dateFormat, date_parse: dateFormat, format_datetime: dateFormat },
    ...{ coalesce: mixed, nullif: mixed, greatest: mixed, least: mixed, lag: offset, lead: offset },
    avg({ node, types: [type] }, { differs }) {
      if (type?.kind !== 'decimal') return { kind: 'double' };
      differs(
        node,
        'the avg of a decimal is rounded to its scale on Athena, and not on DuckDB: cast it to DOUBLE first',
      );
      return unknown;
    },
    // It is not translated, because pipelines build keys and pseudonyms on DuckDB's way of skipping NULL.
    concat({ node, values }, { differs }) {
      if (!values.every(isNeverNull))
        differs(node, 'concat gives NULL for a NULL on Athena, and skips it on DuckDB: use ||, or concat_ws');
    },
    sum: ({ types: [type] }) => (type?.kind === 'decimal' ? { ...type, digits: 38 } : type),
    round: ({ types: [type, digits] }) =>
      type?.kind === 'decimal' ? { ...type, asText: digits && trailingZeros } : type,
    format({ node, values: [first, ...values], types }, { differs }) {
      const text = stringValue(first) ?? '';
      if (!fromJavaFormat(text, values.map(String))) {
        differs(node, 'the pattern of format must be a literal with only %s, %d and %f');
      }
      const codes = text.replaceAll('%%', '').match(/%[^a-z]*[a-z]/gi) ?? [];
      codes.forEach((code, at) => {
        const type = types[at + 1] ?? unknown;
        const wanted = code.endsWith('d') ? ['integer'] : ['double', 'decimal'];
        const fits = code.endsWith('s') ? !textDifference(type) : [...wanted, 'unknown'].includes(type.kind);
        if (!fits) differs(node, `the engines format this ${type.kind} differently with ${code}`);
      });
    },
    truncate({ node, types: [type] }, { differs }) {
      if (type?.kind === 'integer') differs(node, 'truncate makes a decimal of an integer on Athena: leave it out');
    },
    replace({ node, values }, { differs }) {
      if (stringValue(values[1]) === '')
        differs(node, 'Athena finds an empty text between all characters, and DuckDB nowhere');
    },
    split_part({ node, values }, { fails }) {
      if ((numberValue(values[2]) ?? 1) < 1)
        fails(node, 'Athena counts parts from 1: use element_at(split(…), -1) for the last');
    },
    array_join({ node, types: [array] }, { differs }) {
      const difference = textDifference(array?.element ?? unknown);
      if (difference) differs(node, difference);
    },
  } satisfies Record<string, Rule>),
);

const extractFields = new Set(
  'year quarter month week day day_of_month day_of_week dow day_of_year doy year_of_week yow hour minute second'.split(
    ' ',
  ),
);

/** The forms of a call that are syntax of their own. Undefined for any other call. */
function checkSyntax(node: SqlNode, context: Context): ValueType | undefined {
  const [first, second, third] = node.parts;
  if (node.name === 'extract' && first && third) {
    const type = context.typeOf(third);
    if (!extractFields.has(first.name)) context.fails(node, `Athena cannot extract ${first.name.toUpperCase()}`);
    if (type.kind === 'instant') plainType(type, node, context);
    if (type.kind === 'interval') context.differs(node, 'the engines split an interval differently: use date_diff');
    return { kind: 'integer' };
  }
  const isPosition = node.name === 'position' && !second;
  if (!isPosition && !(node.name === 'trim' && node.parts.some((part) => isKeyword(part, 'from')))) return undefined;
  for (const part of node.parts) context.typeOf(part);
  return { kind: isPosition ? 'integer' : 'text' };
}

/** The arguments without an aggregate's DISTINCT and ORDER BY, which are checked here. */
function plainArguments(node: SqlNode, context: Context): SqlNode[] {
  const [listed = [], order = []] = splitAt(node.parts, 'order');
  for (const part of order) context.typeOf(part);
  const parts = listed.filter((part) => !isKeyword(part, 'distinct', 'all'));
  return argumentsOf({ ...node, parts }) ?? parts.filter(({ kind }) => kind !== 'keyword');
}

/** The first 19 characters of a timestamp as text, and a hash inside to_hex, are the same on both engines. */
function argumentType({ name }: SqlNode, value: SqlNode, values: readonly SqlNode[], context: Context): ValueType {
  const cast = name.startsWith('substr') ? castOf(unwrap(value)) : undefined;
  const last = (numberValue(values[1]) ?? Number.NaN) + (numberValue(values[2]) ?? Number.NaN) - 1;
  if (cast?.type === 'varchar' && last <= 19 && context.typeOf(cast.value).kind === 'timestamp')
    return { kind: 'text' };
  const type = context.typeOf(value);
  return type.kind === 'hash' && !isCallOf(value, 'md5', 'sha1', 'sha256') ? plainType(type, value, context) : type;
}

export function checkCall(node: SqlNode, context: Context): ValueType {
  const special = checkSyntax(node, context);
  if (special) return special;
  const values = plainArguments(node, context);
  const types = values.map((value) => argumentType(node, value, values, context));
  const signature = provedFunctions.get(node.name);
  const shown = `${node.name}(${types.map(({ kind }) => (kind === 'unknown' ? '…' : kind)).join(', ')})`;
  if (!signature && !unprovedFunctions.has(node.name)) {
    context.fails(node, `Athena has no function ${node.name}`);
    return unknown;
  }
  const misfit = signature && types.find((type, place) => !signature.accepts(type, place));
  if (
    !signature?.takes(types.length) ||
    (misfit && ['array', 'interval', 'time', 'timestamp', 'binary'].includes(misfit.kind))
  ) {
    context.differs(node, `${shown} has not been shown to give Athena's answer`);
    return unknown;
  }
  if (misfit) {
    if (plainType(misfit, node, context) === misfit) context.fails(node, `Athena has no ${shown}: cast the argument`);
    return unknown;
  }
  return rules.get(node.name)?.({ node, values, types }, context) ?? signature.result(types);
}
