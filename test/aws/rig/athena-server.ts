// Answers the four Athena calls that the product makes, with Athena's states and paging, from a real Trino.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../lib/pipeline/errors.js';
import { type TrinoResult, trinoQuery } from './trino-query.js';

interface Request {
  QueryString: string;
  QueryExecutionContext?: { Database?: string };
  ClientRequestToken: string;
  WorkGroup?: string;
  QueryExecutionId: string;
  NextToken?: string;
  MaxResults?: number;
}

interface Query {
  id: string;
  sql: string;
  state: 'QUEUED' | 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'CANCELLED';
  cancel: AbortController;
  started: number;
  total?: number;
  reason?: string;
  result?: TrinoResult;
}

const holdFile = (folder: string) => join(folder, 'athena-hold.json');

/** Keeps the statements that match one of these regular expressions queued, until the next call. */
export function holdQueries(folder: string, patterns: readonly string[]): void {
  writeFileSync(`${holdFile(folder)}.new`, JSON.stringify(patterns));
  renameSync(`${holdFile(folder)}.new`, holdFile(folder));
}

function isHeld(folder: string, sql: string): boolean {
  const patterns: string[] = existsSync(holdFile(folder)) ? JSON.parse(readFileSync(holdFile(folder), 'utf8')) : [];
  return patterns.some((pattern) => new RegExp(pattern).test(sql));
}

/** `trino` gives Trino's address, and is first called at the first query. Each statement is added to `log`. */
export async function startAthena(trino: () => Promise<string>, log: string) {
  const queries = new Map<string, Query>();
  const tokens = new Map<string, string>();

  async function execute(query: Query, database: string): Promise<void> {
    const { id, sql } = query;
    try {
      const url = await trino();
      while (isHeld(dirname(log), sql)) await sleep(100, undefined, { signal: query.cancel.signal });
      query.state = 'RUNNING';
      query.result = await trinoQuery(url, sql, database, query.cancel.signal);
      const { error } = query.result;
      if (error) throw new Error(`${error.errorName}: ${error.message}`);
      query.state = 'SUCCEEDED';
    } catch (error) {
      Object.assign(query, { state: query.cancel.signal.aborted ? 'CANCELLED' : 'FAILED', reason: messageOf(error) });
    }
    query.total = Date.now() - query.started;
    appendFileSync(
      log,
      `${JSON.stringify({ id, sql, database, state: query.state, milliseconds: query.total, failure: query.reason })}\n`,
    );
  }

  function find(id: string): Query {
    const query = queries.get(id);
    if (!query) throw new Error(`QueryExecution ${id} was not found`);
    return query;
  }

  const calls: Record<string, (request: Request) => object> = {
    StartQueryExecution({ QueryString, QueryExecutionContext, ClientRequestToken, WorkGroup }) {
      if (!WorkGroup) throw new Error('The stack never uses the primary workgroup');
      if (Buffer.byteLength(QueryString) > 262_144) throw new Error('The query is longer than 262144 bytes');
      const id = tokens.get(ClientRequestToken) ?? randomUUID();
      if (!queries.has(id)) {
        const query: Query = {
          id,
          sql: QueryString,
          state: 'QUEUED',
          cancel: new AbortController(),
          started: Date.now(),
        };
        tokens.set(ClientRequestToken, id);
        queries.set(id, query);
        void execute(query, QueryExecutionContext?.Database ?? 'default');
      }
      return { QueryExecutionId: id };
    },
    StopQueryExecution({ QueryExecutionId }) {
      find(QueryExecutionId).cancel.abort();
      return {};
    },
    GetQueryExecution({ QueryExecutionId }) {
      const { sql, state, reason, total, result } = find(QueryExecutionId);
      const AthenaError = state === 'FAILED' ? { ErrorCategory: 2, Retryable: false, ErrorMessage: reason } : undefined;
      const Statistics = {
        TotalExecutionTimeInMillis: total,
        EngineExecutionTimeInMillis: result?.stats?.elapsedTimeMillis,
        DataScannedInBytes: result?.stats?.physicalInputBytes,
      };
      const Status = { State: state, StateChangeReason: reason, AthenaError };
      return { QueryExecution: { QueryExecutionId, Query: sql, Status, Statistics } };
    },
    GetQueryResults({ QueryExecutionId, NextToken = '0', MaxResults = 1000 }) {
      const { state, result } = find(QueryExecutionId);
      if (state !== 'SUCCEEDED' || !result) throw new Error(`Query has not yet finished. Current state: ${state}`);
      if (MaxResults > 1000) throw new Error('MaxResults is more than maximum allowed length 1000');
      const rows = [result.columns.map(({ name }) => name), ...result.rows];
      const end = Number(NextToken) + MaxResults;
      const Rows = rows
        .slice(Number(NextToken), end)
        .map((row) => ({ Data: row.map((value) => (value === null ? {} : { VarCharValue: value })) }));
      const ColumnInfo = result.columns.map(({ name, type }) => ({ Name: name, Type: type.replace(/\(.*\)/, '') }));
      return {
        ResultSet: { Rows, ResultSetMetadata: { ColumnInfo } },
        NextToken: end < rows.length ? String(end) : undefined,
      };
    },
  };

  const server = createServer(async (request, response) => {
    response.setHeader('content-type', 'application/x-amz-json-1.1');
    try {
      const name = String(request.headers['x-amz-target']).replace('AmazonAthena.', '');
      const call = calls[name];
      if (!call) throw new Error(`The rig does not answer ${name}`);
      response.end(JSON.stringify(call((await json(request)) as Request)));
    } catch (error) {
      response.writeHead(400).end(JSON.stringify({ __type: 'InvalidRequestException', Message: messageOf(error) }));
    }
  }).listen(0, '127.0.0.1');
  server.keepAliveTimeout = 0;
  await once(server, 'listening');
  return {
    endpoint: `http://127.0.0.1:${(server.address() as { port: number }).port}`,
    async stop() {
      server.close().closeAllConnections();
    },
  };
}
