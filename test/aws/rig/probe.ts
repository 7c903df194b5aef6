// The sources of the pipeline test/aws/probe, and ways to watch its runs.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AthenaClient, GetQueryExecutionCommand } from '@aws-sdk/client-athena';
import { type HistoryEvent, paginateGetExecutionHistory, SFNClient } from '@aws-sdk/client-sfn';
import { type RunName, runFolder } from '../../../lib/lake/runs.js';
import { startExecution } from '../../../lib/stack/execution.js';
import { findRunId } from '../../../lib/stack/run-id.js';
import { execute } from '../../support/database.js';
import { rig, stack, trino } from './fixture.js';
import { until } from './processes.js';

const athena = new AthenaClient();

export const landing = stack.landingOf('probe');
export const start = () => startExecution(stack.output('machine', 'split', 'probe'), {});

/** Readings `first` to `last`, spread over `months` months from January 2010. Every seventh has no amount. */
export function drop(name: string, first: number, last: number, months = 2): Promise<void> {
  const lines = ['reading_id,meter_id,taken_at,amount'];
  for (let id = first; id <= last; id++) {
    const takenAt = new Date(Date.UTC(2010, id % months, 9, 8, 30, id % 60)).toISOString().slice(0, 19);
    lines.push([id, (id % 2000) + 1, takenAt.replace('T', ' '), id % 7 ? `${id}.25` : ''].join(','));
  }
  return landing.write(name, `${lines.join('\n')}\n`);
}

export async function startAfresh(readings: number, months?: number): Promise<void> {
  await landing.remove((await landing.list('')).map(({ key }) => key));
  await drop('readings.csv', 1, readings, months);
}

/** What an analyst sees in each of the two gold tables. */
export async function analystCounts(): Promise<number[]> {
  const [row] = await trino(
    'probe',
    'SELECT (SELECT count(*) FROM monthly) AS a, (SELECT sum(readings) FROM totals) AS b',
  );
  return [Number(row?.a), Number(row?.b)];
}

/** 2,000 meters, of gas and water in turn. */
export const createMeters = () =>
  execute(
    rig.postgres.url,
    `DROP TABLE IF EXISTS probe_meters;
    CREATE TABLE probe_meters AS SELECT n AS meter_id, 'Owner ' || n AS owner, (ARRAY['gas', 'water'])[n % 2 + 1] AS kind
    FROM generate_series(1, 2000) AS n`,
  );

async function historyOf(executionArn: string): Promise<HistoryEvent[]> {
  const all: HistoryEvent[] = [];
  const pages = paginateGetExecutionHistory({ client: new SFNClient(), pageSize: 1000 }, { executionArn });
  for await (const { events = [] } of pages) all.push(...events);
  return all;
}

export async function failuresOf(executionArn: string): Promise<string[]> {
  return (await historyOf(executionArn)).flatMap(
    (event) => (event.taskFailedEventDetails ?? event.lambdaFunctionFailedEventDetails)?.error ?? [],
  );
}

/** Returns once a function has left a statement that matches `pattern` to the state machine. */
export function untilLeftRunning(run: RunName, pattern: string) {
  const { control } = stack.lake;
  return until(`the state machine to wait for ${pattern}`, async () => {
    for (const { key } of await control.list(`${runFolder(run)}athena/`)) {
      const QueryExecutionId = JSON.parse((await control.read(key))?.text ?? '{}').query;
      const { QueryExecution } = await athena.send(new GetQueryExecutionCommand({ QueryExecutionId }));
      if (new RegExp(pattern).test(QueryExecution?.Query ?? '')) return QueryExecutionId;
    }
    return undefined;
  });
}

export async function runOf(execution: string): Promise<RunName> {
  return { pipeline: 'probe', id: await until('the run to begin', () => findRunId(stack.lake, 'probe', execution)) };
}

/** Every statement that has ended on the rig's Athena, oldest first. */
export function statements(): { id: string; sql: string; state: string; milliseconds: number }[] {
  const log = join(rig.folder, 'athena.log');
  const lines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
  return lines.map((line) => JSON.parse(line));
}
