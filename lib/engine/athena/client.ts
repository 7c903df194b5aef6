import { setTimeout as sleep } from 'node:timers/promises';
import {
  AthenaClient,
  GetQueryExecutionCommand,
  paginateGetQueryResults,
  type QueryExecution,
  StartQueryExecutionCommand,
  StopQueryExecutionCommand,
} from '@aws-sdk/client-athena';
import { awsClientOptions } from '../../lake/aws-client.js';
import { DataError, RetryableError } from '../../pipeline/errors.js';

export interface AthenaExecution {
  readonly id: string;
  /** From submission to result, queueing included. */
  readonly totalMilliseconds: number;
  readonly engineMilliseconds: number;
  readonly bytesScanned: number;
}

export interface AthenaPage {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** Athena sends every value as text. */
  readonly rows: readonly (readonly (string | null)[])[];
}

export interface Athena {
  /** Runs one statement to its end. Tables named without a database are looked up in `database`. */
  execute(sql: string, database: string): Promise<AthenaExecution>;
  /** Starts a statement, and gives its id. */
  start(sql: string, database: string): Promise<string>;
  /** Throws if the statement fails. Gives undefined if it is still running at `until`, in epoch milliseconds. */
  wait(id: string, until: number): Promise<AthenaExecution | undefined>;
  stop(id: string): Promise<void>;
  /** The result of a SELECT, up to 1,000 rows at a time. There is always a first page. */
  pages(execution: Pick<AthenaExecution, 'id'>): AsyncGenerator<AthenaPage>;
}

export interface AthenaOptions {
  readonly workgroup: string;
  /** The time, in epoch milliseconds, at which `execute` cancels a query that is still running. */
  readonly deadline?: number;
  /** Leaves out Athena's own words on a failure, which can quote a value. For errors that end in a log. */
  readonly discreet?: boolean;
}

let shared: AthenaClient | undefined;

function failure({ QueryExecutionId, Status }: QueryExecution, discreet: boolean): Error {
  const reason = Status?.AthenaError?.ErrorMessage ?? Status?.StateChangeReason ?? 'no reason given';
  const told = discreet ? `${/^[A-Z_]+(?=:)/.exec(reason)?.[0] ?? 'error'}; its history has the details` : reason;
  const message = `Athena query ${QueryExecutionId} ${Status?.State === 'CANCELLED' ? 'was cancelled' : 'failed'}: ${told}`;
  return Status?.AthenaError?.Retryable ? new RetryableError(message) : new DataError(message);
}

export function athenaClient({ workgroup, deadline = Infinity, discreet = false }: AthenaOptions): Athena {
  shared ??= new AthenaClient(awsClientOptions({ maxAttempts: 8 }));
  const client = shared;

  async function start(sql: string, database: string): Promise<string> {
    // The SDK fills in ClientRequestToken, so that its own retries start the query once.
    const { QueryExecutionId = '' } = await client.send(
      new StartQueryExecutionCommand({
        QueryString: sql,
        WorkGroup: workgroup,
        QueryExecutionContext: { Database: database },
        ResultReuseConfiguration: { ResultReuseByAgeConfiguration: { Enabled: false } },
      }),
    );
    return QueryExecutionId;
  }

  async function wait(id: string, until: number): Promise<AthenaExecution | undefined> {
    for (let pause = 50; ; pause = Math.min(pause * 1.3, 2000)) {
      await sleep(pause);
      const { QueryExecution = {} } = await client.send(new GetQueryExecutionCommand({ QueryExecutionId: id }));
      const { Status, Statistics } = QueryExecution;
      if (Status?.State === 'FAILED' || Status?.State === 'CANCELLED') throw failure(QueryExecution, discreet);
      if (Status?.State === 'SUCCEEDED') {
        return {
          id,
          totalMilliseconds: Statistics?.TotalExecutionTimeInMillis ?? 0,
          engineMilliseconds: Statistics?.EngineExecutionTimeInMillis ?? 0,
          bytesScanned: Statistics?.DataScannedInBytes ?? 0,
        };
      }
      if (Date.now() >= until) return undefined;
    }
  }

  async function stop(id: string): Promise<void> {
    await client.send(new StopQueryExecutionCommand({ QueryExecutionId: id }));
  }

  return {
    start,
    wait,
    stop,
    async execute(sql, database) {
      const id = await start(sql, database);
      const execution = await wait(id, deadline);
      if (execution) return execution;
      await stop(id);
      throw new DataError(`Athena query ${id} was cancelled: it would have outlasted its caller.`);
    },
    async *pages({ id }) {
      let first = true;
      for await (const { ResultSet } of paginateGetQueryResults({ client, pageSize: 1000 }, { QueryExecutionId: id })) {
        const described = ResultSet?.ResultSetMetadata?.ColumnInfo ?? [];
        const columns = described.map(({ Name = '', Type = '' }) => ({ name: Name, type: Type }));
        const rows = (ResultSet?.Rows ?? []).map(({ Data }) =>
          columns.map((_, at) => Data?.[at]?.VarCharValue ?? null),
        );
        // A SELECT starts with a row of column names; SHOW and DESCRIBE do not.
        if (first && columns.every(({ name }, at) => rows[0]?.[at] === name)) rows.shift();
        first = false;
        yield { columns, rows };
      }
    },
  };
}

/** A small result, whole. */
export async function resultRows(athena: Athena, id: string) {
  const records: Record<string, string | null>[] = [];
  for await (const { columns, rows } of athena.pages({ id })) {
    for (const row of rows) records.push(Object.fromEntries(columns.map(({ name }, at) => [name, row[at] ?? null])));
  }
  return records;
}

export async function athenaRows(athena: Athena, sql: string, database: string) {
  return resultRows(athena, (await athena.execute(sql, database)).id);
}
