import { join } from 'node:path';
import pLimit from 'p-limit';
import { parquetFiles, type Session } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { attachPaths, castColumns } from '../engine/views.js';
import { type StreamPlace, totalKey } from '../lake/streams/folders.js';
import { type Head, shapeOf } from '../lake/streams/head.js';
import { storeFile } from '../lake/versions.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import { identifier, identifiers } from '../pipeline/quote.js';
import { fetchIfIntact, fetchIntact } from './rows.js';

/** Local files of the rows that a commit adds to the table, and of those that it deletes. */
export interface RowChanges {
  readonly added?: readonly string[];
  readonly deleted?: readonly string[];
}

/** Distinguishes a group that has lost all its rows from one that adds up to 0. */
const rowCount = { name: '_rows', type: 'bigint', description: '' };

export const totalShapes = ({ stream }: StreamPlace): Head['totals'] =>
  stream.totals.map((total) => ({ ...shapeOf(total), sql: total.sql }));

function combined(total: GoldTable, terms: readonly string[]): string {
  const columns = [...total.columns, rowCount];
  const values = columns.map(({ name }) =>
    total.key.includes(name) ? identifier(name) : `sum(_sign * ${identifier(name)}) AS ${identifier(name)}`,
  );
  const grouping = `GROUP BY ${identifiers(total.key)} HAVING sum(_sign * term._rows) > 0 ORDER BY ${identifiers(total.key)}`;
  const sql = `SELECT ${values.join(', ')} FROM (${terms.join(' UNION ALL BY NAME ')}) AS term`;
  return castColumns(columns, total.key.length > 0 ? `${sql} ${grouping}` : sql);
}

/**
 * Writes each total's next version: its last one, plus the added rows, minus the deleted ones. A total whose last version
 * is damaged, or absent from `head.totalFiles`, starts from all of `head.files` instead.
 */
export async function writeTotals(
  session: Session,
  place: StreamPlace,
  commit: number,
  head: Pick<Head, 'files' | 'totalFiles' | 'totalsVersion'>,
  { added = [], deleted = [] }: RowChanges = {},
): Promise<Pick<Head, 'totals' | 'totalFiles' | 'totalsVersion'>> {
  const { lake, stream } = place;
  const attach = (name: string, paths: readonly string[]): Promise<void> =>
    attachPaths(session, { ...shapeOf(stream.model), name, layer: 'gold', files: [] }, paths);
  const totalFiles: Head['totalFiles'] = {};
  let allRows: Promise<void> | undefined;
  if (added.length > 0) await attach('_added', added);
  if (deleted.length > 0) await attach('_deleted', deleted);
  for (const total of stream.totals) {
    const totalOf = (rows: string): string => `(WITH ${identifier(stream.name)} AS (FROM ${rows}) ${total.sql})`;
    const last = head.totalFiles[total.name];
    const lastPath = last && (await fetchIfIntact(place, last, session.scratch));
    if (!lastPath) {
      allRows ??= pLimit(8)
        .map(head.files, (file) => fetchIntact(place, file, session.scratch))
        .then((paths) => attach('_all', paths));
      await allRows;
    }
    const terms = [
      `SELECT *, 1 AS _sign FROM ${lastPath ? parquetFiles([lastPath]) : totalOf('_all')}`,
      ...(added.length > 0 ? [`SELECT *, 1 AS _sign FROM ${totalOf('_added')}`] : []),
      ...(deleted.length > 0 ? [`SELECT *, -1 AS _sign FROM ${totalOf('_deleted')}`] : []),
    ];
    const path = join(session.scratch, `${total.name}.parquet`);
    await writeParquet(session, combined(total, terms), path);
    totalFiles[total.name] = {
      ...(await storeFile(lake.gold, totalKey(place, total.name, commit), path)),
      partition: {},
    };
  }
  return { totals: totalShapes(place), totalFiles, totalsVersion: head.totalsVersion + 1 };
}
