import { expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { fewRows, findSuspects } from '../../lib/engine/repeats.js';
import { smallLake, visits } from '../support/small-pipeline.js';

const many = 3 * fewRows;

const suspected = (extra, rows) =>
  withSession(async (session) => {
    await session.run(`CREATE TEMP TABLE t AS SELECT range AS a, CASE WHEN range % 2 = 0 THEN 'x' END AS b FROM range(${many})
      UNION ALL ${extra}`);
    const any = await findSuspects(session, 't', 'a, b', rows ?? (await session.count('SELECT count(*) FROM t')));
    const found = await session.rows(
      'SELECT DISTINCT a::INTEGER AS a FROM t WHERE hash(a, b) IN (FROM suspects) ORDER BY a',
    );
    expect(any).toBe(found.length > 0);
    return found.map(({ a }) => a);
  });

test.each([
  ['in piles', undefined],
  ['by grouping, when the piles would not fit in memory', 2 ** 31],
])('the repeated values are found %s', async (_, rows) => {
  expect(await suspected(`VALUES (0, 'x'), (0, 'x'), (${many - 1}, NULL), (2, NULL)`, rows)).toEqual([0, many - 1]);
  expect(await suspected('VALUES (2, NULL)', rows)).toEqual([]);
});

test('a value that overflows its pile hides no other, nor do too many repeats', async () => {
  const twice = `SELECT 2 * range, 'x' FROM range(2000)`;
  const expected = Array.from({ length: 2000 }, (_, index) => 2 * index);
  expect(await suspected(`SELECT 0, 'x' FROM range(1000) UNION ALL ${twice}`)).toEqual(
    expect.arrayContaining(expected),
  );
  expect(await suspected(`SELECT 0, 'x' FROM range(${many}) UNION ALL ${twice}`)).toEqual(expected);
});

test('a large table loses its duplicates, and a large model fails on one repeated key', async () => {
  const rows = Array.from({ length: many }, (_, index) => `${index};;2019`).join('\n');
  const files = { 'visits.csv': visits(rows, '7;;2019', '8;;2020') };
  const model = (sql) => ({
    'gold/facts.sql': sql,
    'gold/facts.yml': 'key: [id]\ncolumns: { id: { type: integer } }\n',
  });
  const { tables } = await smallLake({ files, definition: model('SELECT id FROM silver_visits') }).publish();
  expect(tables.silver_visits).toMatchObject({ written: many, duplicates: 1, rejected: 1 });
  const { error } = await smallLake({
    files,
    definition: model('SELECT greatest(id, 1) AS id FROM silver_visits'),
  }).run();
  expect(error).toContain(`facts fails its check unique_key ((id) is unique): 1 of ${many} rows.`);
});
