// A model always runs whole, but only the partitions whose rows differ from the last release's are written.
import { type Build, fingerprint } from '../engine/build.js';
import {
  digestAggregates,
  digestText,
  digestTextSql,
  filesByPartition,
  isSameContent,
  type RowDigest,
  sumDigests,
} from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { findDamage } from '../lake/storage/damage.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import { meaningful } from '../pipeline/sql/tokens.js';
import { partitionFolder } from './layout.js';
import { type LocalFiles, writeRows } from './version.js';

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
  /** The files of the other partitions. Undefined when there are none. */
  readonly changed: LocalFiles | undefined;
}

interface Partition {
  readonly files: DataFile[];
  readonly content: RowDigest;
}

/** The partitions that could be kept, by folder: their files are intact, and have digests. */
async function soundPartitions({ lake }: Build, earlier: Manifest): Promise<Map<string, Partition>> {
  const damaged = new Set((await findDamage(lake.gold, earlier.files)).map(({ key }) => key));
  const sound = new Map<string, Partition>();
  for (const [folder, files] of filesByPartition(earlier)) {
    const content = sumDigests(files);
    if (content && !files.some(({ key }) => damaged.has(key))) sound.set(folder, { files, content });
  }
  return sound;
}

/**
 * Fills `_compared` with the rows of the partitions that differ, and with one more row for each partition, which alone
 * has a `_folder`. It is one statement: the query must run once, since a second run might give other rows, as after a
 * LIMIT, and DuckDB holds a WITH step at a third of the cost of a table.
 */
function comparing({ columns, layout }: GoldTable, sql: string, sound: ReadonlyMap<string, Partition>): string {
  const partitions = Object.keys(layout.partitions);
  const stored = columns.filter(({ name }) => !partitions.includes(name));
  const known = [...sound].map(([folder, { content }]) => literal(folder + digestText(content)));
  const same = partitions.map(identifier).map((name) => `_model.${name} IS NOT DISTINCT FROM _changed.${name}`);
  return `CREATE TEMP TABLE _compared AS WITH _model AS MATERIALIZED (${sql}),
    _partitions AS MATERIALIZED (
      SELECT ${identifiers(partitions)}, _rows AS _size, ${partitionFolder(partitions)} AS _folder,
        _folder || (${digestTextSql}) IN (${known.join(', ')}) AS _kept
      FROM (SELECT ${identifiers(partitions)}, ${digestAggregates(stored)} FROM _model GROUP BY ALL))
    FROM _model SEMI JOIN (FROM _partitions WHERE NOT _kept) AS _changed ON ${same.join(' AND ')}
    UNION ALL BY NAME SELECT _folder, _size, _kept FROM _partitions`;
}

/** Runs a model, and writes to scratch what differs from `earlier`, a version that has the same layout. */
export async function findChanges(
  session: Session,
  build: Build,
  table: GoldTable,
  sql: string,
  earlier: Manifest | undefined,
): Promise<Changes> {
  const sound = earlier ? await soundPartitions(build, earlier) : new Map<string, Partition>();
  // Without partitions, writing the rows costs little more than holding them to compare them.
  if (sound.size === 0 || sound.has('')) {
    const written = await writeRows(session, table.layout, sql);
    const whole = sound.get('');
    const isSame = whole && isSameContent(whole.files, [...written.digests.values()]);
    return { rows: written.rows, kept: isSame ? whole.files : [], changed: isSame ? undefined : written };
  }
  await session.run(comparing(table, sql, sound));
  const partitions = await session.rows('SELECT _folder, _size, _kept FROM _compared WHERE _folder IS NOT NULL');
  const changed = 'SELECT * EXCLUDE (_folder, _size, _kept) FROM _compared WHERE _folder IS NULL';
  return {
    rows: partitions.reduce((sum, { _size }) => sum + Number(_size), 0),
    kept: partitions.flatMap(({ _folder, _kept }) => (_kept && sound.get(String(_folder))?.files) || []),
    changed: partitions.every(({ _kept }) => _kept) ? undefined : await writeRows(session, table.layout, changed),
  };
}
