import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allRows } from '../../lib/engine/result.js';
import { withLease } from '../../lib/lake/lease.js';
import { listReleases, releaseIds } from '../../lib/lake/releases.js';
import { readRejects } from '../../lib/query/rejects.js';
import { dimension, gate, shop } from '../gold/history/shop.js';
import { lakehouse } from '../support/cli.js';
import { filesUnder } from '../support/folders.js';

const town = 'SELECT town FROM dim WHERE is_current';

async function afterABadNight() {
  const lake = shop({ ...dimension, ...gate }, 'keep_releases: 2');
  const { release: good } = await lake.load(['1,Ann,Paris,7', '2,reject,Nice,1']);
  const { release: bad } = await lake.load(['1,Ann,Oops,7']);
  return { ...lake, good, bad, stored: (await lake.context()).lake };
}

test('a query reads a release by its id, or the one that was current at a time', async () => {
  const lake = await afterABadNight();
  const [bad, good] = (await listReleases(lake.stored, 'shop')).map(({ createdAt }) => Date.parse(createdAt));
  expect(await lake.values(town, { release: lake.good })).toEqual([['Paris']]);
  expect(await lake.values(town, { asOf: new Date(bad - 1) })).toEqual([['Paris']]);
  expect(await lake.values(town, { asOf: new Date(bad) })).toEqual([['Oops']]);
  await expect(lake.values(town, { asOf: new Date(good - 1) })).rejects.toThrow(/No kept release of shop is as old/);
});

test('the command publishes the old tables as a new release, deletes no table, and can be undone', async () => {
  const lake = await afterABadNight();
  const files = filesUnder(lake.lake).filter((file) => file.includes('version='));
  const { code, stdout, stderr } = await lakehouse(['rollback', lake.pipeline, lake.good, '--lake', lake.lake]);
  expect(code, stderr).toBe(0);
  expect(stderr).toContain('note: silver_clients: the rows that it rejected then are no longer kept');
  expect(await listReleases(lake.stored, 'shop')).toMatchObject([
    { id: stdout.trim(), kind: 'rollback', restores: lake.good, parent: lake.bad },
    { id: lake.bad },
    { id: lake.good },
  ]);
  expect(filesUnder(lake.lake)).toEqual(expect.arrayContaining(files));
  expect(await lake.values(town)).toEqual([['Paris']]);
  await lake.rollBack(lake.bad);
  expect(await lake.values(town)).toEqual([['Oops']]);
});

test('after a rollback, --only reads no source and the bad night stays out of the history', async () => {
  const lake = await afterABadNight();
  await lake.rollBack(lake.good);
  const { tasks } = await lake.publish({ only: ['gold'], files: undefined });
  expect(tasks.map(({ name }) => name)).toEqual(['dim', 'gate', 'checks']);
  expect(await readRejects(lake.stored, (await lake.context()).pipeline, {}, allRows)).toEqual([]);
  await lake.load(['1,Ann,Lyon,7'], { only: ['silver_clients'] });
  expect(await lake.values('SELECT town FROM dim ORDER BY version')).toEqual([['Paris'], ['Lyon']]);
});

test('a rollback refuses an unknown release, a busy lake and a release that lost a file', async () => {
  const lake = await afterABadNight();
  await expect(lake.rollBack('../head')).rejects.toThrow(/shop has no release/);
  await withLease(lake.stored, 'shop', () => expect(lake.rollBack(lake.good)).rejects.toThrow(/in progress/));
  const [, good] = await listReleases(lake.stored, 'shop');
  rmSync(join(lake.lake, 'gold', good.tables.dim.files[0].key));
  await expect(lake.rollBack(lake.good)).rejects.toThrow(/Files of dim are missing/);
  expect(await releaseIds(lake.stored, 'shop')).toEqual([lake.bad, lake.good]);
});
