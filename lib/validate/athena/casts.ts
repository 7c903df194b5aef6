import { castableText } from '../../engine/dialect/macros.js';
import { castOf, stringValue, unwrap } from '../../pipeline/sql/nodes.js';
import type { SqlNode } from '../../pipeline/sql/tree.js';
import { type Context, type Kind, plainType, unknown, type ValueType } from './types.js';

const provedTypes = new Map<string, Kind>(
  Object.entries({
    tinyint: 'integer',
    smallint: 'integer',
    int: 'integer',
    integer: 'integer',
    bigint: 'integer',
    double: 'double',
    'double precision': 'double',
    decimal: 'decimal',
    varchar: 'text',
    boolean: 'boolean',
    date: 'date',
    timestamp: 'timestamp',
    time: 'time',
  } as const),
);
/** Types that both engines have, and that are not known to agree. */
const unprovedTypes = /^(real|char|character|varbinary|json|uuid|timestamp|time|interval|array|map|row)/;

/** Why a value of this type is written differently as text. */
export function textDifference({ kind, asText }: ValueType): string | undefined {
  if (kind === 'double') return 'Athena writes a double as 1.5E0, and DuckDB as 1.5: cast it to a DECIMAL first';
  if (kind === 'timestamp' || kind === 'time')
    return `Athena writes a ${kind} with its milliseconds, and DuckDB without: use date_format`;
  if (kind === 'interval' || kind === 'array' || kind === 'binary') return `the engines write this ${kind} differently`;
  return asText;
}

/** Checks a cast that is written out, or one to a column's declared type. */
export function checkConversion(from: ValueType, to: Kind, place: Pick<SqlNode, 'line'>, context: Context): void {
  if (from.kind === 'zoned' && (to === 'date' || to === 'timestamp' || to === 'time')) return;
  const difference = to === 'text' && textDifference(from);
  if (difference) context.differs(place, difference);
  plainType(from, place, context);
}

/** Checks the text of a literal such as `DATE '2019-01-01'`, or of a cast of a string. */
function checkText(text: string, kind: Kind, node: SqlNode, context: Context): void {
  const pattern = new Map(Object.entries(castableText)).get(kind);
  if (node.name !== 'try_cast' && pattern && !new RegExp(`^(${pattern})$`).test(text)) {
    context.fails(node, `Athena cannot read '${text}' as ${kind.toUpperCase()}`);
  }
  if (kind !== 'timestamp' && kind !== 'time') return;
  if (/\.\d{4}/.test(text)) context.differs(node, "Athena's times stop at milliseconds");
  if (node.kind === 'typed' && /:.*[^\d:. ]/.test(text.replace(/ UTC$/, ''))) {
    context.differs(node, 'DuckDB forgets the zone of a literal: write it in UTC, then use AT TIME ZONE');
  }
}

function kindNamed(type: string, node: SqlNode, context: Context): Kind {
  const kind = provedTypes.get(type);
  const name = type.toUpperCase();
  if (kind) return kind;
  if (unprovedTypes.test(type)) context.differs(node, `the type ${name} has not been shown to give Athena's answers`);
  else context.fails(node, `Athena has no type ${name}: write VARCHAR, INTEGER, BIGINT, DOUBLE or DECIMAL(p, s)`);
  return 'unknown';
}

export function checkTypedLiteral(node: SqlNode, context: Context): ValueType {
  if (node.name === 'x') return { kind: 'binary' };
  const kind = kindNamed(node.name, node, context);
  checkText(stringValue(node.parts[0]) ?? '', kind, node, context);
  return { kind };
}

/** A column of text may hold dates that only DuckDB reads, such as 2019/06/04 or 2019-06-04 10:20. */
export function checkDateFromText(value: SqlNode, from: ValueType, context: Context): void {
  if (from.kind === 'text' && unwrap(value).kind === 'name' && !context.tried) {
    context.fails(
      value,
      'Athena casts only yyyy-MM-dd to a date, and DuckDB other texts too: use TRY_CAST or date_parse',
    );
  }
}

export function checkCast(node: SqlNode, context: Context): ValueType {
  const cast = castOf(node);
  if (!cast) return unknown;
  const [from, kind] = [context.typeOf(cast.value), kindNamed(cast.type, node, context)];
  const [size, scale] = cast.sizes;
  checkConversion(from, kind, node, context);
  const text = stringValue(cast.value);
  if (text !== undefined) checkText(text, kind, node, context);
  if (kind === 'date' && node.name === 'cast') checkDateFromText(cast.value, from, context);
  if (kind === 'decimal' && size === undefined) {
    context.differs(node, 'a plain DECIMAL has no fraction on Athena, and three digits on DuckDB: write DECIMAL(p, s)');
  }
  if (kind === 'text' && size !== undefined && size < 20 && !['text', 'unknown'].includes(from.kind)) {
    context.fails(node, `Athena fails on a value that is too long for VARCHAR(${size}): leave out the length`);
  }
  if (kind !== 'decimal') return { kind };
  return {
    kind,
    digits: size,
    asText: size === scale ? 'DuckDB writes 0.5 as .5 in this DECIMAL: allow a digit before the point' : undefined,
  };
}
