import { forDuckDb } from '../engine/dialect.js';
import { type Session, withSession } from '../engine/duckdb.js';
import type { QueryResult } from '../engine/result.js';
import { select } from '../engine/select.js';
import { attachTable, likelyFileFirst, type StoredTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import { chooseRelease } from '../lake/releases.js';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery, Pipeline } from '../pipeline/pipeline.js';
import { tableReferences } from '../pipeline/sql/references.js';
import { bareStatement, namesIn } from '../pipeline/sql/tokens.js';
import { streamTableNames } from '../pipeline/stream.js';
import { streamTables } from '../stream/tables.js';

/** A query takes no lease, so a stream may replace a file under it. It then starts again, from the new commit. */
const lostFile = /^IO Error|\.parquet does not exist/;
const attempts = 8;

export interface QueryRequest {
  /** Athena's SQL, or else `name`. */
  readonly sql?: string | undefined;
  /** A named query. */
  readonly name?: string | undefined;
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** A release's id. Default: the current one. */
  readonly release?: string | undefined;
  /** The release that was current at this time. */
  readonly asOf?: Date | undefined;
}

export function namedQuery(pipeline: Pipeline, name: string): NamedQuery {
  const query = pipeline.queries.find((each) => each.name === name.toLowerCase());
  if (query) return query;
  const known = pipeline.queries.map((each) => each.name).join(', ') || 'none';
  throw new UsageError(`${pipeline.name} has no query ${name}. Its queries are: ${known}.`);
}

/** The request as Athena's SQL, with its parameters' values in place. */
export function querySql(pipeline: Pipeline, { sql, name, parameters: given }: QueryRequest): string {
  if ((sql === undefined) === (name === undefined)) throw new UsageError('Give either SQL or --name QUERY.');
  const query =
    name === undefined
      ? { sql: bareStatement(sql ?? ''), parameters: pipeline.parameters }
      : namedQuery(pipeline, name);
  if (query.sql === '') throw new UsageError('The query is empty.');
  return renderSql(query.sql, query.parameters, resolveParameters(query.parameters, given));
}

/** A stream is in no release, so an answer that mixed it with an old one would be true of no moment. */
export function refusePastOfStreams(pipeline: Pipeline, { release, asOf }: QueryRequest, sql: string): void {
  const stream = tableReferences(sql).find(({ name }) => streamTableNames(pipeline).includes(name));
  if (stream && (release !== undefined || asOf)) {
    throw new UsageError(`${stream.name} is fed by a stream and is in no release: --release and --as-of do not apply.`);
  }
}

/**
 * What a query can read: the silver and gold tables of a release, and the streams as they are now. Bronze is in no
 * catalog. Given the SQL, it looks only for what that needs, so that a stream can be read before the first release.
 */
export async function queryableTables(
  lake: Lake,
  pipeline: Pipeline,
  { release, asOf }: QueryRequest,
  sql?: string,
): Promise<StoredTable[]> {
  const names = sql === undefined ? undefined : namesIn(sql);
  const streamed = streamTableNames(pipeline);
  const read = tableReferences(sql ?? '').map(({ name }) => name);
  const streams = await streamTables(lake, pipeline, (name) => names?.has(name) ?? true);
  if (read.length > 0 && read.every((name) => streamed.includes(name))) return streams;
  const { tables } = await chooseRelease(lake, pipeline.name, { id: release, asOf });
  return [
    ...Object.values(tables).filter(({ name, layer }) => layer !== 'bronze' && !streamed.includes(name)),
    ...streams,
  ];
}

/** Attaches the tables that the SQL names. */
export async function attachNamed(
  session: Session,
  lake: Lake,
  tables: readonly StoredTable[],
  sql: string,
): Promise<void> {
  const names = namesIn(sql);
  const known = tables.map(({ name }) => name);
  const unknown = tableReferences(sql).find(({ name }) => !known.includes(name));
  if (unknown) {
    const gold = tables.filter(({ layer }) => layer === 'gold').map(({ name }) => name);
    throw new UsageError(`There is no table ${unknown.name}. The gold tables are: ${gold.join(', ') || 'none'}.`);
  }
  for (const table of tables.filter(({ name }) => names.has(name)))
    await attachTable(session, lake, likelyFileFirst(table, sql));
}

/** Runs a query on DuckDB. Its rows can be read until `read` ends. */
export async function queryLake<T>(
  lake: Lake,
  pipeline: Pipeline,
  request: QueryRequest,
  read: (result: QueryResult) => Promise<T>,
): Promise<T> {
  const sql = querySql(pipeline, request);
  refusePastOfStreams(pipeline, request, sql);
  for (let attempt = 1; ; attempt += 1) {
    const tables = await queryableTables(lake, pipeline, request, sql);
    let answered = false;
    try {
      return await withSession(async (session) => {
        await attachNamed(session, lake, tables, sql);
        const result = await select(session, forDuckDb(sql));
        answered = true;
        return read(result);
      });
    } catch (error) {
      if (answered || attempt === attempts || !lostFile.test(messageOf(error))) throw error;
    }
  }
}
