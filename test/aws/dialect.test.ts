// Holds the recorded answers, which `npm test` compares DuckDB with, true to Trino. It needs no deployed stack.
import pLimit from 'p-limit';
import { expect, test } from 'vitest';
import { athenaClient } from '../../lib/engine/athena/client.js';
import { withSession } from '../../lib/engine/duckdb.js';
import { provedFunctions, unprovedFunctions } from '../../lib/validate/athena/signatures.js';
import { corpus, corpusTable, recordPath } from '../support/dialect-corpus.js';

const athena = athenaClient({ workgroup: 'dialect' });

async function answer(sql) {
  try {
    const { value } = await athena.pages(await athena.execute(sql, 'default')).next();
    return { types: value.columns.map(({ type }) => type), rows: value.rows };
  } catch (error) {
    const name = /failed: ([A-Z_]+):/.exec(error.message)?.[1];
    if (!name) throw error;
    return { error: name };
  }
}

test("the recorded answers to the corpus are Trino's", async () => {
  const lines = await pLimit(2).map(corpus, async ({ text, sql }) =>
    JSON.stringify([text, await answer(`WITH t AS (${corpusTable}) ${sql}`)]),
  );
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(recordPath);
});

test('every function that both engines have is either proved or listed as unproved', async () => {
  const trino = new Set((await answer('SHOW FUNCTIONS')).rows.map(([name]) => name));
  const duckDb = await withSession((session) => session.rows('SELECT DISTINCT function_name FROM duckdb_functions()'));
  const shared = duckDb.map((row) => row.function_name).filter((name) => trino.has(name));
  expect(shared.length).toBeGreaterThan(100);
  expect(shared.filter((name) => !provedFunctions.has(name) && !unprovedFunctions.has(name))).toEqual(['current_date']);
});
