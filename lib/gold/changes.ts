// A model always runs whole, but only the partitions whose rows differ from the last release's are written.
import { isDeepStrictEqual } from 'node:util';
import { type Build, fingerprint } from '../engine/build.js';
import { digestAggregates, filesByPartition, readDigest, sumDigests } from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { findDamage } from '../lake/storage/damage.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { meaningful } from '../pipeline/sql/tokens.js';
import { partitionFolder } from './layout.js';

/** The ORDER BY that ends a query, if it has one. */
function finalOrder(sql: string): string[] {
  const tokens = meaningful(sql);
  let depth = 0;
  const start = tokens.findIndex(({ kind, name }) => {
    if (kind === 'symbol') depth += Number(name === '(') - Number(name === ')');
    return depth === 0 && kind === 'word' && name === 'order';
  });
  return start < 0 ? [] : tokens.slice(start).map(({ name }) => name);
}

/** Stands for all that shapes a model's files apart from their rows. When it changes, every file is written again. */
export function layoutDigest({ columns, layout, sql }: GoldTable): string {
  return fingerprint(
    columns.map(({ name, type }) => [name, type]),
    layout,
    finalOrder(sql),
  );
}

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
  const keys = partitions.map((name) => `${identifier(name)}, `).join('');
  await session.run(
    `CREATE TEMP TABLE _partitions AS SELECT *, ${partitionFolder(partitions)} AS _folder
     FROM (SELECT ${keys}${digestAggregates(stored)} FROM _model GROUP BY ALL)`,
  );
  const groups = await session.rows('SELECT _folder, _rows, _digest FROM _partitions');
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
  if (changed.length === 0) return { rows, kept, changed: undefined };
  if (kept.length === 0) return { rows, kept, changed: 'SELECT * FROM _model' };
  const same = partitions.map(identifier).map((name) => `_model.${name} IS NOT DISTINCT FROM _changed.${name}`);
  const wanted = `SELECT * FROM _partitions WHERE _folder IN (${changed.join(', ')})`;
  return { rows, kept, changed: `SELECT * FROM _model SEMI JOIN (${wanted}) AS _changed ON ${same.join(' AND ')}` };
}
