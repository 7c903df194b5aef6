import { beforeAll, expect, test } from 'vitest';
import { objectsOf } from '../../lib/engine/result.js';
import type { Release } from '../../lib/lake/releases.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { queryLake } from '../../lib/query/query.js';
import { queryStack } from '../../lib/stack/query.js';
import { retailRounds } from './retail-rounds.js';
import { lakehouse, stack, trino } from './rig/fixture.js';

const pipeline = loadPipeline('retail');
const town = 'SELECT ville FROM dim_client WHERE client_id = 1 AND est_courant';
let first: Release;
let second: Release;

beforeAll(async () => {
  ({ first, second } = await retailRounds());
});

test('two runs of the deployed pipeline keep the history of a client', async () => {
  expect(second.tables.dim_client.changes).toEqual({ new: 1, changed: 2, updated: 1, unchanged: 1, deleted: 1 });
  const sql = 'SELECT ville, segment, est_courant FROM dim_client WHERE client_id < 3 ORDER BY client_id, version';
  expect((await trino('retail', sql)).map((row) => Object.values(row).join(' '))).toEqual([
    'Paris Gold false',
    'Lyon Gold true',
    'Nantes Silver false',
    'Nantes Platinum true',
  ]);
});

test.each(pipeline.queries.map(({ name }) => name))('Trino and DuckDB agree on %s', async (name) => {
  // DuckDB leaves out the zeros that end a timestamp.
  const read = async (result) =>
    JSON.stringify(await objectsOf(result)).replace(/(:\d\d)(?:\.0+|(\.\d*[1-9])0*)"/g, '$1$2"');
  const local = await queryLake(stack.lake, pipeline, { name }, read);
  expect(local).not.toBe('[]');
  expect(await queryStack(stack, pipeline, { name }, read)).toBe(local);
});

test('a query reads an earlier release, by its id or by its time', async () => {
  for (const request of [{ release: first.id }, { asOf: new Date(Date.parse(second.createdAt) - 1) }]) {
    expect(await queryStack(stack, pipeline, { sql: town, ...request }, objectsOf)).toEqual([{ ville: 'Paris' }]);
  }
});

test("a rollback moves the analysts' tables back, and another undoes it", async () => {
  for (const [release, ville] of [
    [first, 'Paris'],
    [second, 'Lyon'],
  ]) {
    const { code, stderr } = await lakehouse('rollback', 'retail', release.id);
    expect(code, stderr).toBe(0);
    expect(await trino('retail', town)).toEqual([{ ville }]);
  }
});
