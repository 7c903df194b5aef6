// The paths that the hospital's small data does not take, and what happens when things break.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { DeleteTableCommand } from '@aws-sdk/client-glue';
import { DeleteRolePolicyCommand, IAMClient, PutRolePolicyCommand } from '@aws-sdk/client-iam';
import { SFNClient, StopExecutionCommand } from '@aws-sdk/client-sfn';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { glueClient, glueTables } from '../../lib/lake/glue/catalog.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { localContext } from '../../lib/run/local.js';
import { runLocally } from '../../lib/run/run.js';
import { followRun, runOnStack } from '../../lib/stack/execution.js';
import { findRunId } from '../../lib/stack/run-id.js';
import { holdQueries } from './rig/athena-server.js';
import { expectSameTables } from './rig/compare.js';
import { deploy, probeFolder, setDatabaseSecret } from './rig/deployment.js';
import { released, rig, scratchFolder, stack, stackKey, trino } from './rig/fixture.js';
import { roleOf } from './rig/identities.js';
import {
  analystCounts,
  createMeters,
  drop,
  failuresOf,
  landing,
  runOf,
  start,
  startAfresh,
  statements,
  untilLeftRunning,
} from './rig/probe.js';
import { freePort, run, until } from './rig/processes.js';

async function expectGoldOfLocalRun(): Promise<void> {
  const locations = { lake: scratchFolder(), files: landing.locate(''), postgres: rig.postgres.url };
  const local = await localContext(loadPipeline(probeFolder(rig)), { ...locations, key: await stackKey() });
  expect((await runLocally(local)).status).toBe('published');
  await expectSameTables('probe', stack.lake, local.lake);
}

const leaseIsFree = async () => JSON.parse((await stack.lake.control.read('probe/lease.json'))?.text ?? '{}').released;

beforeAll(createMeters);

test('page ranges and files fan out, and Athena merges the files and writes 120 partitions as DuckDB would', async () => {
  await startAfresh(600, 120);
  await drop('2024/readings 2.csv', 501, 1200, 120);
  const summary = await runOnStack(stack, 'probe', { allowShrink: true });
  expect(summary.status, summary.error).toBe('published');
  const parts = Object.fromEntries(summary.tasks.map((task) => [task.name, task.parts?.built]));
  expect(parts).toMatchObject({ bronze_readings: 2, silver_readings: 2 });
  expect(parts.bronze_meters).toBeGreaterThan(1);
  expect(summary.tables.silver_readings).toMatchObject({ read: 1300, written: 1200, duplicates: 100 });

  expect(statements().some(({ sql }) => /^INSERT INTO "silver_readings_\w+".*SELECT DISTINCT/.test(sql))).toBe(true);
  const { files, version } = (await released('probe')).tables.monthly;
  expect(files.map(({ key }) => key)).toContain(`probe/monthly/version=${version}/annee=2019/mois=12/data_0.parquet`);
  expect(new Set(files.map(({ partition }) => JSON.stringify(partition))).size).toBe(120);
  expect(await glueTables('probe_work')).toEqual([]);
  expect(await analystCounts()).toEqual([1200, 1200]);
  const history = (await glueTables('probe_history')).find(({ Name }) => Name === 'monthly');
  expect(history?.Parameters?.['projection.annee.range']).toBe('2010,2019');
  expect(await trino('probe_history', `SELECT count(*) AS n FROM monthly WHERE version = '${version}'`)).toEqual([
    { n: '1200' },
  ]);
  await expectGoldOfLocalRun();
});

test('a new file alone is read, and a key that it repeats with other values is rejected, not merged away', async () => {
  await startAfresh(1000);
  await drop('readings 2.csv', 1001, 1010);
  await runOnStack(stack, 'probe');
  await landing.write('readings 3.csv', 'reading_id,meter_id,taken_at,amount\n5,6,2010-02-01 00:00:00,99.00\n');
  const summary = await runOnStack(stack, 'probe', { sequential: true });
  expect(summary.tasks.find(({ name }) => name === 'bronze_readings')?.parts).toEqual({ built: 1, reused: 2 });
  expect(summary.tables.silver_readings).toMatchObject({ read: 1011, written: 1010, duplicates: 0, rejected: 1 });
});

