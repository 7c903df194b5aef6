// Digests of rows. Equal rows can be written as different bytes, so it is digests that tell whether a table has changed.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { folderStorage } from '../lake/storage/folder.js';
import { decimalShape, sqlType } from '../pipeline/column-type.js';
import type { SilverColumn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { parquetFiles, type Session } from './duckdb.js';

type Digested = Pick<DataFile, 'rows' | 'digest'>;
type Typed = Pick<SilverColumn, 'name' | 'type' | 'pseudonym'>;

/** The digest is the sum of the rows' hashes, so it ignores their order, and the digests of two files add up. */
export interface RowDigest {
  readonly rows: number;
  readonly digest: string;
}

/** DuckDB's `hash` is made for joins, and gives some different values the same result. These terms tell them apart. */
function hashTerms({ name, type, pseudonym }: Typed): string {
  const column = identifier(name);
  // Two pseudonyms differ all along their length, so they need no more.
  if (pseudonym && !pseudonym.unless) return column;
  // Texts that differ only in the last byte of each 8 collide once in 256, so they are also hashed shifted by 4 bytes.
  if (sqlType(type) === 'VARCHAR') return `${column}, '....' || ${column}`;
  // 0.0 and -0.0 have one hash.
  if (type === 'double') return `${column}, signbit(${column})`;
  // The two halves of a 128-bit number can cancel out: 0 and -1 have one hash.
  if ((decimalShape(type)?.precision ?? 0) > 18) return `${column}, ${column} < 0`;
  return column;
}

/** SQL for a row's 64-bit hash. */
export const rowHash = (columns: readonly Typed[]): string => `hash(hash(${columns.map(hashTerms).join(', ')}))`;

/** A select list that gives a group's `RowDigest`, to be read with `readDigest`. */
export const digestAggregates = (columns: readonly Typed[]): string =>
  `count(*) AS _rows, coalesce(sum(${rowHash(columns)}), 0) AS _digest`;

const toDigest = (sum: bigint): string => BigInt.asUintN(64, sum).toString(16).padStart(16, '0');

/** SQL for the text that `digestText` gives, from the columns of `digestAggregates`. */
export const digestTextSql = `_rows || ' ' || _digest % ${2n ** 64n}`;

export const digestText = ({ rows, digest }: RowDigest): string => `${rows} ${BigInt(`0x${digest}`)}`;

export function readDigest({ _rows, _digest }: Record<string, unknown>): RowDigest {
  return { rows: Number(_rows), digest: toDigest(BigInt(String(_digest))) };
}

/** The digest of these files' rows together. Undefined when one of them was written without a digest. */
export function sumDigests(files: readonly Digested[]): RowDigest | undefined {
  let [total, sum] = [0, 0n];
  for (const { rows, digest } of files) {
    if (rows === undefined || digest === undefined) return undefined;
    total += rows;
    sum += BigInt(`0x${digest}`);
  }
  return { rows: total, digest: toDigest(sum) };
}

/** Whether two lists of files are known to hold the same rows. */
export function isSameContent(some: readonly Digested[], others: readonly Digested[]): boolean {
  const sum = sumDigests(some);
  return sum !== undefined && isDeepStrictEqual(sum, sumDigests(others));
}

/** Reads a local Parquet file for the digest of these columns. */
export async function digestFile(session: Session, columns: readonly Typed[], path: string): Promise<RowDigest> {
  const [row = {}] = await session.rows(`SELECT ${digestAggregates(columns)} FROM ${parquetFiles([path])}`);
  return readDigest(row);
}

async function columnsOfFile(session: Session, path: string): Promise<Typed[]> {
  const described = await session.rows(`DESCRIBE FROM ${parquetFiles([path])}`);
  return described.map((row) => ({ name: String(row.column_name), type: String(row.column_type).toLowerCase() }));
}

/** The digest of each file of a local folder, by its path there. It covers the file's own columns, so not its partition's. */
export async function digestFolder(session: Session, folder: string): Promise<Map<string, RowDigest>> {
  const local = folderStorage(folder);
  const keys = (await local.list('')).map(({ key }) => key);
  const digests = new Map(keys.map((key) => [key, readDigest({ _rows: 0, _digest: 0 })]));
  const [first] = keys;
  if (first === undefined) return digests;
  const own = await columnsOfFile(session, local.locate(first));
  const files = parquetFiles(keys.map((key) => local.locate(key)));
  // One query for all the files, unless a column of the table hides the one that tells them apart.
  if (keys.length === 1 || own.some(({ name }) => name === 'file_index')) {
    for (const key of keys) digests.set(key, await digestFile(session, own, local.locate(key)));
  } else {
    for (const group of await session.rows(`SELECT file_index, ${digestAggregates(own)} FROM ${files} GROUP BY 1`))
      digests.set(keys[Number(group.file_index)] ?? '', readDigest(group));
  }
  return digests;
}

/** A table's files by the folder of their partition, such as `annee=2019/mois=3/`. It is empty without partitions. */
export function filesByPartition({
  files,
  partitions,
}: Pick<Manifest, 'files' | 'partitions'>): Map<string, DataFile[]> {
  const groups = new Map<string, DataFile[]>();
  for (const file of files) {
    const folder = partitions.map((name) => `${name}=${file.partition[name]}/`).join('');
    const group = groups.get(folder) ?? [];
    group.push(file);
    groups.set(folder, group);
  }
  return groups;
}

/**
 * Stands for what a query can see of a table: its columns and its rows, in any order and however they are cut into
 * files. A version whose files have no digests, such as one that Athena wrote, stands for itself alone.
 */
export function contentDigest(table: Pick<Manifest, 'files' | 'partitions' | 'columns' | 'version'>): string {
  const partitions: string[] = [];
  for (const [folder, files] of filesByPartition(table)) {
    const sum = sumDigests(files);
    if (!sum) return table.version;
    if (sum.rows > 0) partitions.push(`${folder} ${sum.rows} ${sum.digest}`);
  }
  const columns = table.columns.map(({ name, type }) => [name, type]);
  return createHash('sha256')
    .update(JSON.stringify([columns, partitions.sort()]))
    .digest('hex')
    .slice(0, 32);
}
