// The hospital on the deployed stack, held to a local run and read by Trino.

import { join } from 'node:path';
import { CreateDatabaseCommand } from '@aws-sdk/client-glue';
import { beforeAll, expect, test } from 'vitest';
import { addMonthlyDeaths, makeHospitalFiles } from '../../lib/demo/chu/index.js';
import { withParameters } from '../../lib/engine/build.js';
import { objectsOf } from '../../lib/engine/result.js';
import { castColumns } from '../../lib/engine/views.js';
import { athenaEngine } from '../../lib/gold/athena.js';
import { newId } from '../../lib/lake/control.js';
import { glueClient } from '../../lib/lake/glue/catalog.js';
import { versionFolder } from '../../lib/lake/manifest.js';
import type { Release } from '../../lib/lake/releases.js';
import { readRun } from '../../lib/lake/runs.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { queryLake, querySql } from '../../lib/query/query.js';
import { localContext } from '../../lib/run/local.js';
import { runLocally } from '../../lib/run/run.js';
import { readBenchmark } from '../../lib/stack/benchmark.js';
import { queryStack } from '../../lib/stack/query.js';
import { readJson, writeFiles } from '../support/folders.js';
import { expectSameTables, rowsOf } from './rig/compare.js';
import { demoScale } from './rig/deployment.js';
import { demoRelease, lakehouse, released, rig, scratchFolder, stack, stackKey, trino } from './rig/fixture.js';

const pipeline = loadPipeline('chu');
const models = tablesIn(pipeline, 'gold');
/** Their rows carry the time of the run that saw them. */
const withHistory = models.filter((model) => model.history).map(({ name }) => name);
const files = scratchFolder();
let first: Release;

async function expectTablesOfLocalRun(): Promise<void> {
  const locations = { lake: scratchFolder(), files, postgres: rig.postgres.url, key: await stackKey() };
  const local = await localContext(pipeline, locations);
  expect((await runLocally(local)).status).toBe('published');
  await expectSameTables('chu', stack.lake, local.lake, withHistory);
}

beforeAll(async () => {
  first = await demoRelease('chu');
  await makeHospitalFiles(files, { scale: demoScale });
});

test(
  "the demo's first run, on the split machine, gives the tables of a local run, row for row",
  expectTablesOfLocalRun,
);

test('the benchmark state stores three timings of q1 to q9, with the bytes that each scanned', async () => {
  const { queries = [] } = (await readBenchmark(stack.lake, { pipeline: 'chu', id: first.run })) ?? {};
  expect(queries.map(({ name, attempts }) => `${name}:${attempts.length}`).join(' ')).toBe(
    'q1:3 q2:3 q3:3 q4:3 q5:3 q6:3 q7:3 q8:3 q9:3',
  );
  for (const attempt of queries.flatMap(({ attempts }) => attempts)) {
    expect(attempt.totalMilliseconds).toBeGreaterThan(0);
    expect(attempt.bytesScanned).toBeGreaterThan(0);
  }
  const [q1, q4] = ['q1', 'q4'].map(
    (name) => queries.find((query) => query.name === name)?.attempts[0].bytesScanned ?? 0,
  );
  expect(q4, 'q4 reads one year of the nine').toBeLessThan(q1 / 4);
});

test("bench and explain give Athena's own figures and plan", async () => {
  const out = scratchFolder();
  const bench = await lakehouse('bench', 'chu', '--name', 'q4', '--repeats', '2', '--out', out);
  expect(bench.code, bench.stderr).toBe(0);
  const { engine, queries } = readJson(join(out, 'bench.json'));
  expect([engine, queries[0].query, queries[0].milliseconds.runs.length]).toEqual(['athena', 'q4', 2]);
  expect(queries[0].bytesRead).toBeGreaterThan(0);
  expect(queries[0].bytesRead).toBeLessThan(queries[0].bytesStored / 4);
  expect((await lakehouse('explain', 'chu', 'q4')).stdout).toMatch(/Fragment 0.*fait_consultation/s);
});

test('an uploaded file is the only one read again by the sequential machine, which also equals a local run', async () => {
  await addMonthlyDeaths(files, { scale: demoScale });
  writeFiles(files, { 'patients to call.csv': 'not a source' });
  const upload = await lakehouse('upload', 'chu', '--files', files);
  expect(upload).toMatchObject({ code: 0, stdout: expect.stringContaining('deces-2020-m01.txt') });
  expect(await stack.landingOf('chu').read('patients to call.csv')).toBeUndefined();

  const { code, stdout, stderr } = await lakehouse('run', 'chu', '--sequential', '--json');
  expect(code, stderr).toBe(0);
  const { tasks, release } = JSON.parse(stdout);
  expect(tasks.find(({ name }) => name === 'bronze_deces').parts.built).toBe(1);
  expect(tasks.find(({ name }) => name === 'silver_patient').status).toBe('reused');
  const spans = tasks
    .map(({ startedAt, seconds }) => [Date.parse(startedAt), Date.parse(startedAt) + seconds * 1000])
    .sort();
  expect(
    spans.filter(([start], index) => index > 0 && start < spans[index - 1][1]),
    'tasks that overlap',
  ).toEqual([]);
  await expectTablesOfLocalRun();

  const releases = JSON.parse((await lakehouse('releases', 'chu', '--json')).stdout);
  expect(releases[0].id).toBe(release);
});

