import { join } from 'node:path';
import { withSession } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { syncReleases } from '../lake/delta/releases.js';
import type { Lake } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';
import { literal } from '../pipeline/quote.js';

const texts = 'MAP(VARCHAR, VARCHAR)';

/** The protocol's checkpoint schema, less the fields that these logs never have. */
const checkpointRow = {
  protocol: {
    minReaderVersion: 'INTEGER',
    minWriterVersion: 'INTEGER',
    readerFeatures: ['VARCHAR'],
    writerFeatures: ['VARCHAR'],
  },
  metaData: {
    id: 'VARCHAR',
    name: 'VARCHAR',
    description: 'VARCHAR',
    format: { provider: 'VARCHAR', options: texts },
    schemaString: 'VARCHAR',
    partitionColumns: ['VARCHAR'],
    configuration: texts,
  },
  add: { path: 'VARCHAR', partitionValues: texts, size: 'BIGINT', modificationTime: 'BIGINT', dataChange: 'BOOLEAN' },
};

/** Tombstones expire at once: they tell a vacuum what to delete, and here clean-up does that. */
export function writeCheckpoint(storage: Storage, key: string, commit: string): Promise<number> {
  return withSession(async (session) => {
    await session.run('CREATE TEMP TABLE lines AS SELECT unnest(string_split(rtrim($1, chr(10)), chr(10))) AS line', [
      commit,
    ]);
    const actions = `SELECT unnest(from_json(line, ${literal(JSON.stringify(checkpointRow))})) FROM lines`;
    const sql = `SELECT * FROM (${actions}) WHERE protocol IS NOT NULL OR metaData IS NOT NULL OR "add" IS NOT NULL`;
    const path = join(session.scratch, 'checkpoint.parquet');
    const size = await writeParquet(session, sql, path);
    await storage.put(key, path);
    return size;
  });
}

/** Makes the Delta logs true to the kept releases, even rewritten ones. Call it under the lease, before clean-up. */
export const syncDeltaLogs = (lake: Lake, pipeline: string): Promise<void> =>
  syncReleases(lake, pipeline, writeCheckpoint);