test('an unchanged partition is copied on the server, and an overwritten one is built again', async () => {
  const filesAfterRun = async () => {
    expect((await runOnStack(stack, 'probe', { allowShrink: true })).status).toBe('published');
    return Object.fromEntries((await released('probe')).tables.totals.files.map((file) => [file.partition.kind, file]));
  };
  await startAfresh(1000);
  const before = await filesAfterRun();
  await drop('readings 2.csv', 1002, 1002);
  const after = await filesAfterRun();
  expect(after.water.digest).not.toBe(before.water.digest);
  expect(after.gas.key).not.toBe(before.gas.key);
  expect(await stack.lake.gold.checksum(after.gas.key)).toBe(before.gas.checksum);

  await stack.lake.gold.write(after.gas.key, 'x'.repeat(after.gas.bytes));
  await filesAfterRun();
  expect(await analystCounts()).toEqual([1001, 1001]);
});

test('bad data fails at the first try, names its task, frees the lease and leaves the release', async () => {
  const before = await released('probe');
  await landing.write('readings 3.csv', 'reading_id,meter_id\n5,6\n');
  const execution = await start();
  const summary = await followRun(stack, 'probe', execution);
  expect(summary).toMatchObject({ status: 'failed', error: expect.stringMatching(/^bronze_readings: .*taken_at/s) });
  expect(summary.tasks).toContainEqual(expect.objectContaining({ name: 'bronze_readings', status: 'failed' }));
  expect((await failuresOf(execution)).filter((name) => name === 'DataError')).toHaveLength(1);
  expect(await leaseIsFree()).toBe(true);
  expect((await released('probe')).id).toBe(before.id);
});

test('a database whose certificate cannot be verified is refused', async () => {
  await startAfresh(1000);
  await setDatabaseSecret(rig, { ca: rootCertificates[0] });
  const summary = await runOnStack(stack, 'probe').finally(() => setDatabaseSecret(rig));
  expect(summary).toMatchObject({ status: 'failed', error: expect.stringMatching(/Cannot connect.*certificate/) });
});

test("a fault that outlasts the retries of the snapshot's holder is the cause of the failure", async () => {
  const port = await freePort();
  await setDatabaseSecret(rig, { port });
  const summary = await runOnStack(stack, 'probe', { only: ['bronze_meters'] }).finally(() => setDatabaseSecret(rig));
  expect(summary).toMatchObject({ status: 'failed', error: expect.stringMatching(`^Cannot connect.*:${port}`) });
});

test('a Lambda killed in the middle of a model is run again, and the lake is right', async () => {
  await startAfresh(1001);
  const execution = await start();
  await until('the model to start', async () =>
    (await glueTables('probe_work')).some(({ Name }) => Name?.startsWith('monthly')),
  );
  const worker = join(rig.folder, 'ministack', `ministack-lambda-${stack.output('function', 'Model')}-`);
  const processes = (await run('ps', ['-A', '-ww', '-o', 'pid=,args='])).split('\n');
  for (const line of processes.filter((each) => each.includes(worker)))
    process.kill(Number.parseInt(line, 10), 'SIGKILL');

  const summary = await followRun(stack, 'probe', execution);
  expect(summary.status, summary.error).toBe('published');
  expect(await failuresOf(execution)).toContain('Runtime.ExitError');
  await expectGoldOfLocalRun();
});

