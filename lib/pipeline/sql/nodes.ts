// Questions about the nodes that tree.ts gives.
import { isKeyword, type SqlNode } from './tree.js';

/** The runs of nodes between these keywords. */
export function splitAt(nodes: readonly SqlNode[], ...keywords: string[]): SqlNode[][] {
  const runs: SqlNode[][] = [[]];
  for (const node of nodes) {
    if (isKeyword(node, ...keywords)) runs.push([]);
    else runs.at(-1)?.push(node);
  }
  return runs;
}

/** Without the parentheses around it, such as those that a macro adds. */
export function unwrap(node: SqlNode): SqlNode {
  const [only, second] = node.parts;
  return node.kind === 'group' && only && !second ? unwrap(only) : node;
}

export function stringValue(node: SqlNode | undefined): string | undefined {
  const bare = node && unwrap(node);
  return bare?.kind === 'string' ? bare.name : undefined;
}

export function numberValue(node: SqlNode | undefined): number | undefined {
  const bare = node && unwrap(node);
  if (bare?.kind === 'number') return Number(bare.name);
  const negated = bare?.kind === 'operator' && bare.name === '-' && bare.parts.length === 1;
  const value = negated ? numberValue(bare.parts[0]) : undefined;
  return value === undefined ? undefined : -value;
}

export function isCallOf(node: SqlNode | undefined, ...names: string[]): boolean {
  const bare = node && unwrap(node);
  return bare?.kind === 'call' && names.includes(bare.name);
}

/** A call's arguments, or undefined when one of them is more than an expression, as in `count(DISTINCT x)`. */
export function argumentsOf(call: SqlNode): SqlNode[] | undefined {
  if (call.parts.length === 0) return [];
  const runs = splitAt(call.parts, ',', ...(call.name === 'substring' ? ['from', 'for'] : []));
  // DuckDB's substring(x FOR 2) has no start.
  if (runs.length === 2 && isKeyword(call.parts[1], 'for')) return undefined;
  return runs.every((run) => run.length === 1) ? runs.flat() : undefined;
}

/** The two sides of `CAST(value AS type)`. `type` is in lower case, and `sizes` are the numbers in its parentheses. */
export function castOf(call: SqlNode): { value: SqlNode; type: string; sizes: number[] } | undefined {
  const [value, as, ...type] = call.parts;
  if (!isCallOf(call, 'cast', 'try_cast') || !value || !isKeyword(as, 'as')) return undefined;
  const sizes = type[0]?.parts.flatMap((part) => numberValue(part) ?? []) ?? [];
  return { value, type: type.map(({ name }) => name).join(' '), sizes };
}

/** `value AT TIME ZONE zone`, also when it is written `at_timezone(value, zone)`. */
export function zoneChangeOf(node: SqlNode): { value: SqlNode; zone: SqlNode } | undefined {
  const bare = unwrap(node);
  const isOperator = bare.kind === 'operator' && bare.name === 'at time zone';
  const [value, zone] = isOperator ? bare.parts : (isCallOf(bare, 'at_timezone') && argumentsOf(bare)) || [];
  return value && zone && { value, zone };
}

/** `INTERVAL '3' DAY`, `MONTH` or `YEAR`, or a multiple of one. On Athena, a date plus such an interval is a date. */
export function isWholeDays(node: SqlNode): boolean {
  const { kind, name, parts } = unwrap(node);
  if (kind === 'operator') return (name === '*' || parts.length === 1) && parts.some(isWholeDays);
  return kind === 'interval' && /^(day|month|year)$/.test(name) && stringValue(parts[0]) !== undefined;
}

/** The keywords that start a clause of a SELECT. */
export const clauseKeywords = 'select from where group having window qualify order limit offset fetch'.split(' ');
export const setOperators = ['union', 'intersect', 'except'];
