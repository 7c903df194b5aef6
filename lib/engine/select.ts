import { DuckDBTypeId, StatementType } from '@duckdb/node-api';
import { DataError, messageOf, UsageError } from '../pipeline/errors.js';
import type { Session } from './duckdb.js';
import type { QueryResult, ResultColumn, ResultRow } from './result.js';

const numberTypes = /^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$|^(FLOAT|DOUBLE|DECIMAL)$/;

function kindOf(type: DuckDBTypeId): ResultColumn['kind'] {
  if (type === DuckDBTypeId.BOOLEAN) return 'boolean';
  return numberTypes.test(DuckDBTypeId[type]) ? 'number' : 'text';
}

/** DuckDB takes a missing file for a folder, and a confined instance then refuses to search that folder. */
const unreadableFile =
  /^IO Error.*\.parquet|\.parquet does not exist|\.parquet\/\*\*\/\*\.parquet|^Invalid Input Error: .*\.parquet/;

/** Whether an error says that a table's file is missing or cannot be read. */
export const isUnreadableFile = (error: unknown): boolean => unreadableFile.test(messageOf(error));

/** Runs one SELECT, and refuses any other statement. The result is in memory, and outlives the session. */
export async function select(session: Session, sql: string): Promise<QueryResult> {
  const statement = await session.connection.prepare(sql).catch((error) => {
    const message = messageOf(error).replace(/^Failed to extract statements: /, '');
    if (isUnreadableFile(message) || message.startsWith('IO Error')) throw new DataError(message);
    if (message.startsWith('Permission Error'))
      throw new UsageError("A query reads only the pipeline's silver and gold tables, and cannot open a file.");
    throw new UsageError(message);
  });
  if (statement.statementType !== StatementType.SELECT) throw new UsageError('A query is one SELECT statement.');
  const failed = (error: unknown): never => {
    throw new DataError(messageOf(error));
  };
  // A streamed result ends in silence when the query fails half-way, so the rows are computed first.
  const result = await statement.run().catch(failed);
  const columns = result
    .deduplicatedColumnNames()
    .map((name, index) => ({ name, kind: kindOf(result.columnTypeId(index)) }));
  async function* pages(): AsyncGenerator<ResultRow[]> {
    for (let index = 0; index < result.chunkCount; index += 1) {
      yield result
        .getChunk(index)
        .getRows()
        .map((row) => row.map((value) => (value === null ? null : String(value))));
    }
  }
  return { columns, pages: pages() };
}
