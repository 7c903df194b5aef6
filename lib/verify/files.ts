// Reading data files against what was recorded of them.
import { parquetFiles, withSession } from '../engine/duckdb.js';
import type { FileCheck } from '../lake/integrity.js';
import { type Damage, findDamage } from '../lake/storage/damage.js';
import type { Storage } from '../lake/storage/index.js';
import { codeOf, messageOf } from '../pipeline/errors.js';
import type { Problem, VerifyReport } from './report.js';

/** Whether DuckDB can decode every value of a Parquet file. */
export function decodes(storage: Storage, key: string): Promise<boolean> {
  return withSession(async (session) => {
    const file = parquetFiles([await storage.fetch(key, session.scratch)]);
    return session.run(`SELECT max(hash(COLUMNS(*))) FROM ${file}`).then(
      () => true,
      (error) => (/^Out of Memory|Permission denied/.test(messageOf(error)) ? Promise.reject(error) : false),
    );
  });
}

/** Reads every byte, on S3 too, and counts the files that it is given. A file with no checksum is decoded instead. */
export function fullCheck(): { check: FileCheck; counts: VerifyReport['files'] } {
  const counts = { withChecksum: 0, withoutChecksum: 0 };
  const check: FileCheck = async (storage, files) => {
    const damage = await findDamage(storage, files, { readAll: true });
    // `findDamage` takes an object that this role may not read for a changed one. A repair must not, so that throws here.
    for (const { key } of damage.filter(({ problem }) => problem === 'changed')) {
      await storage.checksum(key).catch((error) => (codeOf(error) === 'EIO' ? undefined : Promise.reject(error)));
    }
    const damaged = new Set(damage.map(({ key }) => key));
    for (const file of files) {
      const { key, checksum } = file;
      counts[checksum === undefined ? 'withoutChecksum' : 'withChecksum'] += 1;
      // A file with no row count may have been given its checksum by the migration, when it was damaged already.
      const isProved = checksum !== undefined && 'rows' in file;
      if (!isProved && !damaged.has(key) && !(await decodes(storage, key))) damage.push({ key, problem: 'changed' });
    }
    return damage;
  };
  return { check, counts };
}

export function fileProblem(
  storage: Storage,
  table: string,
  { key, problem }: Damage,
  releases: string[] = [],
): Problem {
  const file = storage.locate(key);
  const message = `${table}: ${file} ${problem === 'missing' ? 'is missing' : 'has changed since it was written'}.`;
  return { problem, file, table, releases, message };
}
