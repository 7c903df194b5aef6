import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLake } from '../../lib/lake/lake.js';
import { releaseIds } from '../../lib/lake/releases.js';
import { beginRun } from '../../lib/run/begin.js';
import { checkRun } from '../../lib/run/check.js';
import { localContext } from '../../lib/run/local.js';
import { publishRun } from '../../lib/run/publish.js';
import { schedule } from '../../lib/run/scheduler.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { smallLake, statuses, visits } from '../support/small-pipeline.js';
import { editControl } from '../verify/support.js';

const ids = async (lake, request = {}) =>
  (await lake.query('SELECT id FROM facts ORDER BY id', request)).map(({ id }) => id);
const all = (status) => ({ bronze_visits: status, silver_visits: status, facts: status, checks: status });
const versions = (lake, path) => readdirSync(join(lake.lake, path)).filter((name) => name.startsWith('version='));

async function built(lake) {
  const context = await localContext(definitionOf(lake.pipeline), lake);
  const run = await beginRun(context, {});
  expect(await schedule(context, run, {})).toBeUndefined();
  return { context, run };
}

test('an unchanged night reuses every task, even when a file was only touched', async () => {
  const lake = smallLake();
  expect(statuses(await lake.publish())).toEqual(all('built'));
  expect(statuses(await lake.publish())).toEqual(all('reused'));
  utimesSync(join(lake.files, 'visits.csv'), 1, 1);
  expect(statuses(await lake.publish())).toEqual(all('reused'));
});

test('a file changed behind its old size and time is read again', async () => {
  const lake = smallLake();
  utimesSync(join(lake.files, 'visits.csv'), 1, 1);
  await lake.publish();
  writeFiles(lake.files, { 'visits.csv': visits('1;a;2019', '7;b;2020') });
  utimesSync(join(lake.files, 'visits.csv'), 1, 1);
  await lake.publish();
  expect(await ids(lake)).toEqual([1, 7]);
});

test('a new file is the only one to be parsed and pseudonymised', async () => {
  const lake = smallLake();
  await lake.publish();
  writeFiles(lake.files, { 'more/visits2.csv': visits('3;c;2021') });
  expect((await lake.publish()).tasks.slice(0, 2).map(({ parts }) => parts)).toEqual(
    Array(2).fill({ built: 1, reused: 1 }),
  );
  expect(await ids(lake)).toEqual([1, 2, 3]);
});

test('an edited model is built again, and its inputs are not', async () => {
  const lake = smallLake();
  await lake.publish();
  writeFiles(lake.pipeline, { 'gold/facts.sql': 'SELECT id * 2 AS id, person, year FROM silver_visits; -- doubled' });
  expect(statuses(await lake.publish())).toEqual({ ...all('reused'), facts: 'built', checks: 'built' });
  expect(await ids(lake)).toEqual([2, 4]);
});

test('expired bronze is extracted again without redoing silver, and a lost gold file is rebuilt', async () => {
  const lake = smallLake();
  await lake.publish();
  rmSync(join(lake.lake, 'bronze'), { recursive: true });
  expect(statuses(await lake.publish())).toEqual({ ...all('reused'), bronze_visits: 'built' });
  rmSync(filesUnder(join(lake.lake, 'gold')).find((path) => path.includes('year=2019')));
  expect(statuses(await lake.publish())).toMatchObject({ silver_visits: 'reused', facts: 'built' });
  expect(await ids(lake)).toEqual([1, 2]);
});

test.each([
  ['a failed check', '1000;c;2019', 'facts fails its check small_ids (id < 1000): 1 of 3 rows'],
  ['a partition that Athena would not see', '3;c;1999', 'partition year is 1999, and its layout allows 2000 to 2030'],
  ['a NULL partition', '3;c;', 'partition year is NULL'],
])('%s publishes nothing, and the next run goes on', async (_, line, message) => {
  const lake = smallLake();
  const { release } = await lake.publish();
  writeFiles(lake.files, { 'visits2.csv': visits(line) });
  expect(await lake.run()).toMatchObject({ status: 'failed', release: null, error: expect.stringContaining(message) });
  expect(await releaseIds(await openLake(lake.lake), 'small')).toEqual([release]);
  expect(await ids(lake)).toEqual([1, 2]);
  rmSync(join(lake.files, 'visits2.csv'));
  expect(statuses(await lake.publish())).toEqual(all('reused'));
  expect(versions(lake, 'gold/small/facts')).toHaveLength(1);
});

test('a repeated key, an orphan and a lost row each fail their check', async () => {
  const { error } = await smallLake({
    definition: {
      'gold/other.sql': 'SELECT 9 AS id FROM facts UNION ALL SELECT NULL',
      'gold/other.yml':
        'key: [id]\ncolumns: { id: { type: integer, references: facts.id } }\nchecks: { whole: { same_count_as: facts } }',
    },
  }).run();
  expect([...error.matchAll(/check (\w+) .*: (\d) of 3/g)].map((match) => match.slice(1).join())).toEqual([
    'unique_key,1',
    'id_required,1',
    'id_no_orphan,3',
    'whole,1',
  ]);
});