test('a publish cut short between two tables is finished as the next run begins', async () => {
  await startAfresh(1002);
  const [iam, policy] = [new IAMClient(), { RoleName: (await roleOf('Coordinate')).name, PolicyName: 'cut' }];
  const Statement = [{ Effect: 'Deny', Action: 'glue:UpdateTable', Resource: '*' }];
  await iam.send(
    new PutRolePolicyCommand({ ...policy, PolicyDocument: JSON.stringify({ Version: '2012-10-17', Statement }) }),
  );
  const execution = await start();
  await until('the run to begin', () => findRunId(stack.lake, 'probe', execution));
  // The emulator cannot refuse one table of a database. So the first is to be created, and the second updated.
  await glueClient().send(new DeleteTableCommand({ DatabaseName: 'probe', Name: 'monthly' }));
  const cut = await followRun(stack, 'probe', execution).finally(() => iam.send(new DeleteRolePolicyCommand(policy)));
  expect(cut).toMatchObject({ status: 'failed', release: cut.run });
  expect(await analystCounts()).toEqual([1002, 1001]);

  // This run publishes nothing itself, for want of a source.
  await landing.remove(['readings.csv']);
  expect((await runOnStack(stack, 'probe', { only: ['bronze_readings'] })).status).toBe('failed');
  expect(await analystCounts()).toEqual([1002, 1002]);
});

test('of two executions at once, one publishes and the other is told why it does not', async () => {
  await startAfresh(1003);
  const outcomes = await Promise.allSettled([
    runOnStack(stack, 'probe'),
    runOnStack(stack, 'probe', { sequential: true }),
  ]);
  const told = outcomes.map((each) => (each.status === 'fulfilled' ? each.value.status : each.reason.message)).sort();
  expect(told).toEqual([expect.stringContaining('Another run of probe is in progress'), 'published']);
  expect(await analystCounts()).toEqual([1003, 1003]);
});

test('a wrong input is refused in plain words', async () => {
  await expect(runOnStack(stack, 'probe', { only: ['nothing'] })).rejects.toThrow(/^No task, table or group is named/);
});

test('a deploy that changes a table leaves analysts on the current release, and older versions readable', async () => {
  const before = await released('probe');
  const totals = await trino('probe', 'SELECT * FROM totals ORDER BY kind');
  const [sql, yaml] = ['sql', 'yml'].map((extension) => join(probeFolder(rig), `gold/totals.${extension}`));
  writeFileSync(sql, readFileSync(sql, 'utf8').replace('SELECT ', 'SELECT max(readings.amount) AS largest, '));
  writeFileSync(yaml, readFileSync(yaml, 'utf8').replace('columns:', 'columns:\n  largest: { type: double }'));
  await deploy(rig);
  expect(await trino('probe', 'SELECT * FROM totals ORDER BY kind')).toEqual(totals);

  expect((await runOnStack(stack, 'probe')).status).toBe('published');
  expect(await trino('probe', 'SELECT max(largest) AS largest FROM totals')).toEqual([{ largest: '1003.25' }]);
  const listed = `SELECT version, is_current FROM releases WHERE release_id = '${before.id}' AND table_name = 'totals'`;
  const { version } = before.tables.totals;
  expect(await trino('probe_history', listed)).toEqual([{ version, is_current: 'false' }]);
  const older = await trino('probe_history', `SELECT * FROM totals WHERE version = '${version}' ORDER BY kind`);
  expect(older).toEqual(totals.map((row) => ({ ...row, version, largest: null })));
});

test('stopping an execution frees its lease, and cancels the query that it was waiting for', async () => {
  await startAfresh(1004);
  const model = '^INSERT INTO "monthly_';
  holdQueries(rig.folder, [model]);
  onTestFinished(() => holdQueries(rig.folder, []));
  const executionArn = await start();
  const query = await untilLeftRunning(await runOf(executionArn), model);
  await new SFNClient().send(new StopExecutionCommand({ executionArn }));
  await until('the lease to be freed', leaseIsFree, 30);
  expect(await followRun(stack, 'probe', executionArn)).toMatchObject({
    status: 'failed',
    release: null,
    error: expect.stringContaining('stopped'),
  });
  await until(
    'the query to be cancelled',
    async () => statements().some(({ id, state }) => id === query && state === 'CANCELLED'),
    30,
  );
});
