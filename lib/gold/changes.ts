// A model always runs whole, but only the partitions whose rows differ from the last release's are written.
import { isDeepStrictEqual } from 'node:util';
import type { Build } from '../engine/build.js';
import { digestAggregates, filesByPartition, readDigest, sumDigests } from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { findDamage } from '../lake/storage/damage.js';
import { identifiers, literal } from '../pipeline/quote.js';
import { partitionFolder } from './layout.js';

export interface Changes {
  readonly rows: number;
  /** The earlier files that are intact, and whose partitions have the same rows today. */
  readonly kept: DataFile[];
  /** A query of the rows of the other partitions. Undefined when there are none. */
  readonly changed: string | undefined;
}

/** Runs the query once, into a temporary table: a second run might give other rows, as after a LIMIT. */
export async function compareWith(session: Session, { lake }: Build, earlier: Manifest, sql: string): Promise<Changes> {
  await session.run(`CREATE TEMP TABLE _model AS ${sql}`);
  const { partitions, columns } = earlier;
  const stored = columns.filter(({ name }) => !partitions.includes(name));
  const keys = partitions.length > 0 ? `${identifiers(partitions)}, ` : '';
  const groups = await session.rows(
    `SELECT ${partitionFolder(partitions)} AS _folder, _rows, _digest
     FROM (SELECT ${keys}${digestAggregates(stored)} FROM _model GROUP BY ALL)`,
  );
  const before = filesByPartition(earlier);
  const damaged = new Set((await findDamage(lake.gold, earlier.files)).map(({ key }) => key));
  const kept: DataFile[] = [];
  const changed: string[] = [];
  for (const group of groups) {
    const files = before.get(String(group._folder)) ?? [];
    const isSame = isDeepStrictEqual(sumDigests(files), readDigest(group));
    if (isSame && files.length > 0 && !files.some(({ key }) => damaged.has(key))) kept.push(...files);
    else changed.push(literal(String(group._folder)));
  }
  const rows = groups.reduce((sum, group) => sum + Number(group._rows), 0);
  const filter = kept.length > 0 ? `WHERE ${partitionFolder(partitions)} IN (${changed.join(', ')})` : '';
  return { rows, kept, changed: changed.length > 0 ? `SELECT * FROM _model ${filter}` : undefined };
}