test('clean-up keeps the last releases readable, and bronze for the current one alone', async () => {
  const lake = smallLake();
  const releases = [];
  for (const id of [3, 4, 5]) {
    writeFiles(lake.files, { 'visits.csv': visits(`${id};a;2019`) });
    releases.push((await lake.publish()).release);
  }
  expect(await ids(lake, { release: releases[1] })).toEqual([4]);
  await expect(ids(lake, { release: releases[0] })).rejects.toThrow('has no release');
  expect(
    ['gold/small/facts', 'silver/small/silver_visits', 'bronze/small/bronze_visits'].map(
      (path) => versions(lake, path).length,
    ),
  ).toEqual([2, 2, 1]);
  expect(await (await openLake(lake.lake)).control.folders('small/runs/')).toEqual(releases.slice(1));
});

test('--only refreshes the named source and what is made from it, and leaves the others', async () => {
  const lake = smallLake({
    definition: {
      'pipeline.yml': 'name: small\nsources:\n  visits: { files: visits.csv }\n  notes: { files: notes.csv }\n',
      'silver/notes.yml': 'group: extras\ncolumns: { id: { policy: keep }, note: { policy: keep } }',
    },
    files: { 'visits.csv': visits('1;a;2019'), 'notes.csv': 'id;note\n1;old\n' },
  });
  const partial = await lake.run({ only: ['extras'] });
  expect([partial.status, statuses(partial)]).toEqual(['partial', { bronze_notes: 'built', silver_notes: 'built' }]);
  await lake.publish();
  writeFiles(lake.files, { 'visits.csv': visits('2;a;2019'), 'notes.csv': 'id;note\n1;new\n' });
  expect(statuses(await lake.publish({ only: ['bronze_visits'] }))).toEqual(all('built'));
  expect([await ids(lake), await lake.query('SELECT note FROM silver_notes')]).toEqual([[2], [{ note: 'old' }]]);
  await expect(lake.run({ only: ['nothing'] })).rejects.toThrow('No task, table or group is named nothing');
});

test('a run that has not been checked cannot be published', async () => {
  const { context, run } = await built(smallLake());
  await expect(publishRun(context, run.id)).rejects.toThrow('has not passed its checks');
});

test('a run whose lease expired and was taken publishes nothing', async () => {
  const lake = smallLake();
  const { context, run } = await built(lake);
  await checkRun(context, run.id);
  await expect(lake.run()).rejects.toThrow('Another run of small is in progress');
  const lease = join(lake.lake, 'control/small/lease.json');
  editControl(lease, (held) => ({ ...held, expiresAt: new Date(Date.now() - 1).toISOString() }));
  await beginRun(context, {});
  await expect(publishRun(context, run.id)).rejects.toThrow('no longer holds the lease');
  expect(await releaseIds(context.lake, 'small')).toEqual([]);
});

test('a lake in a later format, or with a damaged head, is refused by name', async () => {
  const lake = smallLake();
  await lake.publish();
  const head = join(lake.lake, 'control/small/head.json');
  writeFileSync(head, readFileSync(head, 'utf8').replace('"format":2', '"format":3'));
  await expect(ids(lake)).rejects.toThrow(/head\.json is in format 3/);
  writeFileSync(head, '{');
  await expect(lake.run()).rejects.toThrow(/head\.json is damaged/);
});

test('a lake whose path has spaces, brackets, quotes and an = works', async () => {
  const lake = smallLake();
  const odd = { lake: join(lake.lake, "l'été [1] year=x", 'a*b') };
  await lake.publish(odd);
  expect(await lake.query('SELECT id, year FROM facts ORDER BY id', odd)).toEqual([
    { id: 1, year: 2019 },
    { id: 2, year: 2020 },
  ]);
});

test('--sequential ends a task of several files before it starts the next', async () => {
  const lake = smallLake({
    definition: {
      'pipeline.yml': 'name: small\nsources:\n  visits: { files: "visits*.csv" }\n  notes: { files: notes.csv }\n',
      'silver/notes.yml': 'columns: { id: { policy: keep }, note: { policy: keep } }',
    },
    files: { 'visits1.csv': visits('1;a;2019'), 'visits2.csv': visits('2;a;2019'), 'notes.csv': 'id;note\n1;a\n' },
  });
  const events = [];
  await lake.publish({ sequential: true, onProgress: ({ status }) => events.push(status) });
  expect(events).toEqual(Array(5).fill(['started', 'built']).flat());
});

test('a definition that is edited after a release is validated again', async () => {
  const lake = smallLake();
  await lake.publish();
  writeFiles(lake.pipeline, { 'gold/facts.sql': 'SELECT id, persn, year FROM silver_visits' });
  await expect(lake.run()).rejects.toThrow(/facts\.sql:1: .*persn/);
});
