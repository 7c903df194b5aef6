import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { cleanUp } from '../../lib/lake/cleanup.js';
import { openLake } from '../../lib/lake/lake.js';
import { runs } from '../engine/values/fuzzing.js';
import { columns, dimension, model, shop, statusOf } from '../gold/history/shop.js';
import { filesUnder, readJson, writeFiles } from '../support/folders.js';
import { copyOf, dataFiles, editControl, flipByte, verify } from './support.js';

// Three nights, each on an earlier date than the last. `dim` has history. The partition a of `towns` never changes.
const towns = model(
  'towns',
  `{layout: {partitions: {tier: {values: [a, b]}}}, columns: ${columns('town', 'tier')}}`,
  'SELECT town, tier FROM silver_clients',
);
const nights = ['Lille', 'Arras', 'Douai'].map((town) => ['1,Ann,Metz,a', `2,Bob,${town},b`]);
let original: ReturnType<typeof shop>;
/** Newest first. */
const ids: string[] = [];

beforeAll(async () => {
  original = shop({ ...dimension, ...towns });
  for (const [night, rows] of nights.entries()) {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(2024 - night, 0), shouldAdvanceTime: true });
    ids.unshift((await original.load(rows)).release);
  }
  vi.useRealTimers();
});

function copy() {
  const lake = copyOf(original.lake);
  const control = (name) => join(lake, 'control/shop', name);
  const release = (age) => control(`releases/${ids[age]}.json`);
  return {
    lake,
    control,
    release,
    fileOf: (age, table, index = 0) => {
      const { layer, files } = readJson(release(age)).tables[table];
      return join(lake, layer, files.at(index).key);
    },
    run: (options = {}) => original.run({ lake, ...options }),
    verify: (options = {}) => verify(original.pipeline, lake, options),
    history: async () => (await original.values("SELECT town FROM dim WHERE id = '2' ORDER BY town", { lake })).flat(),
  };
}

test('a whole lake passes, and neither the check nor a repair writes to it', async () => {
  const shop = copy();
  // A repair does write the DuckDB file of views again, since a copy's still names the original's paths.
  const contents = () =>
    filesUnder(shop.lake)
      .filter((path) => !path.endsWith('.duckdb'))
      .map((path) => [path, readFileSync(path, 'latin1')]);
  const before = contents();
  expect(await shop.verify({ repair: true })).toMatchObject({
    status: 'whole',
    releases: ids,
    files: { withChecksum: 12, withoutChecksum: 0 },
    repairs: [],
  });
  expect(contents()).toEqual(before);
  await expect(verify(original.pipeline, join(shop.lake, 'elsewhere'))).rejects.toThrow('nothing to verify');
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['damaged', (path) => writeFileSync(path, '{"format":2,"releases":[]}')],
  ['out of date', (path) => writeFileSync(path, JSON.stringify({ format: 2, releases: ids.slice(2) }))],
])(
  'a head that is %s stops runs and clean-up, and a repair makes it again in the true order',
  async (problem, spoil) => {
    const shop = copy();
    spoil(shop.control('head.json'));
    await expect(shop.run()).rejects.toThrow(new RegExp(`head.json is ${problem}.*verify shop --repair`));
    await expect(cleanUp(await openLake(shop.lake), 'shop')).rejects.toThrow(problem);
    expect(await shop.verify()).toMatchObject({ status: 'damaged', problems: [{ problem }] });
    expect(await shop.verify({ repair: true })).toMatchObject({ status: 'whole', releases: ids });
    expect(dataFiles(shop.lake)).toEqual(dataFiles(original.lake));
    expect(await shop.history()).toEqual(['Arras', 'Douai', 'Lille']);
  },
);

test('a lake that has lost its whole control zone is not taken for a new one', async () => {
  const shop = copy();
  rmSync(join(shop.lake, 'control'), { recursive: true });
  await expect(shop.run()).rejects.toThrow('head.json is missing');
  expect(await shop.verify({ repair: true, dropHistory: true })).toMatchObject({ status: 'damaged', repairs: [] });
  expect(dataFiles(shop.lake)).toEqual(dataFiles(original.lake));
});

test('a first run that died just before its commit is not taken for a lost head', async () => {
  const first = shop();
  const { run } = await first.load(nights[0]);
  const record = join(first.lake, 'control/shop/runs', run, 'run.json');
  editControl(record, (ended) => ({ ...ended, status: 'running' }));
  for (const path of filesUnder(first.lake).filter((path) => /_delta_log|head\.json|delta\.json/.test(path)))
    rmSync(path);
  expect((await first.run()).status).toBe('published');
});

test('a changed table is rebuilt even when --only leaves it out', async () => {
  const shop = copy();
  flipByte(shop.fileOf(0, 'towns', -1));
  expect((await shop.verify()).problems).toMatchObject([{ problem: 'changed', table: 'towns', releases: [ids[0]] }]);
  expect(statusOf(await shop.run({ only: ['dim'] }), 'towns')).toBe('built');
  expect(await original.values('SELECT town FROM towns ORDER BY town', { lake: shop.lake })).toEqual([
    ['Douai'],
    ['Metz'],
  ]);
});

