import { literal } from '../../pipeline/quote.js';
import { castOf, isCallOf, isWholeDays, stringValue, unwrap, zoneChangeOf } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { rewriteFunction } from './functions.js';
import type { Writer } from './writer.js';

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

/** `try` of a cast is TRY_CAST, which refuses the texts that only DuckDB can read. */
function rewriteTry({ parts: [value] }: SqlNode, write: Writer): string | undefined {
  if (!value) return undefined;
  const inner = unwrap(value);
  const [text] = isCallOf(inner, 'date') ? inner.parts : [];
  const cast = text
    ? write.macro('try_cast_date', text)
    : isCallOf(inner, 'cast') && rewriteCast({ ...inner, name: 'try_cast' }, write);
  return cast ? `try(${cast})` : undefined;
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
  if (node.name === 'cast' || node.name === 'try_cast') return rewriteCast(node, write);
  if (node.name === 'try') return rewriteTry(node, write);
  return node.name === 'at_timezone' ? rewriteZoneChange(node, write) : rewriteFunction(node, write);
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
  if (isWholeDays(right)) return write.macro(node.name === '+' ? 'plus_days' : 'minus_days', left, right);
  return node.name === '+' && isWholeDays(left) ? write.macro('days_plus', left, right) : undefined;
}

/** Undefined when DuckDB reads the node as Athena does. */
export function rewrite(node: SqlNode, write: Writer): string | undefined {
  if (node.kind === 'call') return rewriteCall(node, write);
  if (node.kind === 'aggregate') return rewriteAggregate(node, write);
  if (node.kind === 'operator') return rewriteOperator(node, write);
  const text = node.kind === 'typed' ? stringValue(node.parts[0]) : undefined;
  if (text === undefined) return undefined;
  if (node.name === 'x') return `unhex(${literal(text.replace(/\s/g, ''))})`;
  return node.name === 'decimal' && /^-?\d+\.\d+$/.test(text) ? `(${text})` : undefined;
}
