import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { sales, streamOf } from '../stream/support.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { copyOf, dataFiles, flipByte, verify } from './support.js';

const control = 'control/sales/streams/ventes_flux';
let original: Awaited<ReturnType<typeof streamOf>>;
let earlierHead: Buffer;

// Sixteen drops in one compacted file, whose prices add up to 136, and one more in a file of its own.
beforeAll(async () => {
  original = await streamOf();
  for (let price = 1; price <= 16; price += 1) await original.drop(`ventes${price}.csv`, sales([price]));
  earlierHead = readFileSync(join(original.lake, control, 'head.json'));
  await original.drop('ventes_last.csv', sales([1000]));
});

async function copy() {
  const stream = await streamOf('sales', { lake: copyOf(original.lake), files: copyOf(original.files) });
  return {
    ...stream,
    verify: (options = {}) => verify('sales', stream.lake, options),
    under: (folder) => filesUnder(join(stream.lake, 'gold/sales', folder)).sort(),
  };
}

test.each([
  ['missing', (path) => rmSync(path)],
  ['out of date', (path) => writeFileSync(path, earlierHead)],
])("a stream's head that is %s stops the drops, and a repair makes it again", async (problem, spoil) => {
  const stream = await copy();
  spoil(join(stream.lake, control, 'head.json'));
  await expect(stream.drop('ventes3.csv', sales([103]))).rejects.toThrow(`head.json is ${problem}`);
  expect(dataFiles(stream.lake)).toEqual(dataFiles(original.lake));
  expect((await stream.verify()).problems).toMatchObject([{ problem, table: 'ventes_flux' }]);
  expect((await stream.verify({ repair: true })).status).toBe('whole');
  expect(await stream.take('ventes3.csv')).toMatchObject({ status: 'taken', replaced: 1 });
  expect(await stream.figures()).toEqual([17, 1236, 1236]);
});

test('with its records lost too, a stream keeps its files until it is restarted', async () => {
  const stream = await copy();
  rmSync(join(stream.lake, control), { recursive: true });
  expect(await stream.verify({ repair: true, dropHistory: true })).toMatchObject({ status: 'damaged', repairs: [] });
  expect(dataFiles(stream.lake)).toEqual(dataFiles(original.lake));
  for (const path of filesUnder(stream.files).filter((path) => !path.includes('last'))) rmSync(path);
  await stream.watch({ restart: true });
  expect([await stream.figures(), stream.under('ventes_flux').length]).toEqual([[1, 1000, 1000], 1]);
});

test('a lost record is found, since its file would be counted twice', async () => {
  const stream = await copy();
  rmSync(filesUnder(join(stream.lake, control, 'records/names'))[0]);
  expect((await stream.verify()).problems).toMatchObject([
    { problem: 'missing', file: expect.stringContaining('records') },
  ]);
  await expect(stream.watch()).rejects.toThrow('so files would be counted twice');
});

test('a changed total is computed again by the next drop, and its copy by a repair', async () => {
  const stream = await copy();
  flipByte(stream.under('ca_annuel/versions').at(-1));
  await stream.drop('ventes_new.csv', sales([40]));
  expect(await stream.figures()).toEqual([18, 1176, 1176]);
  flipByte(stream.under('ca_annuel/current')[0]);
  expect((await stream.verify()).problems).toMatchObject([{ problem: 'changed', table: 'ca_annuel' }]);
  expect((await stream.verify({ repair: true })).status).toBe('whole');
});

test('changed rows never reach the totals, and are deleted only with --drop-history', async () => {
  const stream = await copy();
  flipByte(stream.under('ventes_flux')[0]);
  writeFiles(stream.files, { 'ventes3.csv': sales([103]) });
  await expect(stream.take('ventes3.csv')).rejects.toThrow('is missing or has changed');
  expect(await stream.verify({ repair: true })).toMatchObject({ status: 'damaged', repairs: [] });
  expect(await stream.verify({ repair: true, dropHistory: true })).toMatchObject({
    status: 'whole',
    repairs: [expect.stringContaining('ventes16.csv')],
  });
  expect(await stream.figures()).toEqual([1, 1000, 1000]);
  for (const name of ['ventes3.csv', 'ventes4.csv', 'ventes_last.csv']) await stream.take(name);
  expect(await stream.figures()).toEqual([3, 1107, 1107]);
});
