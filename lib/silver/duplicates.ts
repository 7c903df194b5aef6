// What makes two rows the same, within a part and across parts. Hashes find the few suspects, and values then decide.
import type { Session } from '../engine/duckdb.js';
import type { SilverTable } from '../pipeline/pipeline.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import type { SilverTask } from './task.js';

export const storedColumns = ({ columns }: SilverTable): string => identifiers(columns.map(({ name }) => name));

/** The columns on which no two rows of the table may agree. */
export const identityColumns = ({ key, columns }: SilverTable): readonly string[] =>
  key.length > 0 ? key : columns.map(({ name }) => name);

export const identityOf = (table: SilverTable): string => identifiers(identityColumns(table));

/**
 * Fills the table `suspected` with the rows that may share their identity with another. Returns whether there is any.
 * In a relation that is sorted by the identity's hash, comparing neighbours finds them at less cost than grouping.
 */
export async function suspectRows(session: Session, table: SilverTable, relation: string, isSorted = false) {
  if (table.duplicates === 'keep') return false;
  const hash = `hash(${identityOf(table)})`;
  const repeated = isSorted ? 'QUALIFY _hash = lag(_hash) OVER ()' : 'GROUP BY _hash HAVING count(*) > 1';
  await session.run(
    `CREATE TEMP TABLE suspects AS SELECT _hash FROM (SELECT ${hash} AS _hash FROM ${relation}) ${repeated}`,
  );
  if ((await session.count('SELECT count(*) FROM suspects')) === 0) return false;
  await session.run(`CREATE TEMP TABLE suspected AS FROM ${relation} WHERE ${hash} IN (FROM suspects)`);
  return true;
}

/**
 * A query of `_line` and `_source`, a digest of everything that the source gave, for the rows of `bronze` at these
 * lines. It is never stored, since an unkeyed digest would let anyone test a guess at a dropped value.
 */
export async function sourceDigests(session: Session, lines: string): Promise<string> {
  const described = await session.rows('DESCRIBE SELECT * EXCLUDE (_line) FROM bronze');
  // Files may order their columns differently, and a column that one of them lacks counts as empty.
  const names = described.map(({ column_name }) => String(column_name)).sort();
  const fields = names.map(
    (name) => `${literal(`${name}:`)} || strlen(${identifier(name)}) || ':' || ${identifier(name)}`,
  );
  return `SELECT _line, md5_number(concat(${fields.join(', ')})) AS _source FROM bronze WHERE _line IN (${lines})`;
}

/** A row's rank, in the source's order, among the rows that agree on these columns and, if it counts, on `_source`. */
export function rankAmong(table: SilverTable, columns: string, order: string): string {
  return `row_number() OVER (PARTITION BY ${columns}${table.comparesSource ? ', _source' : ''} ORDER BY ${order})`;
}

/**
 * Deletes from `checked` the kept rows that equal an earlier one. Different rows that share a key stay for now: which of
 * them is first can only be told from the whole table.
 */
export async function removeDuplicates(
  session: Session,
  { table, shuffled }: SilverTask,
): Promise<{ duplicates: number; repeatsKey: boolean }> {
  if (!(await suspectRows(session, table, 'kept', shuffled))) return { duplicates: 0, repeatsKey: false };
  const compared = table.comparesSource
    ? `suspected JOIN (${await sourceDigests(session, 'SELECT _line FROM suspected')}) USING (_line)`
    : 'suspected';
  const duplicates = await session.run(`DELETE FROM checked WHERE _line IN (
    SELECT _line FROM ${compared} QUALIFY ${rankAmong(table, storedColumns(table), '_line')} > 1)`);
  const repeats = `SELECT count(*) - count(DISTINCT (${identityOf(table)})) FROM suspected`;
  return { duplicates, repeatsKey: table.key.length > 0 && (await session.count(repeats)) > duplicates };
}
