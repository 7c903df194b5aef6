import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { cleanUp } from '../../lib/lake/cleanup.js';
import { lastDraft } from '../../lib/lake/drafts.js';
import { openLake } from '../../lib/lake/lake.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { smallLake, statuses, visits } from '../support/small-pipeline.js';

const draftOf = async (lake) => lastDraft(await openLake(lake.lake), definitionOf(lake.pipeline));
const land = (lake, ...lines) => writeFiles(lake.files, { 'visits.csv': visits(...lines) });
const versions = (lake, path) => readdirSync(join(lake.lake, path)).filter((name) => name.startsWith('version='));
const published = (lake) =>
  filesUnder(lake.lake)
    .filter((path) => /_delta_log|head\.json|\/releases\//.test(path))
    .map((path) => [path, readFileSync(path, 'utf8')]);

afterEach(() => vi.useRealTimers());

test('a draft is checked and publishes nothing, and the next run reuses all its work', async () => {
  const lake = smallLake();
  await lake.publish();
  const before = published(lake);
  land(lake, '7;a;2019');
  expect(await lake.run({ draft: true })).toMatchObject({ status: 'draft', release: null });
  expect(published(lake)).toEqual(before);
  expect(await lake.query('SELECT count(*) AS n FROM facts')).toEqual([{ n: 2 }]);
  expect(await draftOf(lake)).toMatchObject({ unbuilt: [], tables: { facts: { counts: { written: 1 } } } });
  expect(new Set(Object.values(statuses(await lake.publish())))).toEqual(new Set(['reused']));
  expect(await draftOf(lake)).toBeUndefined();
});

test('drafts, passed or failed, leave two versions of a table, and a clean-up leaves none', async () => {
  const lake = smallLake();
  await lake.publish();
  for (const id of [3, 1001, 1002, 4]) {
    land(lake, `${id};a;2019`);
    expect((await lake.run({ draft: true })).status).toBe(id < 1000 ? 'draft' : 'failed');
  }
  const counts = () =>
    ['gold/small/facts', 'silver/small/silver_visits', 'bronze/small/bronze_visits'].map(
      (path) => versions(lake, path).length,
    );
  expect(counts()).toEqual([3, 3, 3]);
  expect(await (await openLake(lake.lake)).control.folders('small/runs/')).toHaveLength(3);
  await cleanUp(await openLake(lake.lake), 'small');
  expect([counts(), await draftOf(lake)]).toEqual([[1, 1, 1], undefined]);
  expect(await lake.query('SELECT id FROM facts ORDER BY id')).toEqual([{ id: 1 }, { id: 2 }]);
});

test('a run that fails early has no stale table in its draft, and does not cost the work of the draft before', async () => {
  const lake = smallLake();
  await lake.run({ draft: true });
  rmSync(join(lake.files, 'visits.csv'));
  await lake.run();
  expect((await draftOf(lake)).unbuilt).toEqual(['bronze_visits', 'silver_visits', 'facts']);
  land(lake, '1;a;2019', '2;b;2020');
  expect(statuses(await lake.publish())).toMatchObject({ silver_visits: 'reused', facts: 'reused' });
});

test('the last run and the kept records are the right ones after the clock went back', async () => {
  const lake = smallLake();
  const { release } = await lake.publish();
  const runs = [];
  for (const [year, id] of [
    [2021, 1001],
    [2020, 1002],
  ]) {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(year, 0), shouldAdvanceTime: true });
    land(lake, `${id};a;2019`);
    runs.push((await lake.run()).run);
  }
  const draft = await draftOf(lake);
  expect([draft.run.id, draft.checks.filter(({ status }) => status === 'failed').length]).toEqual([runs[1], 1]);
  land(lake, '5;a;2019');
  const next = await lake.publish();
  expect(await draftOf(lake)).toBeUndefined();
  expect(await (await openLake(lake.lake)).control.folders('small/runs/')).toEqual([release, ...runs, next.run].sort());
});
