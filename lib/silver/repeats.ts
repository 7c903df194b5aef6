// Finds the rows that repeat an earlier row of the table, or its key, in whichever part that row is.
import { parquetFiles, type Session } from '../engine/duckdb.js';
import type { Part } from '../lake/manifest.js';
import { findDamage } from '../lake/storage/damage.js';
import { fetchFiles } from '../lake/versions.js';
import { identifier } from '../pipeline/quote.js';
import type { Batch } from './batches.js';
import { identityOf, rankAmong, sourceDigests, storedColumns, suspectRows } from './duplicates.js';
import { attachBronze, partIndex } from './reading.js';
import type { SilverTask } from './task.js';

/** A silver part, and what it is made from. */
export interface BuiltBatch extends Batch {
  readonly part: Part;
}

/** The rows of local silver files, with `_part`, their file's index, and `_row`, their place in it. */
export function numberedRows({ table }: SilverTask, paths: readonly string[]): string {
  // The columns are renamed on the way, since one of them could be called file_index.
  const aliases = table.columns.map((_, index) => `_${index}`);
  const columns = table.columns.map(({ name }, index) => `_${index} AS ${identifier(name)}`);
  return `(SELECT ${columns.join(', ')}, file_index AS _part, file_row_number AS _row
    FROM ${parquetFiles(paths)} AS stored(${aliases.join(', ')}))`;
}

/** Fills `suspected` from the parts' files, which it fetches. Returns the indexes of the parts that have a suspect. */
export async function suspectAcrossParts(session: Session, task: SilverTask, parts: readonly Part[]) {
  const { build, table } = task;
  // A part is one file, so a file's index is its part's.
  const files = parts.flatMap((part) => part.files);
  const paths = await fetchFiles(build.lake, { layer: 'silver', files }, session.scratch);
  if (!(await suspectRows(session, table, numberedRows(task, paths)))) return { paths, indexes: [] };
  if (table.comparesSource) {
    // Equal rows within one part have been compared already, and differ in the source.
    await session.run(`DELETE FROM suspected WHERE hash(${identityOf(table)}) IN (
      SELECT hash(${identityOf(table)}) FROM suspected GROUP BY ALL HAVING min(_part) = max(_part))`);
  }
  const found = await session.rows('SELECT DISTINCT _part FROM suspected ORDER BY _part');
  return { paths, indexes: found.map(({ _part }) => Number(_part)) };
}

/** A part's source lines are in the bronze zone, so they expire with it. */
export async function hasLines({ build }: SilverTask, { lines }: Part): Promise<boolean> {
  return lines !== undefined && (await findDamage(build.lake.bronze, [{ key: lines }])).length === 0;
}

/** Fills `located`: for each suspect, its source line, its warnings and, if it counts, the digest of its source row. */
async function locate(session: Session, task: SilverTask, batches: ReadonlyMap<number, BuiltBatch>): Promise<void> {
  const { build, table } = task;
  let statement = 'CREATE TEMP TABLE located AS';
  for (const [index, { part, bronze }] of batches) {
    const path = await build.lake.bronze.fetch(part.lines ?? '', session.scratch);
    let rows = `SELECT ${index} AS _part, file_row_number AS _row, * FROM ${parquetFiles([path])}
      WHERE file_row_number IN (SELECT _row FROM suspected WHERE _part = ${index})`;
    if (table.comparesSource) {
      await attachBronze(session, build, table.source, ...bronze);
      const digests = await sourceDigests(session, 'SELECT _line FROM lines');
      rows = `WITH lines AS (${rows}) FROM lines JOIN (${digests}) USING (_line)`;
    }
    await session.run(`${statement} ${rows}`);
    statement = 'INSERT INTO located';
  }
}

/**
 * Fills `repeats` with the suspects that must go: `located`'s columns; `_conflict`, true for a row that shares its key
 * with an earlier one and equals none; and `_in_file`, true when such an earlier row is in the row's own file.
 * `batches` are those with suspects, by index.
 */
export async function findRepeats(session: Session, task: SilverTask, batches: ReadonlyMap<number, BuiltBatch>) {
  const { table } = task;
  await locate(session, task, batches);
  const rank = (columns: string): string => rankAmong(table, columns, '_part, _line');
  await session.run(`CREATE TEMP TABLE repeats AS
    SELECT located.*, ${rank(storedColumns(table))} = 1 AS _conflict,
      ${rank(`${identityOf(table)}, _part, ${partIndex}`)} > 1 AS _in_file
    FROM suspected JOIN located USING (_part, _row) QUALIFY ${rank(identityOf(table))} > 1`);
}
