import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { objectsOf } from '../../lib/engine/result.js';
import { openLake } from '../../lib/lake/lake.js';
import { readRejects } from '../../lib/query/rejects.js';
import { databaseWith } from '../support/database.js';
import { definitionOf } from '../support/definition.js';
import { writeFiles } from '../support/folders.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';
import { fromDatabase, fromFiles } from './support.js';

const rejects = async (lake, values = false) =>
  (await readRejects(await openLake(lake.lake), definitionOf(lake.pipeline), { values }, objectsOf)).map((row) =>
    Object.values(row).slice(1),
  );
const silverWith = (more) => ({ 'silver/visits.yml': smallDefinition['silver/visits.yml'] + more });
const many = (count, from = 1) => Array.from({ length: count }, (_, index) => `${from + index};a;2019`);

test('every row is written, a duplicate, rejected or filtered', async () => {
  const lake = smallLake({
    definition: silverWith(
      'where: year <> 2001\nchecks:\n  recent: { require: year > 2005, action: reject }\n  even: { require: id % 2 = 0, action: warn }\n',
    ),
    files: {
      'visits.csv': visits(
        '1;a;2019',
        '1; a;2019',
        '1;b;2019',
        '2;a;2001',
        '3;a;2002',
        'x;a;2019',
        ';a;2019',
        '4;a',
        ...many(4, 10),
      ),
    },
  });
  const { tables, findings } = await lake.publish();
  expect(tables.silver_visits).toEqual({ read: 12, written: 5, duplicates: 1, rejected: 5, filtered: 1 });
  expect(findings).toContainEqual(expect.objectContaining({ rule: 'even', action: 'warn', rows: 3 }));
  expect(await rejects(lake)).toEqual([
    ['duplicate_key', 'visits.csv', 4],
    ['recent', 'visits.csv', 6],
    ['id_unreadable', 'visits.csv', 7],
    ['id_required', 'visits.csv', 8],
    ['too_few_fields', 'visits.csv', 9],
  ]);
  expect(JSON.parse((await rejects(lake, true))[2][3])).toEqual({ id: 'x', person: 'a', year: '2019' });
});

test('across files, an equal row counts once and a different one with the key is rejected at its own line', async () => {
  const lake = smallLake({
    files: {
      'visits1.csv': visits('1;a;2019', '2;b;2019'),
      'visits2.csv': visits('3;c;2019', '3;c;2019', '1;a;2019', '2;z;2020'),
    },
  });
  expect((await lake.publish()).tables.silver_visits).toEqual({
    read: 6,
    written: 3,
    duplicates: 2,
    rejected: 1,
    filtered: 0,
  });
  expect(await rejects(lake)).toEqual([['duplicate_key', 'visits2.csv', 5]]);
  expect(await lake.query('SELECT year FROM facts WHERE id = 2')).toEqual([{ year: 2019 }]);
});

test('one row against a fail check stops the run, again when it is reused, and its line can be seen', async () => {
  const lake = smallLake({
    definition: silverWith('checks:\n  before_2020: { require: year < 2020, action: fail }\n'),
  });
  for (const attempt of [await lake.run(), await lake.run()]) {
    expect(attempt).toMatchObject({
      status: 'failed',
      release: null,
      error: expect.stringContaining('1 of 2 rows break the rule before_2020'),
    });
  }
  expect(await rejects(lake)).toEqual([['before_2020', 'visits.csv', 3]]);
});

test('a column whose type changed stops the run, and the message says what to edit', async () => {
  const { error } = await smallLake({ files: { 'visits.csv': visits('1;a;FY19', '2;a;FY20', '3;a;2019') } }).run();
  expect(error).toMatch(
    /visits\.csv.*2 of 3 rows were rejected.*year_unreadable.*edit the column's type.*silver\/visits\.yml/,
  );
  expect(error).not.toContain('FY');
});

test('a broken file does not hide among sound ones', async () => {
  const lake = smallLake({
    files: { 'visits1.csv': visits(...many(100)), 'visits2.csv': visits('a;a;2019', 'b;a;2019') },
  });
  expect((await lake.run()).error).toMatch(/visits2\.csv\): 2 of 2 rows were rejected/);
});

test('a table that shrank past its limit is published only on request', async () => {
  const lake = smallLake({ files: { 'visits.csv': visits(...many(10)) } });
  await lake.publish();
  writeFiles(lake.files, { 'visits.csv': visits(...many(4)) });
  expect((await lake.run()).error).toContain('shrank from 10 to 4 rows');
  expect(await lake.query('SELECT count(*) AS n FROM facts')).toEqual([{ n: 10 }]);
  await lake.publish({ allowShrink: true });
  expect(await lake.query('SELECT count(*) AS n FROM facts')).toEqual([{ n: 4 }]);
});

test('a new column is reported, and stays in bronze', async () => {
  const lake = smallLake({ files: { 'visits.csv': 'id;person;year;Phone\n1;a;2019;0600000000\n' } });
  expect((await lake.publish()).notes).toEqual([
    { table: 'bronze_visits', message: expect.stringContaining('visits.csv: Phone') },
  ]);
  expect(Object.keys((await lake.query('SELECT * FROM silver_visits'))[0])).toEqual(['id', 'person', 'year']);
});

test('an expression that fails on a value does not show the value', async () => {
  const lake = smallLake({
    definition: silverWith('derived:\n  n: { sql: CAST(person AS integer), type: integer, policy: keep }\n'),
    files: { 'visits.csv': visits('1;Zzmarque;2019') },
  });
  const { error } = await lake.run();
  expect(error).toMatch(/silver_visits.*Conversion Error/);
  expect(error).not.toContain('Zzmarque');
});

test('a new time zone moves the timestamps of files that were already loaded', async () => {
  const files = { 't.csv': 'id;at\n1;2018-12-31T23:30:00Z\n' };
  const lake = fromFiles('columns:\n  at: { type: timestamp, policy: keep }\n', files);
  const year = async () => (await lake.publish()) && lake.query('SELECT year("at") AS year FROM silver_t');
  expect(await year()).toEqual([{ year: 2018 }]);
  appendFileSync(join(lake.pipeline, 'pipeline.yml'), 'time_zone: Europe/Paris\n');
  expect(await year()).toEqual([{ year: 2019 }]);
});

test("a database's numbers are read as they are, and each cause of a reject is told", async () => {
  const url = await databaseWith(`CREATE TABLE t (n numeric(10,3), f float4);
    INSERT INTO t VALUES (1, 4500000), (1.25, 1), (2.375, 1), ('NaN', 1)`);
  const whole = '{ type: integer, source_type: number, policy: keep }';
  const lake = fromDatabase(`limits: { rejected: 1 }\ncolumns: { n: ${whole}, f: ${whole} }`, url);
  expect((await lake.publish()).findings).toMatchObject([
    { rows: 3, description: 'n is a whole number; found a fraction; and a value that is not a finite number' },
  ]);
  expect(await lake.query('SELECT * FROM silver_t')).toEqual([{ n: 1, f: 4_500_000 }]);
});

test('a shuffled table of several row groups loses its duplicates', async () => {
  const rows = Array.from({ length: 150_000 }, (_, index) => `${index % 140_000};`).join('\n');
  const silver = 'columns:\n  id: { policy: pseudonymise, domain: person }\n';
  const { tables } = await fromFiles(silver, { 't.csv': `id;note\n${rows}\n7;other\n` }).publish();
  expect(tables.silver_t).toMatchObject({ written: 140_001, duplicates: 10_000 });
});
