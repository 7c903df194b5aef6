import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { openLake } from '../../lib/lake/lake.js';
import { releaseIds } from '../../lib/lake/releases.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { localContext } from '../../lib/run/local.js';
import { rollBack } from '../../lib/run/rollback.js';
import { syncViewsFile } from '../../lib/run/views-file.js';
import { truncateStream } from '../../lib/stream/maintenance.js';
import { verifyLake } from '../../lib/verify/index.js';
import { sales, streamOf } from '../stream/support.js';
import { definitionOf } from '../support/definition.js';
import { writeFiles } from '../support/folders.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';

/** As a client that knows nothing of the lakehouse. */
async function read(file, sql) {
  const instance = await DuckDBInstance.create(file, { access_mode: 'READ_ONLY' });
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

const ids = async (lake) => (await read(join(lake, 'small.duckdb'), 'SELECT id FROM facts ORDER BY id')).flat();
const contextOf = ({ pipeline, lake }) => localContext(definitionOf(pipeline), { lake });

test('the file has views only, on gold, with their types and their descriptions as written', async () => {
  const text = `l'été "chaud"; DROP VIEW facts; -- <b>`;
  const small = smallLake({
    definition: {
      'gold/facts.yml': `description: ${JSON.stringify(text)}\n${smallDefinition['gold/facts.yml']}`,
      'gold/nothing.sql': 'SELECT id FROM silver_visits WHERE id < 0',
      'gold/nothing.yml': `key: [id]\ncolumns: { id: { type: bigint, description: ${JSON.stringify(text)} } }`,
    },
  });
  await small.publish();
  const file = join(small.lake, 'small.duckdb');
  expect(await read(file, 'SELECT count(*) FROM duckdb_tables()')).toEqual([['0']]);
  expect(await read(file, 'SELECT view_name, comment FROM duckdb_views() WHERE NOT internal ORDER BY 1')).toEqual([
    ['facts', text],
    ['nothing', null],
  ]);
  expect(await read(file, 'SELECT year, typeof(year) FROM facts ORDER BY id')).toEqual([
    [2019, 'INTEGER'],
    [2020, 'INTEGER'],
  ]);
  expect(await read(file, 'SELECT * FROM nothing')).toEqual([]);
  expect(await read(file, `SELECT data_type, comment FROM duckdb_columns() WHERE table_name = 'nothing'`)).toEqual([
    ['BIGINT', text],
  ]);
});

test('it follows a publish, a rollback and an erasure, and neither a draft nor a failed run', async () => {
  const pipeline = `${smallDefinition['pipeline.yml']}subject: { domain: person }\n`;
  const small = smallLake({ definition: { 'pipeline.yml': pipeline } });
  await small.publish();
  const [first] = await releaseIds(await openLake(small.lake), 'small');
  const { ino } = statSync(join(small.lake, 'small.duckdb'));
  writeFiles(small.files, { 'visits.csv': visits('1;a;2019', '2;b;2020', '5000;c;2020') });
  expect((await small.run()).status).toBe('failed');
  writeFiles(small.files, { 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;2020') });
  await small.run({ draft: true });
  expect(statSync(join(small.lake, 'small.duckdb')).ino).toBe(ino);
  await small.publish();
  expect(await ids(small.lake)).toEqual([1, 2, 3]);
  await rollBack(await contextOf(small), first);
  expect(await ids(small.lake)).toEqual([1, 2]);
  await eraseSubject(await contextOf(small), 'a');
  expect(await ids(small.lake)).toEqual([2]);
});

test('a client that holds its lock, and leaves a log, does not block a run', async () => {
  const small = smallLake();
  await small.publish();
  const file = join(small.lake, 'small.duckdb');
  expect(statSync(file).mode & 0o222).toBe(0);
  chmodSync(file, 0o644);
  const script = `const instance = await (await import('@duckdb/node-api')).DuckDBInstance.create(process.argv[1]);
    await (await instance.connect()).run('DROP VIEW facts');
    console.log('locked');
    process.stdin.resume().on('end', () => instance.closeSync());`;
  const client = spawn(process.execPath, ['--input-type=module', '-e', script, file]);
  try {
    await once(client.stdout, 'data');
    await expect(ids(small.lake)).rejects.toThrow(/lock/);
    writeFiles(small.files, { 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;2020') });
    await small.publish();
    expect(await ids(small.lake)).toEqual([1, 2, 3]);
  } finally {
    client.kill('SIGKILL');
  }
});

test('a moved lake is read again after a repair, and a lost data file is an error until a run rebuilds it', async () => {
  const small = smallLake();
  await small.publish();
  const lake = join(dirname(small.lake), "l'autre [lac] year=1");
  renameSync(small.lake, lake);
  renameSync(`${small.lake}.key`, `${lake}.key`);
  await expect(ids(lake)).rejects.toThrow(/No files found/);
  await verifyLake(await contextOf({ ...small, lake }), { repair: true });
  expect(await ids(lake)).toEqual([1, 2]);

  const file = join(lake, 'small.duckdb');
  chmodSync(file, 0o644);
  writeFileSync(file, readFileSync(file).fill(7, 4100, 12_000));
  await verifyLake(await contextOf({ ...small, lake }), { repair: true });
  expect(await ids(lake)).toEqual([1, 2]);

  rmSync(join(lake, 'gold/small/facts'), { recursive: true });
  rmSync(join(lake, 'small.duckdb'));
  await syncViewsFile(await openLake(lake), definitionOf(small.pipeline));
  await expect(read(join(lake, 'small.duckdb'), 'SELECT count(*) FROM facts')).rejects.toThrow(/lakehouse verify/);
  await small.publish({ lake });
  expect(await ids(lake)).toEqual([1, 2]);
});

test("it follows a stream's commits, before any release", async () => {
  const stream = await streamOf();
  const figures = async () =>
    (
      await read(
        join(stream.lake, 'sales.duckdb'),
        `SELECT count(*)::INTEGER, (SELECT coalesce(sum(chiffre_affaires), 0)::INTEGER FROM ca_annuel) FROM ventes_flux`,
      )
    ).flat();
  await stream.drop('ventes_1.csv', sales([10, 20]));
  expect(await figures()).toEqual([2, 30]);
  await stream.drop('ventes_2.csv', sales([5], '2023-01-01'));
  expect(await figures()).toEqual([3, 35]);
  await truncateStream(stream.context);
  expect(await figures()).toEqual([0, 0]);
});
