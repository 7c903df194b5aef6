import { identifier, literal } from '../../pipeline/quote.js';
import type { HistoryShape } from '../../pipeline/schema/history.js';

/** Its length comes first, so no delimiter inside a value can make two lists look alike. NULL stays NULL. */
function measured(column: string): string {
  const text = `CAST(${identifier(column)} AS VARCHAR)`;
  return `length(${text}) || ':' || ${text}`;
}

const hashOf = (terms: readonly string[]): string => `left(sha256(concat(${terms.join(', ')})), 32)`;

/**
 * The SQL of each generated hash, over the row's other columns. A key goes by position, so that a link may name it
 * otherwise than its hub. A hashdiff goes by name and skips NULLs, so that moving or adding a column leaves it true.
 */
export function hashExpressions({ hashes, generated }: HistoryShape): Record<string, string> {
  const named = (column: string): string => `${literal(`${column}=`)} || ${measured(column)}`;
  return Object.fromEntries(
    Object.entries(hashes).map(([name, columns]) => [
      name,
      hashOf(name === generated.hashdiff ? columns.toSorted().map(named) : columns.map(measured)),
    ]),
  );
}

/** A query's rows, with every hash that depends on a changed column computed again. */
export function withHashesRemade(shape: HistoryShape, changed: readonly string[], sql: string): string {
  const remade = Object.entries(hashExpressions(shape))
    .filter(([name]) => shape.hashes[name]?.some((column) => changed.includes(column)))
    .map(([name, hash]) => `${hash} AS ${identifier(name)}`);
  return remade.length > 0 ? `SELECT * REPLACE (${remade.join(', ')}) FROM (${sql})` : sql;
}
