import { expect, test } from 'vitest';
import { execute } from '../support/database.js';
import { statuses } from '../support/small-pipeline.js';
import { column, lakeOver } from './postgres-lake.js';

test('an unchanged table is reused, and any insert, update or delete is seen', async () => {
  const lake = await lakeOver('CREATE TABLE t (id int); INSERT INTO t VALUES (1), (2)', { t: { id: 'integer' } });
  await lake.publish();
  for (const [change, status, ids] of [
    ['SELECT 1', 'reused', [1, 2]],
    ['VACUUM FULL t', 'reused', [1, 2]],
    ['UPDATE t SET id = 3 WHERE id = 2', 'built', [1, 3]],
    ['DELETE FROM t WHERE id = 1', 'built', [3]],
    ['ALTER TABLE t ALTER id TYPE int USING id + 1', 'built', [4]],
    ['TRUNCATE t; INSERT INTO t VALUES (5)', 'built', [5]],
  ]) {
    await execute(lake.postgres, change);
    expect(statuses(await lake.publish()), change).toMatchObject({ bronze_t: status, silver_t: status });
    expect(await column(lake, 'SELECT id FROM silver_t ORDER BY id')).toEqual(ids);
  }
});

const smallRanges = { source: { range_megabytes: 0.04 } };
const totals = 'SELECT count(*)::int AS n, sum(id)::int AS total FROM';

/** Makes the change, runs, checks silver against the database, and gives how many ranges were built and reused. */
async function rangesAfter(lake, change) {
  await execute(lake.postgres, change);
  const { tasks } = await lake.publish();
  expect(await lake.query(`${totals} silver_t`)).toEqual((await execute(lake.postgres, `${totals} t`)).rows);
  return tasks.find(({ name }) => name === 'bronze_t').parts;
}

test('a large table is read in page ranges, and only those that changed are read again as it grows', async () => {
  // A range of 6 pages holds 1,356 of these rows.
  const sql = 'CREATE TABLE t WITH (autovacuum_enabled = false) AS SELECT generate_series(1, 3 * 1356) AS id';
  const lake = await lakeOver(sql, { t: { id: 'integer' } }, smallRanges);
  expect(await rangesAfter(lake, 'SELECT')).toEqual({ built: 3, reused: 0 });
  expect(await rangesAfter(lake, 'INSERT INTO t VALUES (0)')).toEqual({ built: 1, reused: 3 });
  expect(await rangesAfter(lake, 'DELETE FROM t WHERE id BETWEEN 1 AND 1357')).toEqual({ built: 1, reused: 2 });
});

test('partitions are read one by one, whatever the order of their columns', async () => {
  const lake = await lakeOver(
    `CREATE TYPE mood AS ENUM ('calm'); CREATE TABLE t (id int, mood mood) PARTITION BY RANGE (id);
     CREATE TABLE "t, first" PARTITION OF t FOR VALUES FROM (0) TO (1000);
     CREATE TABLE rest (mood mood, id int); ALTER TABLE t ATTACH PARTITION rest DEFAULT;
     INSERT INTO t SELECT generate_series(1, 2000), 'calm'`,
    { t: { id: 'integer', mood: 'text' } },
    smallRanges,
  );
  expect(await rangesAfter(lake, 'SELECT')).toEqual({ built: 2, reused: 0 });
  expect(await rangesAfter(lake, 'UPDATE t SET id = 0 WHERE id = 1')).toEqual({ built: 1, reused: 1 });
  await rangesAfter(lake, "ALTER TYPE mood RENAME VALUE 'calm' TO 'serene'");
  expect(await column(lake, 'SELECT DISTINCT mood FROM silver_t')).toEqual(['serene']);
});
