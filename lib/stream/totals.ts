import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { parquetFiles, withSession } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { attachTable, castColumns, type StoredTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { DataFile } from '../lake/manifest.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import { identifier, identifiers } from '../pipeline/quote.js';
import { editionKey } from './folders.js';
import { type Head, type StreamPlace, shapeOf } from './ledger.js';

/** Files of the stream's rows, to count for or against. */
export interface Share {
  readonly lake: Lake;
  readonly files: readonly DataFile[];
  readonly sign: 1 | -1;
}

/** Tells a group that has lost all its rows from one that adds up to 0. */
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

/** Writes the totals' next edition: the last one, unless `afresh`, with these shares. It reads no other row. */
export function writeEdition(
  place: StreamPlace,
  head: Head,
  shares: readonly Share[],
  afresh: boolean,
): Promise<Pick<Head, 'edition' | 'editionBytes'>> {
  const { lake, stream } = place;
  return withSession(async (session) => {
    const editionBytes: Head['editionBytes'] = {};
    for (const [index, share] of shares.entries()) {
      const rows: StoredTable = { ...shapeOf(stream.model), layer: 'gold', files: [...share.files] };
      await attachTable(session, share.lake, rows, `_share_${index}`);
    }
    for (const total of stream.totals) {
      const terms = shares.map(
        ({ sign }, index) =>
          `SELECT *, ${sign} AS _sign FROM (WITH ${identifier(stream.name)} AS (FROM _share_${index}) ${total.sql})`,
      );
      if (!afresh) {
        const last = await lake.gold.fetch(editionKey(place, total.name, head.edition), session.scratch);
        terms.push(`SELECT *, 1 AS _sign FROM ${parquetFiles([last])}`);
      }
      const path = join(session.scratch, `${total.name}.parquet`);
      await writeParquet(session, combined(total, terms), path);
      editionBytes[total.name] = (await stat(path)).size;
      await lake.gold.put(editionKey(place, total.name, head.edition + 1), path);
    }
    return { edition: head.edition + 1, editionBytes };
  });
}
