import { expect, test } from 'vitest';
import { lakeOver, otherSession, roleWith, someoneWaitsFor } from './postgres-lake.js';

const id = { id: 'integer' };

/** Starts a run whose first source, a view, waits until `resume`. Its other sources are read only after that. */
async function pausedRun(sql, tables) {
  const gate = 'CREATE VIEW gate AS SELECT 1 AS id WHERE pg_advisory_lock_shared(1) IS NOT NULL';
  const lake = await lakeOver(`${gate}; ${sql}`, { gate: id, ...tables });
  const session = await otherSession(lake.postgres);
  await session.query('SELECT pg_advisory_lock(1)');
  const failures = [];
  const onProgress = ({ task, status }) => status === 'failed' && failures.push(task);
  const running = lake.run({ sequential: true, onProgress });
  await someoneWaitsFor(lake.postgres, 'advisory');
  return { lake, session, failures, resume: () => session.query('SELECT pg_advisory_unlock(1)').then(() => running) };
}

const partitioned = `CREATE TABLE stay (id int) PARTITION BY RANGE (id);
  CREATE TABLE stay_old PARTITION OF stay FOR VALUES FROM (1) TO (901);
  CREATE TABLE stay_new PARTITION OF stay FOR VALUES FROM (901) TO (1001); INSERT INTO stay SELECT generate_series(1, 1000)`;

test('rows committed while the extraction is under way are in no table', async () => {
  const { session, resume } = await pausedRun('CREATE TABLE t AS SELECT 1 AS id', { t: id });
  await session.query('INSERT INTO t VALUES (2)');
  expect((await resume()).tables.bronze_t.read).toBe(1);
});

test('a run that begins while a job reloads a partition waits for it, and does not block its next table', async () => {
  const sql = `${partitioned}; CREATE TABLE first (id int); CREATE VIEW v AS SELECT (SELECT count(*)::int FROM stay) AS id`;
  const lake = await lakeOver(sql, { first: id, v: id });
  const postgres = await roleWith(lake.postgres, 'SELECT (id) ON first, v');
  const job = await otherSession(lake.postgres);
  await job.query('BEGIN; TRUNCATE stay_new; INSERT INTO stay SELECT generate_series(901, 1000)');
  const running = lake.publish({ postgres });
  await someoneWaitsFor(lake.postgres, 'relation');
  await job.query('TRUNCATE first; INSERT INTO first VALUES (7); COMMIT');
  await running;
  expect(await lake.query('SELECT v.id AS stays, f.id FROM silver_v v, silver_first f')).toEqual([
    { stays: 1000, id: 7 },
  ]);
});

test('a run gives way to an ALTER TABLE, and starts again', async () => {
  const { lake, session, failures, resume } = await pausedRun('CREATE TABLE t AS SELECT 1 AS id', { t: id });
  // The run is still paused, so this statement gets its lock only if the run gives way.
  await session.query("SET lock_timeout = '30s'; ALTER TABLE t ALTER id TYPE bigint USING id + 1");
  expect(await resume()).toMatchObject({ status: 'published' });
  expect(failures).toEqual(['bronze_gate']);
  expect(await lake.query('FROM silver_t')).toEqual([{ id: 2 }]);
});

test.each([
  [
    'a table that a function reads is reloaded',
    `CREATE TABLE inner_table AS SELECT 1 AS id; CREATE FUNCTION f() RETURNS SETOF int LANGUAGE plpgsql STABLE AS
     $$ BEGIN RETURN QUERY SELECT id FROM inner_table; END $$; CREATE VIEW stay AS SELECT f() AS id`,
    'TRUNCATE inner_table; INSERT INTO inner_table VALUES (2), (3)',
    2,
  ],
  [
    'a filled partition is attached',
    `${partitioned}; CREATE TABLE staged AS SELECT 2000 AS id`,
    'INSERT INTO stay VALUES (1); ALTER TABLE stay ATTACH PARTITION staged DEFAULT',
    1002,
  ],
])('when %s, which no lock prevents, the run starts again', async (_, sql, change, rows) => {
  const { session, failures, resume } = await pausedRun(sql, { stay: id });
  await session.query(change);
  expect((await resume()).tables.silver_stay.written).toBe(rows);
  expect(failures).toEqual(['bronze_stay']);
});
