import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, type DuckDBValue, type Json } from '@duckdb/node-api';
import { pathLiteral } from '../pipeline/quote.js';
import { athenaMacros } from './dialect.js';
import { scratchRoot, withScratch } from './scratch.js';

export type Row = Record<string, Json>;

/** One task's connection. Tasks share nothing but the memory limit: create only TEMP tables and views. */
export interface Session {
  /** An empty folder of the task's own, removed when it ends. */
  readonly scratch: string;
  readonly connection: DuckDBConnection;
  /** Runs statements, and returns how many rows the last one wrote. */
  run(sql: string, values?: DuckDBValue[]): Promise<number>;
  /** A small result. Dates, decimals and 64-bit integers come as text. */
  rows(sql: string, values?: DuckDBValue[]): Promise<Row[]>;
  /** The first value of the first row, as a number. NULL gives 0. */
  count(sql: string): Promise<number>;
}

/** DuckDB's limit leaves room for what it does not count, and for Node. Past it, DuckDB spills to scratch. */
export function memoryLimitMegabytes(): number {
  const asked = Number(process.env.LAKEHOUSE_MEMORY_MB);
  if (asked > 0) return Math.floor(asked);
  const lambda = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE);
  if (lambda > 0) return Math.floor(lambda * 0.55);
  const machine = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.floor(Math.min(1600, (machine / 2 ** 20) * 0.5));
}

/** An instance that spills under `folder`. `settings` are statements to run last. */
export async function createInstance(folder: string, settings = ''): Promise<DuckDBInstance> {
  const memory = memoryLimitMegabytes();
  // Each thread needs a few hundred megabytes of buffers that cannot spill.
  const threads = Math.max(1, Math.min(availableParallelism(), Math.floor(memory / 400)));
  const instance = await DuckDBInstance.create(':memory:', {
    memory_limit: `${memory}MiB`,
    threads: String(threads),
    home_directory: folder,
    temp_directory: join(folder, 'spill'),
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    enable_external_file_cache: 'false',
  });
  const connection = await instance.connect();
  await connection.run(`SET GLOBAL TimeZone = 'UTC'; SET GLOBAL parquet_metadata_cache = true;
    SET GLOBAL integer_division = true; SET GLOBAL ieee_floating_point_ops = true`);
  await connection.run(athenaMacros);
  if (settings) await connection.run(settings);
  connection.closeSync();
  return instance;
}

export async function withConnection<T>(
  instance: DuckDBInstance,
  scratch: string,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const connection = await instance.connect();
  try {
    return await work({
      scratch,
      connection,
      run: async (sql, values) => (await connection.run(sql, values)).rowsChanged,
      rows: async (sql, values) => (await connection.runAndReadAll(sql, values)).getRowObjectsJson(),
      count: async (sql) => Number((await connection.runAndReadAll(sql)).getRowsJson()[0]?.[0] ?? 0),
    });
  } finally {
    connection.closeSync();
  }
}

let shared: Promise<DuckDBInstance> | undefined;

/** A session on the instance that builds tables. It can open any file, so a reader's SQL goes to confined.ts instead. */
export async function withSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
  shared ??= createInstance(scratchRoot());
  const instance = await shared;
  return withScratch((scratch) => withConnection(instance, scratch, work));
}

/** Parquet files as a relation. Their folders' names are not columns. */
export function parquetFiles(paths: readonly string[]): string {
  return `read_parquet([${paths.map(pathLiteral).join(', ')}], hive_partitioning = false)`;
}
