import { dirname, sep } from 'node:path';
import type { Lake } from '../lake/lake.js';
import type { StoredTable } from '../lake/manifest.js';
import { type DataFile, nullPartition } from '../lake/manifest.js';
import { fetchFiles, partitionOf } from '../lake/versions.js';
import { sqlType } from '../pipeline/column-type.js';
import type { Column } from '../pipeline/pipeline.js';
import { identifier, identifiers, literal, pathLiteral } from '../pipeline/quote.js';
import { parquetFiles, type Session } from './duckdb.js';

/** A query with these columns and no row. */
export function emptyTable(columns: readonly Column[]): string {
  return `SELECT ${columns.map(({ name, type }) => `CAST(NULL AS ${sqlType(type)}) AS ${identifier(name)}`).join(', ')} WHERE false`;
}

/** A query of exactly these columns of another, each of its declared type. It adds no line before that query. */
export function castColumns(columns: readonly Column[], sql: string): string {
  const casts = columns.map(({ name, type }) => `CAST(${identifier(name)} AS ${sqlType(type)}) AS ${identifier(name)}`);
  return `SELECT ${casts.join(', ')} FROM (${sql}\n) AS model`;
}

/** Reads one partition's files, with its values as constants. */
function selectPartition(
  { columns, partitions }: StoredTable,
  values: Record<string, string>,
  paths: string[],
): string {
  const selected = columns.map(({ name, type }) => {
    if (!partitions.includes(name)) return identifier(name);
    const value = values[name] === nullPartition ? 'NULL' : literal(decodeURIComponent(values[name] ?? ''));
    return `CAST(${value} AS ${sqlType(type)}) AS ${identifier(name)}`;
  });
  return `SELECT ${selected.join(', ')} FROM ${parquetFiles(paths)}`;
}

/**
 * DuckDB takes a partition's values from its folders, and skips the files that a filter rules out without opening
 * them. But it reads the text `NULL` as no value, and it lets any folder of the path, such as `env=prod`, replace a
 * column of the same name. The files that this would misread are read apart.
 */
export function selectFiles(table: StoredTable, paths: readonly string[]): string {
  const { columns, partitions } = table;
  const names = columns.map(({ name }) => name);
  if (paths.length === 0) return emptyTable(columns);
  if (partitions.length === 0) return `SELECT ${identifiers(names)} FROM ${parquetFiles(paths)}`;

  const ordinary: string[] = [];
  const apart = new Map<string, string[]>();
  for (const path of paths) {
    const folders = dirname(path).split(sep);
    const own = folders.splice(-partitions.length);
    const isMisread =
      own.some((folder) => /=null$/i.test(folder)) ||
      folders.some((folder) => folder.includes('=') && names.includes(folder.replace(/=.*/, '').toLowerCase()));
    const partition = `${own.join('/')}/`;
    if (isMisread) apart.set(partition, [...(apart.get(partition) ?? []), path]);
    else ordinary.push(path);
  }
  const types = columns
    .filter(({ name }) => partitions.includes(name))
    .map(({ name, type }) => `${literal(name)}: ${literal(sqlType(type))}`);
  const options = `hive_partitioning = true, hive_types_autocast = false, hive_types = {${types.join(', ')}}`;
  const byFolders = `SELECT ${identifiers(names)} FROM read_parquet([${ordinary.map(pathLiteral).join(', ')}], ${options})`;
  return [
    ...(ordinary.length > 0 ? [byFolders] : []),
    ...[...apart].map(([partition, files]) => selectPartition(table, partitionOf(partition), files)),
  ].join(' UNION ALL ');
}

/**
 * DuckDB opens a list's first file to learn the columns, even when the query's filter then skips it. This starts the
 * list at a partition that the SQL mentions, which is likely to be read anyway. No file is left out.
 */
export function likelyFileFirst(table: StoredTable, sql: string): StoredTable {
  const words = new Set(sql.split(/[^\p{L}\p{N}_]+/u));
  const likelihood = ({ partition }: DataFile): number =>
    table.partitions.reduce((score, name) => 2 * score + Number(words.has(partition[name] ?? '')), 0);
  return { ...table, files: table.files.toSorted((a, b) => likelihood(b) - likelihood(a)) };
}

export async function attachPaths(session: Session, table: StoredTable, paths: readonly string[]): Promise<void> {
  await session.run(`CREATE OR REPLACE TEMP VIEW ${identifier(table.name)} AS ${selectFiles(table, paths)}`);
}

/** Lets the session's SQL read a version under its table's name, or under another. */
export async function attachTable(session: Session, lake: Lake, table: StoredTable, as = table.name): Promise<void> {
  await attachPaths(session, { ...table, name: as }, await fetchFiles(lake, table, session.scratch));
}
