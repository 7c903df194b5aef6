// SQL that says whose a row is. Its conditions read rows that `withFlags` has prepared.
import { byPrecedence, type IdColumn, type Ownership } from '../pipeline/ownership.js';
import { identifier, literal } from '../pipeline/quote.js';

export const anyOf = (tests: readonly string[]): string => `((${[...tests, 'false'].join(' OR ')}) IS TRUE)`;

export const isIn = (table: string, { name }: IdColumn): string => `(${identifier(name)} IN (SELECT id FROM ${table}))`;

export const isListed = ({ name }: IdColumn): string => identifier(`_listed_${name}`);

/** Whether the column has a value that leads to a person. */
const leadsToPerson = ({ name }: IdColumn): string => identifier(`_leads_${name}`);

/** A relation whose id columns are 128-bit pseudonyms, with two flags for each. Every look-up is a join, so it is done once. */
export function withFlags(relation: string, columns: readonly IdColumn[]): string {
  const flags = columns.flatMap((column) => [
    `${isIn('listed', column)} AS ${isListed(column)}`,
    `${identifier(column.name)} IS NOT NULL ${column.isPerson ? '' : `AND NOT ${isIn('ownerless', column)}`} AS ${leadsToPerson(column)}`,
  ]);
  return `(SELECT ${['*', ...flags]} FROM ${relation})`;
}

export const anyListed = (columns: readonly IdColumn[]): string => anyOf(columns.map(isListed));

/**
 * True when the row belongs to listed people alone, false when it belongs to someone else or is shared with them, and
 * NULL when it is nobody's. The first group of columns that has a value decides.
 */
export function belongsToListed(groups: readonly (readonly IdColumn[])[]): string {
  const cases = groups
    .filter((group) => group.length > 0)
    .map((group) => {
      const others = group.map((column) => `${leadsToPerson(column)} AND NOT ${isListed(column)}`);
      return `WHEN ${anyOf(group.map(leadsToPerson))} THEN NOT ${anyOf(others)}`;
    });
  return cases.length > 0 ? `(CASE ${cases.join(' ')} END)` : 'CAST(NULL AS BOOLEAN)';
}

/** `belongsToListed` for a row of the source. Its own key does not decide, since that is what is being found out. */
export function sourceRowBelongs({ columns, defines, identity }: Ownership): string {
  return belongsToListed([...byPrecedence(columns, defines), defines.filter((column) => column !== identity)]);
}

/**
 * The names of the columns that hold a number of the wrong side: a listed person's in someone else's row, which an
 * erasure takes out, or someone else's in a listed person's row, which an export leaves out.
 */
export function maskedColumns(columns: readonly IdColumn[], isOwn: string): string {
  const names = columns
    .filter(({ isPerson }) => isPerson)
    .map((column) => `CASE WHEN ${isListed(column)} <> ${isOwn} THEN ${literal(column.name)} END`);
  return `[name FOR name IN CAST([${names.join(', ')}] AS VARCHAR[]) IF name IS NOT NULL]`;
}
