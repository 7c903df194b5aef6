// Holders that take over from each other, called as the state machine calls them.
import { expect, onTestFinished, test } from 'vitest';
import { inSnapshot } from '../../lib/bronze/postgres/snapshot.js';
import { readSnapshot, swapSnapshot } from '../../lib/bronze/postgres/snapshot-record.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { beginRun } from '../../lib/run/begin.js';
import { localContext } from '../../lib/run/local.js';
import { failRun } from '../../lib/run/publish.js';
import { takeTurn } from '../../lib/run/relay.js';
import { startTask } from '../../lib/run/task.js';
import { execute } from '../support/database.js';
import { lakeOver, otherSession, someoneWaitsFor } from './postgres-lake.js';

const soon = { timeout: 60_000, interval: 10 };
const thousandRows = 'CREATE TABLE t AS SELECT generate_series(1, 1000) AS id';
const waiting = { waitSeconds: expect.any(Number) };

/** A run over the table `t`, whose first holder has taken the snapshot. */
async function heldRun(sql = thousandRows, firstTurn = {}) {
  const { pipeline, lake, postgres } = await lakeOver(sql, { t: { id: 'integer' } });
  const context = await localContext(loadPipeline(pipeline), { lake, postgres });
  const place = { lake: context.lake, run: await beginRun(context, {}) };
  const calls = [];
  onTestFinished(async () => {
    await failRun(context, place.run.id, { message: 'Over.' });
    await Promise.allSettled(calls);
  });
  const call = (turn = {}) => {
    const usual = { deadline: Date.now() + 900_000, limitMinutes: 60, pollMilliseconds: 20 };
    calls.push(takeTurn(context, place.run.id, { ...usual, ...turn }));
    return calls.at(-1);
  };
  const record = () => readSnapshot(place);
  const untilTurn = (turn) => expect.poll(async () => (await record())?.turn, soon).toBe(turn);
  const makeDue = async () => {
    const found = await record();
    await swapSnapshot(place, { ...found, handOverAt: 0 }, found);
  };
  const { source } = context.pipeline.tables.find(({ name }) => name === 'bronze_t');
  const sum = async (client) => Number((await client.query('SELECT sum(id) FROM t')).rows[0].sum);
  expect(await call({ standby: true })).toEqual(waiting);
  expect(await record()).toBeUndefined();
  call(firstTurn);
  await untilTurn(1);
  return {
    postgres,
    place,
    call,
    record,
    makeDue,
    untilTurn,
    sum,
    holder: () => calls.at(-1),
    read: (work = sum, at = place) => inSnapshot(context.postgres, at, source, work),
    extract: () => startTask(context, place.run.id, 'bronze_t'),
    /** Returns once the last holder has gone. */
    async handOver() {
      const last = calls.at(-1);
      await makeDue();
      call({ standby: true });
      expect(await last).toEqual(waiting);
    },
  };
}

const sessionsOfRun = "FROM pg_stat_activity WHERE application_name = 'lakehouse' AND datname = current_database()";

test('the fourth holder shows the rows that the first saw, through writes and VACUUM, to a reader of any turn', async () => {
  const run = await heldRun();
  const seen = await run.read(async (client) => {
    for (const step of [1, 2, 3]) {
      await execute(
        run.postgres,
        `DELETE FROM t WHERE id % 5 = ${step}; UPDATE t SET id = id + 5; INSERT INTO t VALUES (4)`,
      );
      await execute(run.postgres, 'VACUUM t');
      if (step === 3) await run.handOver();
    }
    return run.sum(client);
  });
  // With no reader, only the holders keep VACUUM from the old rows.
  for (const _ of [3, 4]) {
    await run.handOver();
    await execute(run.postgres, 'VACUUM t');
  }
  expect([seen, await run.read(), (await run.record()).turn]).toEqual([500_500, 500_500, 4]);

  const last = run.holder();
  expect(await run.call({ standby: true })).toEqual(waiting);
  expect((await run.extract()).status).toBe('built');
  expect([await last, await run.call({ standby: true })]).toEqual([undefined, undefined]);
  await expect.poll(async () => (await execute(run.postgres, `SELECT ${sessionsOfRun}`)).rowCount, soon).toBe(0);
});

