import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { streamGlueTables } from '../../lib/stream/glue.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { validateSql } from '../../lib/validate/index.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { sales, streamOf } from './support.js';

const root = (settings = '{}') =>
  `name: meters\nsources:\n  readings: { files: '*.csv', from_name: { site: '^([a-z]+)' } }\nstreams:\n  usage: ${settings}\n`;
const silver = (policy = 'keep') => `columns: { site: { policy: ${policy} }, kwh: { type: integer, policy: keep } }`;
const model = (more = '', type = 'integer') => `columns: { site: { type: text }, kwh: { type: ${type} } }\n${more}`;

const meters = (files = {}) =>
  folderWith({
    'pipeline.yml': root(),
    'silver/readings.yml': silver(),
    'gold/usage.sql': 'SELECT site, kwh FROM silver_readings',
    'gold/usage.yml': model(),
    ...files,
  });

test.each([
  [
    { 'silver/readings.yml': silver('pseudonymise, domain: site') },
    'neither an erasure nor a new key reaches a stream',
  ],
  [{ 'gold/usage.yml': model('key: [site]') }, 'a key cannot be checked one file at a time'],
  [{ 'gold/all.sql': 'SELECT * FROM usage', 'gold/all.yml': model() }, 'all reads it, but a stream is in no release'],
  [{ 'gold/usage.sql': "SELECT 'a' AS site, 1 AS kwh" }, 'they read one silver table made of files'],
  [{ 'pipeline.yml': `${root()}  other: {}` }, 'streams.other: its model is missing'],
  [{ 'pipeline.yml': root('{ show: nothing }') }, 'unknown query nothing'],
  [{ 'pipeline.yml': root('{ totals: { usage: { count: n } } }') }, 'this name is taken'],
  [{ 'pipeline.yml': root('{ totals: { t: { by: [day], count: n } } }') }, 'unknown column day'],
  [
    { 'pipeline.yml': root('{ totals: { t: { sums: { s: kwh } } } }'), 'gold/usage.yml': model('', 'double') },
    'add up exactly',
  ],
  [{ 'pipeline.yml': root('{ checks: { c: { require: volts > 0, action: warn } } }') }, /pipeline.yml:5: .*volts/],
])('a stream that could not stay right is refused: %#', async (files, message) => {
  await expect((async () => validateSql(loadPipeline(meters(files))))()).rejects.toThrow(message);
});

test('equal files count twice when their names give them different values', async () => {
  const stream = await streamOf(meters());
  for (const name of ['north.csv', 'south.csv', 'south (2).csv']) await stream.drop(name, 'kwh\n4\n');
  expect(await stream.drop('2024.csv', 'kwh\n4\n')).toMatchObject({ status: 'set aside' });
  expect(await stream.query('SELECT site FROM usage ORDER BY site')).toEqual([{ site: 'north' }, { site: 'south' }]);
});

test('a file that fails a check of the model shows no row', async () => {
  const stream = await streamOf(meters({ 'gold/usage.yml': model('checks: { small: { require: kwh < 10 } }') }));
  const reason = 'north.csv: 1 rows against small (kwh < 10).';
  expect(await stream.drop('north.csv', 'kwh\n4\n40\n')).toMatchObject({ status: 'set aside', reason });
  expect(await stream.query('SELECT * FROM usage')).toEqual([]);
});

test('a new total covers the earlier files, and new columns need a restart', async () => {
  const folder = meters();
  const before = await streamOf(folder);
  await before.drop('north.csv', 'kwh\n4\n-4\n');
  const totals = '{ by_site: { by: [site], sums: { total: kwh } }, overall: { count: readings } }';
  const after = await streamOf(writeFiles(folder, { 'pipeline.yml': root(`{ totals: ${totals} }`) }), before);
  await after.drop('south.csv', 'kwh\n5\n');
  expect(await after.query('SELECT * FROM by_site, overall ORDER BY site')).toEqual([
    { site: 'north', total: 0, readings: 3 },
    { site: 'south', total: 5, readings: 3 },
  ]);

  const widened = await streamOf(writeFiles(folder, { 'gold/usage.yml': model('', 'bigint') }), before);
  await expect(widened.watch()).rejects.toThrow('--restart');
  await widened.watch({ restart: true });
  expect(
    await widened.query('SELECT typeof(max(kwh)) AS type, count(*) AS n, max(readings) AS counted FROM usage, overall'),
  ).toEqual([{ type: 'BIGINT', n: 3, counted: 3 }]);
});

test('the catalog projects the partitions that the files span, and is told only when they change', async () => {
  const stream = await streamOf();
  const ranges: string[] = [];
  const syncCatalog = async (place, head) => {
    ranges.push(streamGlueTables(place, head)[0].Parameters['projection.annee_vente.range']);
  };
  for (const [index, year] of [2024, 2024, 2021].entries()) {
    writeFiles(stream.files, { [`ventes${index}.csv`]: sales([index + 1], `${year}-01-01`) });
    await ingestFile({ ...stream.context, syncCatalog }, `ventes${index}.csv`);
  }
  expect(ranges).toEqual(['0,0', '2024,2024', '2021,2024']);
});
