import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import pg from 'pg';
import { expect, test } from 'vitest';
import { runs } from '../engine/values/fuzzing.js';
import { databaseWith } from '../support/database.js';
import { lakeFor } from '../support/lake.js';
import { alterDatabase, pipelineOver } from './postgres-lake.js';
import { scenario, statementsFor } from './postgres-random.js';

function pipelineOf({ tables, timeZone }) {
  const columns = (table) => table.columns.map(({ name, type }, at) => [`c${at}`, { from: name, ...type.silver }]);
  const silver = tables.map((table, index) => [`t${index}`, { id: 'integer', ...Object.fromEntries(columns(table)) }]);
  const sources = tables.map(({ name }, index) => [
    `t${index}`,
    { schema: `s${index}`, table: name, range_megabytes: 0.03 },
  ]);
  return pipelineOver(Object.fromEntries([...silver, ['clock', { step: 'integer' }]]), {
    pipeline: { time_zone: timeZone, sources: Object.fromEntries([...sources, ['clock', { table: 'public.clock' }]]) },
  });
}

/** The two engines spell a double differently, so those are compared as numbers. Adding 0 makes -0 into 0. */
function comparable({ columns }, rows) {
  const value = (text, at) =>
    text !== null && columns[at - 1]?.type.silver.type === 'double' ? Number(text) + 0 : text;
  return rows.map((row) => JSON.stringify(row.map(value))).sort();
}

async function check(given, postgres, writer) {
  const { tables, timeZone, work } = given;
  const statements = tables.map(statementsFor);
  await writer.query(`SET search_path = public; SET extra_float_digits = 1; CREATE TYPE mood AS ENUM ('calm', 'très bien');
    CREATE DOMAIN amount AS numeric(8,2); CREATE TABLE clock AS SELECT 0 AS step; ${statements.map(({ create }) => create).join(';')}`);

  // Each transaction of the one writer moves the clock, and notes what the database then shows.
  const states = [];
  const note = async () => {
    const state = [];
    for (const [index, { expected }] of statements.entries())
      state.push(
        comparable(tables[index], (await writer.query({ text: expected(timeZone ?? 'UTC'), rowMode: 'array' })).rows),
      );
    states.push(state);
  };
  const write = async () => {
    for (const { table, change, pause } of work) {
      await sleep(pause);
      await writer.query(
        `BEGIN; UPDATE clock SET step = step + 1; ${statements[table % tables.length].changes[change](states.length)}`,
      );
      await note();
      await writer.query('COMMIT');
    }
  };

  const lake = lakeFor(pipelineOf(given), { postgres });
  const publishedStep = async () => {
    const [{ step }] = await lake.query('FROM silver_clock');
    for (const [index, table] of tables.entries()) {
      const rows = await lake.query(`SELECT COLUMNS(*)::VARCHAR FROM silver_t${index}`);
      expect(comparable(table, rows.map(Object.values))).toEqual(states[step][index]);
    }
    return step;
  };
  await note();
  const [busy] = await Promise.all([lake.run(), write()]);
  if (busy.status === 'failed') expect(busy.error).toMatch(/the run gave way|was emptied, replaced or attached/);
  else await publishedStep();
  // The second run reuses the ranges of the first that have not changed since.
  await lake.publish();
  expect(await publishedStep()).toBe(work.length);
}

test('silver equals what the database showed at one instant, whatever its types, names, settings and writers', {
  timeout: 3_600_000,
}, async () => {
  const property = fc.asyncProperty(scenario, async (given) => {
    const postgres = await databaseWith('', `ENCODING '${given.encoding}' TEMPLATE template0`);
    await alterDatabase(postgres, ...Object.entries(given.settings).map(([name, value]) => `${name} = '${value}'`));
    const writer = new pg.Client({ connectionString: postgres });
    await writer.connect();
    await check(given, postgres, writer).finally(() => writer.end());
  });
  // A race cannot be shrunk.
  await fc.assert(property, { ...runs(3), endOnFailure: true });
});
