// Work that outlasts a function. Here the functions live seconds, not minutes.
import { setTimeout as sleep } from 'node:timers/promises';
import { LambdaClient, UpdateFunctionConfigurationCommand } from '@aws-sdk/client-lambda';
import { expect, onTestFinished, test } from 'vitest';
import { readSnapshot } from '../../lib/bronze/postgres/snapshot-record.js';
import { glueTables } from '../../lib/lake/glue/catalog.js';
import { followRun, startExecution } from '../../lib/stack/execution.js';
import { otherSession } from '../bronze/postgres-lake.js';
import { holdQueries } from './rig/athena-server.js';
import { released, rig, stack, trino } from './rig/fixture.js';
import {
  analystCounts,
  createMeters,
  drop,
  failuresOf,
  runOf,
  startAfresh,
  statements,
  untilLeftRunning,
} from './rig/probe.js';
import { until } from './rig/processes.js';

/** Until the test ends. */
async function shortenLife(id: string, seconds: number): Promise<void> {
  const [lambda, FunctionName] = [new LambdaClient(), stack.output('function', id)];
  const setLife = async (Timeout: number) =>
    void (await lambda.send(new UpdateFunctionConfigurationCommand({ FunctionName, Timeout })));
  await setLife(seconds);
  onTestFinished(() => setLife(900));
}

/** Puts the meters behind a view whose readers time out, and are tried again, until the session lets its lock go. */
async function gatedMeters() {
  await createMeters();
  const session = await otherSession(rig.postgres.url);
  await session.query(`ALTER TABLE probe_meters RENAME TO probe_rows;
    CREATE FUNCTION probe_gate() RETURNS boolean LANGUAGE plpgsql SET lock_timeout = '8s'
      AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END';
    CREATE VIEW probe_meters AS SELECT * FROM probe_rows WHERE (SELECT probe_gate()); SELECT pg_advisory_lock(1)`);
  onTestFinished(async () => {
    await session.query('SELECT pg_advisory_unlock_all()');
    await session.query('DROP TABLE probe_rows CASCADE; DROP FUNCTION probe_gate');
    await createMeters();
  });
  return session;
}

test('a snapshot and an Athena query outlast the functions that began them, while the database is written to', async () => {
  const modelSeconds = 15;
  await shortenLife('ExtractPostgres', 26);
  await shortenLife('Model', modelSeconds);
  const session = await gatedMeters();
  await startAfresh(700);
  await drop('readings 2.csv', 601, 1010);
  const [merge, model, check] = ['^INSERT INTO "silver_readings_', '^INSERT INTO "monthly_', '^WITH "monthly" AS'];
  const held = [merge, model, check];
  holdQueries(rig.folder, held);
  onTestFinished(() => holdQueries(rig.folder, []));
  const [earlier, tablesBefore] = [statements().length, await glueTables('probe_work')];

  const execution = await startExecution(stack.output('machine', 'split', 'probe'), { allowShrink: true });
  const run = await runOf(execution);
  await until('the third holder', async () => {
    const snapshot = await readSnapshot({ lake: stack.lake, run });
    if (!snapshot) return false;
    expect(snapshot.ended).toBeUndefined();
    await session.query(`UPDATE probe_rows SET kind = 'heat'; DELETE FROM probe_rows WHERE random() < 0.05`);
    await session.query('VACUUM probe_rows');
    return snapshot.turn >= 3;
  });
  await session.query('SELECT pg_advisory_unlock(1)');

  for (const [index, pattern] of held.entries()) {
    await untilLeftRunning(run, pattern);
    if (pattern === model) await sleep(modelSeconds * 1000);
    holdQueries(rig.folder, held.slice(index + 1));
  }
  const summary = await followRun(stack, 'probe', execution);
  expect(summary.status, summary.error).toBe('published');
  // The readers that timed out at the gate. No function was ended by force.
  expect(new Set(await failuresOf(execution))).toEqual(new Set(['RetryableError']));

  const inserts = statements()
    .slice(earlier)
    .filter(({ sql }) => sql.startsWith('INSERT'));
  expect(inserts.map(({ sql }) => /"(\w+)_/.exec(sql)?.[1])).toEqual(['silver_readings', 'monthly', 'monthly']);
  expect(inserts[1].milliseconds).toBeGreaterThan(modelSeconds * 1000);
  expect(await glueTables('probe_work')).toHaveLength(tablesBefore.length);
  expect(summary.tables.silver_meters).toMatchObject({ written: 2000 });
  expect(summary.tables.silver_readings).toMatchObject({ written: 1010, duplicates: 100 });
  expect((await released('probe')).checks).toContainEqual(
    expect.objectContaining({ table: 'monthly', status: 'passed' }),
  );
  expect(await analystCounts()).toEqual([1010, 1010]);
  expect(await trino('probe', 'SELECT kind, readings FROM totals ORDER BY kind')).toEqual([
    { kind: 'gas', readings: '505' },
    { kind: 'water', readings: '505' },
  ]);
});
