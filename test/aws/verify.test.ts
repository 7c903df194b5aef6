// Drafts, `verify` and the backup procedure, on a deployed stack.
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { type Lake, openLake } from '../../lib/lake/lake.js';
import { releaseIds } from '../../lib/lake/releases.js';
import { readHead } from '../../lib/lake/streams/head.js';
import { nameRecords } from '../../lib/lake/streams/records.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { runOnStack } from '../../lib/stack/execution.js';
import { sales } from '../stream/support.js';
import { flipByte, verify } from '../verify/support.js';
import { lakehouse, released, scratchFolder, stack, trino } from './rig/fixture.js';
import { until } from './rig/processes.js';

const pipeline = loadPipeline('sales');
const place = { lake: stack.lake, pipeline, stream: pipeline.streams[0] };
const [landing, name] = [stack.landingOf('sales'), 'ventes_verified.csv'];
const zones = ['silver', 'gold', 'control'] as const;
const verifyStack = async (...flags: string[]) =>
  JSON.parse((await lakehouse('verify', 'sales', '--json', ...flags)).stdout);

afterAll(() => landing.remove([name]));

async function copyLake(from: Lake, to: Lake): Promise<void> {
  const scratch = scratchFolder();
  for (const zone of zones) {
    for (const { key } of await from[zone].list('sales/')) {
      await copyFile(await from[zone].fetch(key, scratch), join(scratch, 'copy'));
      await to[zone].put(key, join(scratch, 'copy'));
    }
  }
}

test('the state machine builds a draft and publishes nothing, and the next execution reuses its work', async () => {
  await landing.write(name, sales([3, 4]));
  const before = await releaseIds(stack.lake, 'sales');
  expect(await runOnStack(stack, 'sales', { draft: true, allowShrink: true })).toMatchObject({
    status: 'draft',
    release: null,
  });
  expect(await releaseIds(stack.lake, 'sales')).toEqual(before);
  const { status, tasks } = await runOnStack(stack, 'sales', { allowShrink: true });
  expect([status, new Set(tasks.map((task) => task.status))]).toEqual(['published', new Set(['reused'])]);
});

test('verify finds a changed object, makes a lost head again, and passes a lake that is restored from its copy', async () => {
  await until(
    'the stream to be idle',
    async () => (await nameRecords.read(place, name)) && !(await readHead(place)).value.pendingCleanup,
  );
  const backup = scratchFolder();
  await copyLake(stack.lake, await openLake(backup));
  expect((await verify('sales', backup)).problems).toEqual([]);

  const { id, tables } = await released('sales');
  await stack.lake.control.remove(['sales/head.json']);
  await expect(runOnStack(stack, 'sales')).rejects.toThrow('head.json is missing');
  expect(await verifyStack('--repair')).toMatchObject({ status: 'whole', releases: expect.arrayContaining([id]) });

  const [{ key }] = tables.ventes_propres.files;
  const path = await stack.lake.gold.fetch(key, scratchFolder());
  flipByte(path);
  await stack.lake.gold.put(key, path);
  expect((await verifyStack()).problems).toMatchObject([{ table: 'ventes_propres', problem: 'changed' }]);

  for (const zone of zones)
    await stack.lake[zone].remove((await stack.lake[zone].list('sales/')).map(({ key }) => key));
  await copyLake(await openLake(backup), stack.lake);
  expect((await verifyStack()).problems).toEqual([]);
  expect(await trino('sales', 'SELECT count(*) AS n FROM ventes_propres')).toEqual([
    { n: String(tables.ventes_propres.counts.written) },
  ]);
});
