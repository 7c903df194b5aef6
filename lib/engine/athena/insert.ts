// A workgroup that enforces its result location refuses a CTAS that names a folder, so rows go in by INSERT.
import pLimit from 'p-limit';
import { parquetTable, type TableShape } from '../../lake/glue/table.js';
import { type DataFile, nullPartition } from '../../lake/manifest.js';
import type { Storage } from '../../lake/storage/index.js';
import { copyObject } from '../../lake/storage/s3-client.js';
import { partitionOf } from '../../lake/versions.js';
import { DataError } from '../../pipeline/errors.js';
import { identifier, identifiers, literal } from '../../pipeline/quote.js';
import type { Written } from '../remote.js';
import { selectColumns, type Workspace } from './workspace.js';

/** The most that Athena writes in one statement. */
const partitionsAtOnce = 100;

export interface Insertion {
  readonly shape: TableShape;
  readonly sql: string;
  readonly storage: Storage;
  /** A new version folder. */
  readonly folder: string;
  /** Throws when rows fall in a partition that the table must not have. */
  checkPartitions?(found: readonly Record<string, string>[]): void;
}

/** Athena names its files after the query, with no suffix. */
async function gather(storage: Storage, staging: string, folder: string): Promise<DataFile[]> {
  const written = (await storage.list(staging)).filter(({ key }) => !/(^|\/)[_.]|_\$folder\$$/.test(key));
  const counts = new Map<string, number>();
  const limit = pLimit(16);
  const copies = written.map(({ key: source, bytes }) => {
    const within = source.slice(staging.length).replace(/[^/]*$/, '');
    const number = counts.get(within) ?? 0;
    counts.set(within, number + 1);
    const key = `${folder}${within}data_${number}.parquet`;
    return limit(async () => {
      const etag = await copyObject(storage.locate(source), storage.locate(key));
      return { key, bytes, etag, partition: partitionOf(within) };
    });
  });
  return Promise.all(copies);
}

function inPartition({ partitions }: TableShape, found: Record<string, string>): string {
  const terms = Object.entries(found).map(([name, value]) => {
    const isText = partitions[name] === 'injected' || 'values' in (partitions[name] ?? {});
    return `${identifier(name)} = ${literal(isText ? value : Number(value))}`;
  });
  return `(${terms.join(' AND ')})`;
}

/** Writes a query's rows as a version folder. */
export async function insertVersion(space: Workspace, insertion: Insertion): Promise<Written> {
  const { shape, sql, storage, folder } = insertion;
  const stagingTable = async (partitions: TableShape['partitions']) => {
    const prefix = await space.stagingFolder(storage, folder);
    const table = parquetTable({ ...shape, partitions }, storage.locate(prefix), { projected: false });
    const columns = [...table.StorageDescriptor.Columns, ...table.PartitionKeys].map(({ Name }) => ({ name: Name }));
    const name = await space.define(table);
    const insert = (relation: string) => space.run(`INSERT INTO ${name} ${selectColumns(columns, relation)}`);
    return { prefix, name, insert };
  };
  // The model runs once, whatever the number of batches.
  const flat = await stagingTable({});
  await flat.insert(`(${sql}\n)`);
  const names = Object.keys(shape.partitions);
  if (names.length === 0) {
    const rows = await space.count(`SELECT count(*) FROM ${flat.name}`);
    return { rows, files: await gather(storage, flat.prefix, folder) };
  }

  const keys = identifiers(names);
  const groups = await space.rows(`SELECT ${keys}, count(*) AS "_rows" FROM ${flat.name} GROUP BY ${keys}`);
  const found = groups.map((row) => Object.fromEntries(names.map((name) => [name, row[name] ?? nullPartition])));
  insertion.checkPartitions?.(found);
  const split = await stagingTable(shape.partitions);
  for (let start = 0; start < found.length; start += partitionsAtOnce) {
    const batch = found.slice(start, start + partitionsAtOnce).map((each) => inPartition(shape, each));
    await split.insert(`${flat.name} WHERE ${batch.join(' OR ')}`);
  }
  const expected = groups.reduce((sum, row) => sum + Number(row._rows), 0);
  const rows = await space.count(`SELECT count(*) FROM ${split.name}`);
  if (rows !== expected) throw new DataError(`${shape.name} has ${expected} rows, and Athena partitioned ${rows}.`);
  return { rows, files: await gather(storage, split.prefix, folder) };
}