test('Trino finds every row of every table through partition projection', async () => {
  const { tables } = await released('chu');
  const counts = models.map(({ name }) => `(SELECT count(*) FROM ${name}) AS ${name}`);
  expect(await trino('chu', `SELECT ${counts.join(', ')}`)).toEqual([
    Object.fromEntries(models.map(({ name }) => [name, String(tables[name].counts.written)])),
  ]);
});

test.each(pipeline.queries.map(({ name }) => name))('Trino answers %s as DuckDB does', async (name) => {
  // At this scale no group passes q6's threshold, and two empty answers would prove nothing.
  const request = name === 'q6' ? { sql: querySql(pipeline, { name }).replace('> 50', '> 0') } : { name };
  const expected = await queryLake(stack.lake, pipeline, request, objectsOf);
  expect(expected).not.toEqual([]);
  expect(await queryStack(stack, pipeline, request, objectsOf)).toEqual(expected);
});

test('query --stack pages through more than 1,000 rows, and keeps NULL apart from an empty text', async () => {
  const sql = `SELECT id_temps, date_complete, nullif(jour, 1) AS jour, est_weekend, '' AS vide FROM dim_temps ORDER BY id_temps`;
  const rows = JSON.parse((await lakehouse('query', 'chu', sql, '--format', 'json')).stdout);
  expect(rows.length).toBeGreaterThan(4000);
  expect(rows[0]).toMatchObject({ jour: null, vide: '' });
  expect(rows).toEqual(await queryLake(stack.lake, pipeline, { sql }, objectsOf));
});

test('an older release is read from the history database, in the order that the query asks', async () => {
  const sql =
    'WITH par_an AS (SELECT annee, count(*) AS n FROM fait_deces GROUP BY annee) SELECT * FROM par_an ORDER BY annee DESC';
  const then = await queryStack(stack, pipeline, { sql, release: first.id }, objectsOf);
  expect(then).toEqual(await queryLake(stack.lake, pipeline, { sql, release: first.id }, objectsOf));
  expect(then).not.toEqual(await queryStack(stack, pipeline, { sql }, objectsOf));
});

test('a wrong query is a usage error, and only a SELECT is sent', async () => {
  const fails = (sql: string) => expect(queryStack(stack, pipeline, { sql }, objectsOf)).rejects;
  await fails('SELECT nom FROM dim_patient').toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining('nom'),
  });
  await fails('DROP TABLE dim_patient').toThrow('A query is one SELECT statement.');
});

test('every model and its checks give on Athena what they gave on DuckDB', async () => {
  await glueClient()
    .send(new CreateDatabaseCommand({ DatabaseInput: { Name: 'chu_work' } }))
    .catch(() => 'it exists');
  const { tables, checks, run } = await released('chu');
  const context = { pipeline, run: await readRun(stack.lake, { pipeline: 'chu', id: run }) };
  const engine = athenaEngine(stack.athena, stack.lake, context.run);
  const versionsOf = (names: readonly string[]) => names.map((name) => tables[name]);

  for (const model of models.filter(({ name }) => !withHistory.includes(name))) {
    const sql = castColumns(model.columns, withParameters(context, model.sql));
    const written = await engine.writeModel(
      model,
      sql,
      versionsOf(model.inputs),
      versionFolder('chu', model.name, newId()),
    );
    const onDuckDb = tables[model.name];
    const folders = (list: typeof written.files) => new Set(list.map(({ partition }) => JSON.stringify(partition)));
    expect(written.rows, model.name).toBe(onDuckDb.counts.written);
    expect(folders(written.files), model.name).toEqual(folders(onDuckDb.files));
    const rows = await rowsOf(stack.lake, { ...onDuckDb, files: written.files });
    expect(rows, model.name).toEqual(await rowsOf(stack.lake, onDuckDb));
    await stack.lake.gold.remove(written.files.map(({ key }) => key));
  }
  for (const model of models.filter((each) => each.checks.length > 0)) {
    // One statement a model: the distance from DuckDB's counts, summed over its checks.
    const expected = checks.filter(({ table }) => table === model.name);
    const gaps = model.checks.map(
      ({ sql }, at) => `abs((${withParameters(context, sql)}\n) - ${expected[at].failing})`,
    );
    const inputs = versionsOf([...new Set(model.checks.flatMap((check) => check.inputs))]);
    const distance = `SELECT coalesce(${gaps.join(' + ')}, -1)`;
    expect(await engine.counts(model.name, [distance], inputs), model.name).toEqual([0]);
  }
});
