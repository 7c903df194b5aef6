// Work that outlasts a function, and a function that cannot reach a service. Here the functions live seconds, not minutes.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  GetFunctionConfigurationCommand,
  LambdaClient,
  UpdateFunctionConfigurationCommand,
  type UpdateFunctionConfigurationRequest,
} from '@aws-sdk/client-lambda';
import { expect, onTestFinished, test } from 'vitest';
import { readSnapshot } from '../../lib/bronze/postgres/snapshot-record.js';
import { glueTables } from '../../lib/lake/glue/catalog.js';
import { followRun, runOnStack, startExecution } from '../../lib/stack/execution.js';
import { findRunId } from '../../lib/stack/run-id.js';
import { otherSession } from '../bronze/postgres-lake.js';
import { holdQueries } from './rig/athena-server.js';
import { released, rig, stack, trino } from './rig/fixture.js';
import { analystCounts, createMeters, drop, failuresOf, startAfresh, statements, untilPaused } from './rig/probe.js';
import { freePort, until } from './rig/processes.js';

/** Changes a function until the test ends. */
async function configure(id: string, { Timeout, Environment }: Partial<UpdateFunctionConfigurationRequest>) {
  const [lambda, FunctionName] = [new LambdaClient(), stack.output('function', id)];
  const usual = await lambda.send(new GetFunctionConfigurationCommand({ FunctionName }));
  const update = async (seconds = usual.Timeout, more = {}) => {
    const Variables = { ...usual.Environment?.Variables, ...more };
    await lambda.send(
      new UpdateFunctionConfigurationCommand({ FunctionName, Timeout: seconds, Environment: { Variables } }),
    );
  };
  await update(Timeout, Environment?.Variables);
  onTestFinished(() => update());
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
  await configure('ExtractPostgres', { Timeout: 26 });
  await configure('Model', { Timeout: modelSeconds });
  const session = await gatedMeters();
  await startAfresh(700);
  await drop('readings 2.csv', 601, 1010);
  const held = {
    silver_readings: '^INSERT INTO "silver_readings_',
    monthly: '^INSERT INTO "monthly_',
    Check: '^WITH "monthly" AS',
  };
  holdQueries(rig.folder, Object.values(held));
  onTestFinished(() => holdQueries(rig.folder, []));
  const [earlier, tablesBefore] = [statements().length, await glueTables('probe_work')];

  const execution = await startExecution(stack.output('machine', 'split', 'probe'), { allowShrink: true });
  await until('the run to begin', () => findRunId(stack.lake, 'probe', execution));
  const run = { pipeline: 'probe', id: await findRunId(stack.lake, 'probe', execution) };
  await until('the third holder', async () => {
    const snapshot = await readSnapshot({ lake: stack.lake, run });
    if (!snapshot) return false;
    expect(snapshot.ended).toBeUndefined();
    await session.query(`UPDATE probe_rows SET kind = 'heat'; DELETE FROM probe_rows WHERE random() < 0.05`);
    await session.query('VACUUM probe_rows');
    return snapshot.turn >= 3;
  });
  await session.query('SELECT pg_advisory_unlock(1)');

  for (const [index, step] of Object.keys(held).entries()) {
    await untilPaused(execution, step);
    if (step === 'monthly') await sleep(modelSeconds * 1000);
    holdQueries(rig.folder, Object.values(held).slice(index + 1));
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

test('a run whose extractor cannot reach a service fails with that address', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const Variables = { AWS_ENDPOINT_URL_SECRETS_MANAGER: `https://${address}` };
  await configure('ExtractPostgres', { Environment: { Variables } });
  expect(await runOnStack(stack, 'probe', { only: ['bronze_meters'] })).toMatchObject({
    status: 'failed',
    error: expect.stringMatching(`^The connection to AWS failed.*${address}`),
  });
});