test('a repair mends a file from its copy in another version, and deletes changed bronze and caches', async () => {
  const shop = copy();
  rmSync(shop.fileOf(1, 'towns'));
  flipByte(shop.fileOf(0, 'bronze_clients'));
  writeFiles(shop.control(''), { 'lease.json': '', 'delta.json': '{' });
  expect((await shop.verify()).problems).toHaveLength(4);
  expect(await shop.verify({ repair: true })).toMatchObject({ status: 'whole', releases: ids });
});

test('a repair takes a damaged table out of the current release, sooner than lose history with it', async () => {
  const shop = copy();
  flipByte(shop.fileOf(0, 'towns', -1));
  expect(await shop.verify({ repair: true })).toMatchObject({
    status: 'whole',
    releases: ids,
    repairs: [expect.stringContaining('Took towns out')],
  });
  expect([statusOf(await shop.run(), 'towns'), await shop.history()]).toEqual(['built', ['Arras', 'Douai', 'Lille']]);
});

test.each([
  ['its history has changed', (shop) => flipByte(shop.fileOf(0, 'dim'))],
  ['its file is missing', (shop) => rmSync(shop.release(0))],
])('when %s, the current release stops runs, and is retired only with --drop-history', async (_, spoil) => {
  const shop = copy();
  spoil(shop);
  const error = await shop.run({ only: ['towns'] }).then(
    ({ error }) => error,
    ({ message }) => message,
  );
  expect(error).toMatch(/backup/);
  expect(await shop.verify({ repair: true })).toMatchObject({ status: 'damaged', releases: ids, repairs: [] });
  expect(await shop.verify({ repair: true, dropHistory: true })).toMatchObject({
    status: 'whole',
    releases: ids.slice(1),
  });
  expect(await shop.history()).toEqual(['Arras', 'Lille']);
  expect((await shop.run()).status).toBe('published');
});

test('with no good copy of a history, --drop-history lets it start again', async () => {
  const shop = copy();
  for (const age of [0, 1, 2]) rmSync(shop.fileOf(age, 'dim'));
  expect(await shop.verify({ repair: true, dropHistory: true })).toMatchObject({ status: 'whole', releases: [ids[0]] });
  await shop.run();
  expect(await shop.history()).toEqual(['Douai']);
});

test('a run names the damaged old releases and deletes nothing of theirs, and a repair retires them', async () => {
  const shop = copy();
  const unlisted = shop.fileOf(1, 'dim');
  rmSync(shop.fileOf(2, 'dim'));
  rmSync(shop.release(1));
  const { status, release, notes } = await shop.run();
  expect([status, notes.map(({ message }) => message)]).toEqual([
    'published',
    [
      expect.stringContaining(`${ids[1]} cannot be read`),
      expect.stringContaining(`${ids[2]} has missing or changed files in dim`),
    ],
  ]);
  expect(filesUnder(shop.lake)).toContain(unlisted);
  expect(await shop.verify({ repair: true })).toMatchObject({ status: 'whole', releases: [release, ids[0]] });
  expect(filesUnder(shop.lake)).not.toContain(unlisted);
  expect(await shop.history()).toEqual(['Arras', 'Douai', 'Lille']);
});

test('a head made again keeps a newest release whose file is lost, so that its history is not dropped unasked', async () => {
  const shop = copy();
  for (const path of [shop.control('head.json'), shop.release(0)]) rmSync(path);
  expect(await shop.verify({ repair: true })).toMatchObject({ status: 'damaged', releases: ids });
  expect(dataFiles(shop.lake)).toEqual(dataFiles(original.lake));
});

test('whatever files are damaged, verify names exactly those, and no repair loses history unasked', {
  timeout: 400_000,
}, async () => {
  const damages = fc.array(fc.record({ file: fc.nat(), deleted: fc.boolean() }), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(damages, fc.boolean(), async (picks, headIsLost) => {
    const shop = copy();
    const tables = dataFiles(shop.lake).filter((path) => /^(silver|gold)\/.*version=/.test(path));
    const damaged = new Map(picks.map(({ file, deleted }) => [join(shop.lake, tables[file % tables.length]), deleted]));
    for (const [path, deleted] of damaged) (deleted ? rmSync : flipByte)(path);
    const found = (await shop.verify()).problems.map(({ file, problem }) => [file, problem === 'missing']);
    expect(new Map(found)).toEqual(damaged);

    // Each night has its own version of the history, so the newest intact one says how many nights can be kept.
    const intactAge = [0, 1, 2].find((age) => !damaged.has(shop.fileOf(age, 'dim')));
    if (headIsLost) rmSync(shop.control('head.json'));
    const { status, releases } = await shop.verify({ repair: true });
    expect([status, releases[0]]).toEqual([intactAge === 0 ? 'whole' : 'damaged', ids[0]]);
    expect((await shop.verify({ repair: true, dropHistory: true })).status).toBe('whole');
    expect((await shop.run()).status).toBe('published');
    const kept = ['Lille', 'Arras'].slice(0, 3 - (intactAge ?? 3));
    expect(await shop.history()).toEqual([...kept, 'Douai'].sort());
  });
  await fc.assert(property, runs(4));
});
