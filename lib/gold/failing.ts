// Counts, on DuckDB, the rows that fail a model's checks.
import { forDuckDb } from '../engine/dialect.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { attachPaths, attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import type { TableCheck } from '../pipeline/pipeline.js';
import { identifier, identifiers } from '../pipeline/quote.js';
import { partitionFolder } from './layout.js';

/** Rows that are checked together: one partition, or the whole table. */
export interface Slice {
  readonly folder: string;
  readonly files: readonly DataFile[];
}

/** A check, with the run's parameters in its SQL, and the slices to run it on. */
export interface Question {
  readonly check: TableCheck;
  readonly slices: readonly Slice[];
}

async function countAll(session: Session, table: Manifest, { sql, unique }: TableCheck): Promise<number> {
  // Hashes are cheaper to count than keys, and when they all differ so do the keys.
  const repeats =
    unique && `SELECT count(*) - count(DISTINCT hash(${identifiers(unique)})) FROM ${identifier(table.name)}`;
  return repeats && (await session.count(repeats)) === 0 ? 0 : session.count(forDuckDb(sql));
}

async function countBySlice(session: Session, table: Manifest, { check, slices }: Question): Promise<number[]> {
  const failing = await countAll(session, table, check);
  if (failing === 0 || slices.length === 1 || !('sql' in check.failingRows)) return slices.map(() => failing);
  const groups = await session.rows(`SELECT ${partitionFolder(table.partitions)} AS _folder, _failing FROM (
    SELECT ${identifiers(table.partitions)}, count(*) AS _failing FROM (${forDuckDb(check.failingRows.sql)}\n) GROUP BY ALL)`);
  const counts = new Map(groups.map(({ _folder, _failing }) => [_folder, Number(_failing)]));
  const found = slices.map(({ folder }) => counts.get(folder) ?? 0);
  if (found.reduce((sum, count) => sum + count, 0) !== failing)
    throw new Error(`The partitions of ${table.name} do not account for the rows that fail ${check.name}.`);
  return found;
}

/** How many rows fail in each slice of each question, in order. `others` are the other tables that the checks read. */
export function countFailing(
  lake: Lake,
  table: Manifest,
  others: readonly Manifest[],
  questions: readonly Question[],
): Promise<number[]> {
  return withSession(async (session) => {
    for (const other of others) await attachTable(session, lake, other);
    const files = [...new Set(questions.flatMap(({ slices }) => slices.flatMap((slice) => slice.files)))];
    const paths = await fetchFiles(lake, { layer: table.layer, files }, session.scratch);
    const pathOf = new Map(files.map((file, index) => [file, paths[index]]));
    const counts: number[] = [];
    let attached: string | undefined;
    for (const question of questions) {
      const own = question.slices.flatMap((slice) => slice.files.flatMap((file) => pathOf.get(file) ?? []));
      if (attached !== own.join()) await attachPaths(session, table, own);
      attached = own.join();
      counts.push(...(await countBySlice(session, table, question)));
    }
    return counts;
  });
}
