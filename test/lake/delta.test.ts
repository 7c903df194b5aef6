// The log as the protocol says to read it. test/aws/delta.test.ts gives it to delta-rs.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { syncDeltaLog } from '../../lib/lake/delta/sync.js';
import { currentRelease } from '../../lib/lake/releases.js';
import { syncDeltaLogs, writeCheckpoint } from '../../lib/run/delta.js';
import { columns, model, shop } from '../gold/history/shop.js';
import { editControl } from '../verify/support.js';

const towns = model('towns', `{columns: ${columns('town')}}`);
const client = (town) => [`1,Ann,${town},7`];
const rootOf = (lake) => join(lake.lake, 'gold/shop/towns');
const entry = (lake, version, suffix = 'json') =>
  join(rootOf(lake), '_delta_log', `${String(version).padStart(20, '0')}.${suffix}`);
const actionsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const rowsIn = (paths) => withSession((session) => session.rows(`SELECT * FROM ${parquetFiles(paths)}`));

/** The towns of every version that the log offers. */
async function versions(lake) {
  const names = readdirSync(join(rootOf(lake), '_delta_log')).filter((name) => name.endsWith('.json'));
  const live = new Set();
  const shown = {};
  for (const [index, version] of names
    .sort()
    .map((name) => Number.parseInt(name, 10))
    .entries()) {
    const fromCheckpoint = index === 0 && version > 0;
    const actions = fromCheckpoint
      ? await rowsIn([entry(lake, version, 'checkpoint.parquet')])
      : actionsOf(entry(lake, version));
    for (const { add, remove } of actions) {
      if (add) live.add(join(rootOf(lake), add.path));
      if (remove) live.delete(join(rootOf(lake), remove.path));
    }
    shown[version] = live.size === 0 ? '' : (await rowsIn([...live])).map(({ town }) => town).join();
  }
  return shown;
}

async function lakeWith(names, settings = '') {
  const lake = shop(towns, settings);
  const releases = [];
  for (const name of names) releases.push((await lake.load(client(name))).release);
  return { ...lake, releases, stored: (await lake.context()).lake };
}

test('there is a version for each release that changes the table, rollbacks included, and no value of a row', async () => {
  const lake = await lakeWith(['Paris', 'Paris', 'Lyon']);
  await lake.rollBack(lake.releases[0]);
  expect(await versions(lake)).toEqual({ 0: 'Paris', 1: 'Lyon', 2: 'Paris' });
  expect(actionsOf(entry(lake, 1))[0].commitInfo.userMetadata).toBe(lake.releases[2]);
  expect(new Set([0, 1, 2].map((version) => actionsOf(entry(lake, version))[2].metaData.id)).size).toBe(1);
  expect(readFileSync(entry(lake, 1), 'utf8')).not.toMatch(/Paris|Lyon|stats/);
});

test('the log offers the kept releases and no other, behind one checkpoint', async () => {
  const lake = await lakeWith(['Paris', 'Lyon', 'Nice', 'Lyon'], 'keep_releases: 2');
  expect(await versions(lake)).toEqual({ 2: 'Nice', 3: 'Lyon' });
  expect(readdirSync(join(rootOf(lake), '_delta_log'))).toHaveLength(4);
  expect(actionsOf(join(rootOf(lake), '_delta_log/_last_checkpoint'))).toEqual([{ version: 2, size: 3 }]);
  for (const version of [2, 3]) rmSync(entry(lake, version));
  await syncDeltaLogs(lake.stored, 'shop');
  expect(await versions(lake)).toEqual({ 3: 'Nice', 4: 'Lyon' });
});

test('the next run finishes a log that a publish left short, or that was deleted', async () => {
  const lake = await lakeWith(['Paris', 'Lyon']);
  for (const lost of [entry(lake, 1), join(rootOf(lake), '_delta_log')]) {
    rmSync(lost, { recursive: true });
    await lake.publish();
    expect(await versions(lake)).toEqual({ 0: 'Paris', 1: 'Lyon' });
  }
});

test('rewritten releases are committed again under new numbers, and the old entries go', async () => {
  const lake = await lakeWith(['Paris', 'Lyon']);
  const path = join(lake.lake, `control/shop/releases/${lake.releases[0]}.json`);
  const { version } = JSON.parse(readFileSync(path, 'utf8')).tables.towns;
  cpSync(join(rootOf(lake), `version=${version}`), join(rootOf(lake), 'version=rewritten'), { recursive: true });
  rmSync(join(rootOf(lake), `version=${version}`), { recursive: true });
  editControl(path, (release) => JSON.parse(JSON.stringify(release).replaceAll(version, 'rewritten')));
  await syncDeltaLogs(lake.stored, 'shop');
  expect(await versions(lake)).toEqual({ 2: 'Paris', 3: 'Lyon' });
});

test('a table that leaves the definition becomes empty, and goes with its last release', async () => {
  const lake = await lakeWith(['Paris'], 'keep_releases: 2');
  for (const name of Object.keys(towns)) rmSync(join(lake.pipeline, name));
  await lake.publish();
  expect(await versions(lake)).toEqual({ 0: 'Paris', 1: '' });
  await lake.publish();
  expect(existsSync(rootOf(lake))).toBe(false);
});

test("another writer's commit is never overwritten, and the next sync moves past it", async () => {
  const lake = await lakeWith(['Paris']);
  const { id, createdAt, tables } = await currentRelease(lake.stored, 'shop');
  const states = [{ ...tables.towns, description: 'Another state', release: id, createdAt }];
  const theirs = '{"add":{"path":"theirs.parquet"}}\n';
  const writer = { checkpoint: writeCheckpoint, confirm: async () => writeFileSync(entry(lake, 1), theirs) };
  const sync = syncDeltaLog({ storage: lake.stored.gold, root: 'shop/towns/', states }, writer);
  await expect(sync).rejects.toThrow(/written by someone else/);
  expect(readFileSync(entry(lake, 1), 'utf8')).toBe(theirs);
  await syncDeltaLogs(lake.stored, 'shop');
  expect(await versions(lake)).toEqual({ 2: 'Paris' });
});