test('a reader whose holder goes just after it has read the record uses the next one', async () => {
  const run = await heldRun();
  await execute(run.postgres, 'DELETE FROM t');
  const { control } = run.place.lake;
  let handedOver;
  const read = async (key) => {
    const stale = await control.read(key);
    handedOver ??= run.handOver();
    await handedOver;
    return stale;
  };
  const slow = { ...run.place, lake: { ...run.place.lake, control: { ...control, read } } };
  expect(await run.read(run.sum, slow)).toBe(500_500);
});

test('a TRUNCATE queued between two holders never gets in unseen: the run gives way, and says so', async () => {
  const run = await heldRun();
  const first = run.holder();
  await run.makeDue();
  const truncated = (await otherSession(run.postgres)).query('TRUNCATE t');
  await someoneWaitsFor(run.postgres, 'relation');
  // If the first holder ends its successor's connection too, the state machine calls that one again.
  const second = run.call({ standby: true }).catch(() => run.call({ standby: true }));
  await truncated;
  expect([await first, await second, (await run.record()).turn]).toEqual([undefined, undefined, 1]);
  await expect(run.extract()).rejects.toThrow(/needed the table t for itself/);
});

test('a handover goes ahead once a queued ALTER TABLE gives up, and the new holder keeps the next one out', async () => {
  const run = await heldRun();
  const first = run.holder();
  await run.makeDue();
  const session = await otherSession(run.postgres);
  const alter = (time) =>
    expect(session.query(`SET lock_timeout = '${time}'; ALTER TABLE t ADD more int`)).rejects.toThrow(/lock timeout/);
  const refused = alter('700ms');
  run.call({ standby: true });
  await refused;
  expect(await first).toEqual(waiting);
  await alter('20ms');
  expect(await run.read()).toBe(500_500);
});

test('a holder is not relieved by one that would leave a table unlocked', async () => {
  const run = await heldRun(`CREATE SCHEMA a; CREATE SCHEMA b;
    CREATE TABLE a.t (id int); CREATE TABLE b.t (id int); CREATE FUNCTION f() RETURNS SETOF int LANGUAGE sql STABLE
    AS 'SELECT id FROM a.t'; CREATE VIEW t AS SELECT id FROM f() AS id`);
  // No lock keeps a schema from being renamed.
  await execute(run.postgres, 'ALTER SCHEMA a RENAME TO c; ALTER SCHEMA b RENAME TO a');
  await run.makeDue();
  expect(await run.call({ standby: true })).toBeUndefined();
  await expect(run.read()).rejects.toThrow(/The table c\.t left its source/);
});

test('a snapshot whose holder has died is not taken again', async () => {
  const run = await heldRun();
  await run.makeDue();
  await execute(run.postgres, `SELECT pg_terminate_backend(pid, 30000) ${sessionsOfRun}`);
  expect(await run.call()).toBeUndefined();
  await expect(run.extract()).rejects.toThrow(/snapshot (was lost|failed)/);
});

test.each([
  ["the operator's limit", () => ({ limitMinutes: 0 }), /not read within 0 minutes.*snapshotLimitMinutes/],
  ['the end of a life that nobody relieves', () => ({ deadline: Date.now() }), /No function took over/],
])('at %s, the locks are freed and the readers are told why', async (_, turn, cause) => {
  const run = await heldRun(thousandRows, turn());
  expect(await run.holder()).toBeUndefined();
  await execute(run.postgres, "SET lock_timeout = '30s'; TRUNCATE t");
  await expect(run.extract()).rejects.toThrow(cause);
});

test("the server is told to end a run's transaction after three minutes of silence", async () => {
  const limits = "SELECT current_setting('idle_in_transaction_session_timeout'), current_setting('tcp_user_timeout')";
  const { rows } = await (await heldRun()).read((client) => client.query({ text: limits, rowMode: 'array' }));
  expect(rows).toEqual([['3min', '180000']]);
});
