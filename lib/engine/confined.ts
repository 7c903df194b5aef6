// Where a reader's SQL runs: a DuckDB instance of its own, which can open the files that it is given and no others.
// It shares nothing with the instance that builds tables, so it has no pseudonym function.
import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import { UsageError } from '../pipeline/errors.js';
import { literal, pathLiteral } from '../pipeline/quote.js';
import { forDuckDb } from './dialect.js';
import { createInstance, type Session, withConnection } from './duckdb.js';
import type { QueryResult } from './result.js';
import { scratchRoot } from './scratch.js';
import { select } from './select.js';

interface Confined {
  /** The SQL list of the files that it can open. */
  readonly allowed: string;
  /** The one folder that it can use: for spilling, and for its sessions' scratch. */
  readonly folder: string;
  readonly instance: Promise<DuckDBInstance>;
  sessions: number;
}

function start(allowed: string): Confined {
  const folder = join(scratchRoot(), `reader-${randomUUID()}`);
  // `bench` and `explain` change the two allowed settings. A reader cannot, since SET is not a SELECT.
  const lock = `SET allowed_paths = [${allowed}]; SET allowed_directories = [${literal(`${folder}/`)}];
    SET allowed_configs = ['parquet_metadata_cache', 'disabled_optimizers'];
    SET enable_external_access = false; SET lock_configuration = true`;
  return { allowed, folder, instance: createInstance(folder, lock), sessions: 0 };
}

/** Starting an instance takes longer than a small query, so the last one is kept for as long as its files are the same. */
let kept: Confined | undefined;

async function closeIfUnused(confined: Confined | undefined): Promise<void> {
  if (!confined || confined === kept || confined.sessions > 0) return;
  (await confined.instance.catch(() => undefined))?.closeSync();
  await rm(confined.folder, { recursive: true, force: true });
}

/** A session that can read these local files and its own scratch folder. Give it a reader's SQL with `readerSelect`. */
export async function withConfinedSession<T>(
  paths: readonly string[],
  work: (session: Session) => Promise<T>,
): Promise<T> {
  // DuckDB checks a path twice: as the pattern that names it, and as the file that it opens.
  const allowed = [...new Set(paths.flatMap((path) => [literal(path), pathLiteral(path)]))].join(', ');
  const previous = kept;
  const confined = previous?.allowed === allowed ? previous : start(allowed);
  kept = confined;
  confined.sessions += 1;
  const scratch = join(confined.folder, randomUUID());
  try {
    await closeIfUnused(previous);
    await mkdir(scratch, { recursive: true, mode: 0o700 });
    return await withConnection(await confined.instance, scratch, work);
  } finally {
    await rm(scratch, { recursive: true, force: true });
    confined.sessions -= 1;
    await closeIfUnused(confined);
  }
}

/** These only make rows of their arguments. Some others, such as `enable_logging`, change even a locked instance. */
const tableFunctions = ['unnest', 'range', 'generate_series', 'repeat', 'json_each', 'json_tree'];

/** Asks DuckDB's own parser, so that no quoting or comment can hide a call. SQL that it cannot parse cannot run either. */
export async function refuseUnlessSelect(session: Session, duckDbSql: string): Promise<void> {
  const [row] = await session.rows(
    'SELECT json_serialize_sql(CAST($1 AS VARCHAR), skip_null := true, skip_empty := true) AS tree',
    [duckDbSql],
  );
  const tree = JSON.parse(String(row?.tree), (_, node) => {
    if (node?.type !== 'TABLE_FUNCTION' || tableFunctions.includes(node.function?.function_name)) return node;
    throw new UsageError(
      `A query reads only the pipeline's silver and gold tables, so it cannot call ${node.function?.function_name}.`,
    );
  });
  if (tree.error_type !== 'parser' && tree.statements?.length !== 1)
    throw new UsageError('A query is one SELECT statement.');
}

/** Runs one SELECT, written in Athena's SQL, in a confined session. */
export async function readerSelect(session: Session, athenaSql: string): Promise<QueryResult> {
  const sql = forDuckDb(athenaSql);
  await refuseUnlessSelect(session, sql);
  return select(session, sql);
}
