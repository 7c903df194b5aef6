import type { AthenaPage } from '../engine/athena/client.js';
import { selectColumns, withTables } from '../engine/athena/workspace.js';
import type { QueryResult, ResultColumn } from '../engine/result.js';
import { currentDatabase, historyDatabase, versionColumn } from '../lake/glue/table.js';
import { chooseRelease, type Release } from '../lake/releases.js';
import { DataError, messageOf, UsageError } from '../pipeline/errors.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { tableReferences } from '../pipeline/sql/references.js';
import { meaningful } from '../pipeline/sql/tokens.js';
import { describesTables, describeTables } from '../query/describe.js';
import { type QueryRequest, queryLake, querySql, refusePastOfStreams } from '../query/query.js';
import type { DeployedStack } from './index.js';

const wrongQuery = /SYNTAX_ERROR|_NOT_FOUND|TYPE_MISMATCH|mismatched input|extraneous input/;

function resultColumn({ name, type }: AthenaPage['columns'][number]): ResultColumn {
  if (type === 'boolean') return { name, kind: 'boolean' };
  return { name, kind: /^((tiny|small|big)int|integer|real|float|double|decimal)$/.test(type) ? 'number' : 'text' };
}

/** Reads each table that the query names from the history database, at its version in that release. */
function atRelease(pipeline: Pipeline, database: string, release: Release, sql: string): string {
  const named = new Set(tableReferences(sql).map(({ name }) => name));
  const tables = new Map<string, string>();
  for (const { name, columns } of tablesIn(pipeline, 'gold').filter((table) => named.has(table.name))) {
    const released = release.tables[name];
    if (!released) throw new UsageError(`The release ${release.id} has no table ${name}.`);
    // The history table has the columns of the deployed definition.
    const shared = released.columns.filter((column) => columns.some((each) => each.name === column.name));
    const table = `${identifier(historyDatabase(database))}.${identifier(name)}`;
    const version = `${identifier(versionColumn(columns))} = ${literal(released.version)}`;
    tables.set(name, selectColumns(shared, `${table} WHERE ${version}`));
  }
  return withTables(tables, sql);
}

/** Runs a query on Athena, as an analyst. Its rows are fetched a page at a time while `read` asks for them. */
export async function queryStack<T>(
  stack: DeployedStack,
  pipeline: Pipeline,
  request: QueryRequest,
  read: (result: QueryResult) => Promise<T>,
): Promise<T> {
  const text = querySql(pipeline, request);
  // The draft is in no catalog, so Athena cannot see it.
  if (request.draft) return queryLake(stack.lake, pipeline, request, read);
  if (describesTables(text))
    return read(await describeTables(stack.lake, pipeline, { ...request, layer: 'gold' }, text));
  const opening = meaningful(text).find((token) => token.text !== '(')?.name ?? '';
  if (!['select', 'with', 'values'].includes(opening)) throw new UsageError('A query is one SELECT statement.');
  refusePastOfStreams(pipeline, request, text);
  const release = () => chooseRelease(stack.lake, pipeline.name, { id: request.release, asOf: request.asOf });
  // Athena would only say that a table is missing. A stream's tables exist before any release.
  if (pipeline.streams.length === 0) await release();
  const database = currentDatabase(stack.lake, pipeline.name);
  const sql = request.release || request.asOf ? atRelease(pipeline, database, await release(), text) : text;
  const execution = await stack.athena.execute(sql, database).catch((error) => {
    const isWrong =
      (error instanceof DataError || error.name === 'InvalidRequestException') && wrongQuery.test(messageOf(error));
    throw isWrong ? new UsageError(messageOf(error)) : error;
  });
  const fetched = stack.athena.pages(execution);
  const first = await fetched.next();
  if (first.done) throw new DataError(`Athena sent no result for the query ${execution.id}.`);
  const { columns, rows } = first.value;
  async function* pages() {
    yield rows;
    for await (const page of fetched) yield page.rows;
  }
  return read({ columns: columns.map(resultColumn), pages: pages() });
}
