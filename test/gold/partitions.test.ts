import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLake } from '../../lib/lake/lake.js';
import { currentRelease } from '../../lib/lake/releases.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';
import { smallDefinition, smallLake, statuses, visits } from '../support/small-pipeline.js';

/** The path of each file of the released `facts`, by its year. */
async function factFiles({ lake }) {
  const { tables } = await currentRelease(await openLake(lake), 'small');
  return Object.fromEntries(tables.facts.files.map(({ key, partition }) => [partition.year, join(lake, 'gold', key)]));
}
const years = {
  'gold/years.sql': 'SELECT DISTINCT year FROM facts',
  'gold/years.yml': 'columns: { year: { type: integer } }',
  'gold/span.sql': 'SELECT max(year) - min(year) AS span FROM years',
  'gold/span.yml': 'columns: { span: { type: integer } }',
};

test('only the partitions that differ are written, and a change stops at the model whose rows stay the same', async () => {
  const small = smallLake({ definition: years });
  await small.publish();
  const before = await factFiles(small);
  writeFiles(small.files, { 'visits.csv': visits('3;c;2020', '2;b;2020', '1;a;2019') });
  expect(statuses(await small.publish())).toMatchObject({ facts: 'built', years: 'built', span: 'reused' });
  const after = await factFiles(small);
  const isShared = (year) => statSync(after[year]).ino === statSync(before[year]).ino;
  expect([isShared(2019), isShared(2020), after[2019] === before[2019]]).toEqual([true, false, false]);
  expect(filesUnder(join(small.lake, 'gold/small/years')).filter((path) => path.includes('version='))).toHaveLength(1);

  writeFiles(small.files, { 'visits.csv': visits('1;a;2019') });
  await small.publish({ allowShrink: true });
  expect(await small.query('SELECT id, year FROM facts')).toEqual([{ id: 1, year: 2019 }]);
});

test('a model whose ORDER BY is edited is written again, though its rows are the same', async () => {
  const small = smallLake({ definition: years });
  for (const [order, expected] of [
    ['ASC', [2019, 2020]],
    ['DESC', [2020, 2019]],
  ]) {
    writeFiles(small.pipeline, { 'gold/years.sql': `SELECT DISTINCT year FROM facts ORDER BY year ${order}` });
    await small.publish();
    expect((await small.query('SELECT year FROM years')).map(({ year }) => year)).toEqual(expected);
  }
});

test('a change that silver drops runs no model and no check', async () => {
  const silver = smallDefinition['silver/visits.yml'].replace('columns:', 'columns:\n  phone: { policy: drop }');
  const file = (phone) => ({ 'visits.csv': `id;person;year;phone\n1;a;2019;${phone}\n` });
  const small = smallLake({ definition: { 'silver/visits.yml': silver }, files: file('0601') });
  await small.publish();
  writeFiles(small.files, file('0602'));
  expect(statuses(await small.publish())).toMatchObject({ bronze_visits: 'built', facts: 'reused', checks: 'reused' });
});

test.each([
  ['nothing else', visits('1;a;2019', '2;b;2020')],
  ['another partition', visits('1;a;2019', '2;c;2020')],
])('a file whose bytes changed, behind its size and time, is written again when %s changed', async (_, rows) => {
  const small = smallLake();
  await small.publish();
  const path = (await factFiles(small))[2019];
  const [good, { atime, mtime }] = [readFileSync(path), statSync(path)];
  writeFileSync(path, good.with(40, good[40] ^ 1));
  utimesSync(path, atime, mtime);
  writeFiles(small.files, { 'visits.csv': rows });
  expect(statuses(await small.publish()).facts).toBe('built');
  expect(readFileSync((await factFiles(small))[2019]).equals(good)).toBe(true);
});

const states = (layout, state = 'state') => ({
  'silver/visits.yml': 'columns: { id: { type: integer, policy: keep }, state: { policy: keep } }',
  'gold/facts.sql': `SELECT id, ${state} AS state FROM silver_visits`,
  'gold/facts.yml': `layout: { partitions: { state: { values: ["NULL", "null", ok] } }, ${layout} }
columns: { id: { type: integer }, state: { type: text } }`,
});

test.each([
  ['', 'lake'],
  ['sort: [id]', 'id=7/lake'],
])('the text NULL stays text as a partition value, and a real NULL is refused (%s in %s)', async (layout, folder) => {
  const lake = join(folderWith(), folder);
  const small = smallLake({ definition: states(layout), files: { 'visits.csv': 'id;state\n1;NULL\n2;null\n3;ok\n' } });
  await small.publish({ lake });
  const rows = ['NULL', 'null', 'ok'].map((state, at) => ({ id: at + 1, state }));
  expect(await small.query('SELECT * FROM facts ORDER BY id', { lake })).toEqual(rows);
  const log = readFileSync(join(lake, 'gold/small/facts/_delta_log', `${'0'.repeat(20)}.json`), 'utf8');
  expect(log).toContain('"partitionValues":{"state":"NULL"}');
  writeFiles(small.pipeline, states(layout, "nullif(state, 'ok')"));
  expect((await small.run({ lake })).error).toContain('partition state is NULL');
});
