import { readerSelect } from '../engine/confined.js';
import type { QueryResult } from '../engine/result.js';
import { isUnreadableFile } from '../engine/select.js';
import type { Lake } from '../lake/lake.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { commandArgument } from '../pipeline/load/locate.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery, Pipeline } from '../pipeline/pipeline.js';
import { tableReferences } from '../pipeline/sql/references.js';
import { bareStatement } from '../pipeline/sql/tokens.js';
import { streamTableNames } from '../pipeline/stream.js';
import { describesTables, describeTables } from './describe.js';
import { attachNamed, queryableTables, type VersionChoice, withReaderSession } from './tables.js';

/** A query takes no lease, so a stream may replace a file under it. It then starts again, from the new commit. */
const attempts = 8;

export interface QueryRequest extends VersionChoice {
  /** Athena's SQL, or else `name`. */
  readonly sql?: string | undefined;
  /** A named query. */
  readonly name?: string | undefined;
  readonly parameters?: Readonly<Record<string, string>> | undefined;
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

/** A stream has only its present rows. Joined to an old release, they would give an answer that was never true. */
export function refusePastOfStreams(pipeline: Pipeline, { release, asOf }: QueryRequest, sql: string): void {
  const stream = tableReferences(sql).find(({ name }) => streamTableNames(pipeline).includes(name));
  if (stream && (release !== undefined || asOf)) {
    throw new UsageError(`${stream.name} is fed by a stream and is in no release: --release and --as-of do not apply.`);
  }
}

/** Runs a query on DuckDB, where it reaches the pipeline's silver and gold tables and nothing else. */
export async function queryLake<T>(
  lake: Lake,
  pipeline: Pipeline,
  request: QueryRequest,
  read: (result: QueryResult) => Promise<T>,
): Promise<T> {
  const sql = querySql(pipeline, request);
  refusePastOfStreams(pipeline, request, sql);
  if (describesTables(sql)) return read(await describeTables(lake, pipeline, request, sql));
  for (let attempt = 1; ; attempt += 1) {
    const tables = await queryableTables(lake, pipeline, request, sql);
    const result = await withReaderSession(lake, tables, async (session) => {
      await attachNamed(session, lake, tables, sql);
      return readerSelect(session, sql);
    }).catch((error) => {
      if (!isUnreadableFile(error)) throw error;
      if (attempt < attempts) return undefined;
      // The engine's words for a missing file speak of permissions, and would mislead.
      throw new DataError(
        `A file of the lake is missing or damaged: \`lakehouse verify ${commandArgument(pipeline)}\` names it.`,
        { cause: error },
      );
    });
    if (result) return read(result);
  }
}
