// A lake that the first release stored. test/released shows that it goes on; this is about its migration and its checks.

import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { main } from '../../lib/cli/program.js';
import { openLake } from '../../lib/lake/lake.js';
import { leaseKey, withLease } from '../../lib/lake/lease.js';
import { listReleases } from '../../lib/lake/releases.js';
import { queryPipeline, runPipeline } from '../../lib/library.js';
import { prepareStream } from '../../lib/stream/maintenance.js';
import { readSuppressions } from '../../lib/subject/suppression.js';
import { clinic, clinicFiles, clinicKey, unpackLake } from '../released/clinic.js';
import { callOn } from '../released/interface.js';
import { dyingAt, streamOf } from '../stream/support.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, folderWith, readJson, writeFiles } from '../support/folders.js';
import { dataFiles, flipByte, verify } from './support.js';

vi.stubEnv('LAKEHOUSE_KEY', clinicKey);

const stored = () => unpackLake(join(folderWith(), 'lake'));
const heads = ['head.json', 'streams/reading_feed/head.json'];
const formats = (lake) => heads.map((name) => readJson(join(lake, 'control/clinic', name)).format);
const readings = async (lake) =>
  (
    await queryPipeline(definitionOf(clinic), {
      lake,
      sql: 'SELECT sum(amount), (SELECT sum(total) FROM reading_totals) FROM reading_feed',
    })
  ).flatMap(Object.values);

test('reading and verifying leave it in format 1, and verify says that it has no checksums', async () => {
  const lake = stored();
  const contents = () => filesUnder(lake).map((path) => readFileSync(path, 'latin1'));
  const before = contents();
  expect(await readings(lake)).toEqual([4321, 4321]);
  expect(await verify(clinic, lake)).toMatchObject({ status: 'whole', files: { withChecksum: 0 } });
  expect(contents()).toEqual(before);

  const fileOf = (table) => filesUnder(join(lake, 'gold/clinic', table)).find((path) => !path.includes('_delta_log'));
  flipByte(fileOf('fact_visit'), 4);
  rmSync(fileOf('reading_feed'));
  expect((await verify(clinic, lake)).problems).toMatchObject([
    { table: 'fact_visit', problem: 'changed' },
    { table: 'reading_feed', problem: 'missing' },
  ]);
});

test('a migration that stops at any write is finished by the next writer, and loses nothing', async () => {
  const kept = async (lake) => {
    const opened = await openLake(lake);
    const releases = JSON.stringify(await listReleases(opened, 'clinic'), (key, value) =>
      key === 'checksum' ? undefined : value,
    );
    return [releases, await readSuppressions(opened, 'clinic'), dataFiles(lake)];
  };
  const expected = await kept(stored());
  const migrate = async (context) => {
    await withLease(context.lake, 'clinic', async () => {});
    await prepareStream(context);
  };
  const states = new Set();
  for (let nth = 1, died = true; died; nth += 1) {
    const { lake, context, breakLease } = await streamOf(clinic, { lake: stored() });
    died = await migrate({ ...context, lake: dyingAt(context.lake, nth) }).then(
      () => false,
      (error) => error.message === 'dead' || Promise.reject(error),
    );
    states.add(String(formats(lake)));
    expect(await kept(lake)).toEqual(expected);
    await Promise.all([breakLease(), context.lake.control.remove([leaseKey('clinic')])]);
    await migrate(context);
    expect([formats(lake), await kept(lake), await readings(lake)]).toEqual([[2, 2], expected, [4321, 4321]]);
  }
  expect([...states]).toEqual(['1,1', '2,1', '2,2']);
});

test('the checksum that the migration takes does not hide earlier damage from verify', async () => {
  const lake = stored();
  const opened = await openLake(lake);
  const [current] = await listReleases(opened, 'clinic');
  flipByte(opened.gold.locate(current.tables.dim_patient.files[0].key), 4);
  await withLease(opened, 'clinic', async () => {});
  expect((await verify(clinic, lake)).problems).toMatchObject([{ table: 'dim_patient', problem: 'changed' }]);
});

test('once migrated, its history is guarded by checksums', async () => {
  const lake = stored();
  const opened = await openLake(lake);
  await withLease(opened, 'clinic', async () => {});
  const [current] = await listReleases(opened, 'clinic');
  flipByte(opened.gold.locate(current.tables.dim_patient.files[0].key));
  const { error } = await runPipeline(clinic, {
    lake,
    files: writeFiles(folderWith(), clinicFiles(2)),
  });
  expect(error).toMatch(/dim_patient.*changed/);
});

test.each([
  ['its JSON', (lake, release) => join(lake, 'control/clinic/releases', `${release.id}.json`)],
  ['a file', (lake, release) => join(lake, 'gold', release.tables.dim_patient.files[0].key)],
])(
  'when an old release lacks %s, `releases` goes on, and `erase` names it and works after a repair',
  async (_, pathOf) => {
    const lake = stored();
    const oldest = (await listReleases(await openLake(lake), 'clinic')).at(-1);
    rmSync(pathOf(lake, oldest));
    const call = callOn(main, clinic, lake);
    expect(JSON.parse(await call('releases', '--json'))[0].current).toBe(true);
    await expect(call('erase', '--subject', '3')).rejects.toThrow(new RegExp(`${oldest.id}.*--repair`, 's'));
    await expect(call('verify')).rejects.toThrow('exited with 1');
    expect(await call('verify', '--repair')).toContain(`Retired the release ${oldest.id}`);
    expect(JSON.parse(await call('erase', '--subject', '3', '--json')).status).toBe('erased');
  },
);
