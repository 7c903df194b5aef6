import { join } from 'node:path';
import { digestFile } from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { newId } from '../lake/control.js';
import { type DataFile, versionFolder } from '../lake/manifest.js';
import { checksumOfFile } from '../lake/storage/checksum.js';
import { findDamage } from '../lake/storage/damage.js';
import { storeFile, storeIdentifying } from '../lake/versions.js';
import { silverParquet } from './select.js';
import type { SilverTask } from './task.js';

/** The version whose folder holds a file. */
export const versionOf = ({ key }: DataFile): string => /\/version=([^/]+)\//.exec(key)?.[1] ?? '';

/**
 * Stores a query's rows as one file, in a version folder of its own. When a sound file among `earlier` has the same
 * bytes, and so the same rows in the same order, that file is returned and nothing is stored.
 */
export async function storeRows(
  session: Session,
  { build, table }: SilverTask,
  sql: string,
  earlier: readonly DataFile[] = [],
): Promise<DataFile & { rows: number }> {
  const version = newId();
  const path = join(session.scratch, version, 'data_0.parquet');
  await writeParquet(session, sql, path, silverParquet(table));
  const content = await digestFile(session, table.columns, path);
  for (const file of earlier.filter(({ rows, digest }) => rows === content.rows && digest === content.digest)) {
    const isSame = file.checksum === (await checksumOfFile(path));
    if (isSame && (await findDamage(build.lake.silver, [file])).length === 0) return { ...file, ...content };
  }
  const key = `${versionFolder(build.pipeline.name, table.name, version)}data_0.parquet`;
  return { ...(await storeFile(build.lake.silver, key, path)), partition: {}, ...content };
}

/** Stores rows that can identify people, in the bronze zone. Returns their file's key. */
export async function storeInBronze(session: Session, { build }: SilverTask, name: string, sql: string) {
  const path = join(session.scratch, `${name}.parquet`);
  await writeParquet(session, sql, path);
  return storeIdentifying(build.place, newId(), name, path);
}
