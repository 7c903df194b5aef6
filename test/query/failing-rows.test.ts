import { afterEach, expect, test, vi } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { objectsOf } from '../../lib/engine/result.js';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { readRejects } from '../../lib/query/rejects.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';

afterEach(() => vi.useRealTimers());

const rejects = async ({ lake, pipeline }, table, values = false) =>
  readRejects(await openLake(lake), definitionOf(pipeline), { table, values }, objectsOf);

const files = { 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;2021', '4;d;2022') };

test('each kind of check lists its own rows, with the parameters of the run that failed', async () => {
  const lake = smallLake({
    files,
    definition: {
      'pipeline.yml': `${smallDefinition['pipeline.yml']}parameters: { last: { type: integer, default: 2100 } }`,
      'gold/m.sql': `SELECT id, nullif(year, 2020) AS year, id * id AS fact FROM silver_visits WHERE id < 4
        UNION ALL SELECT 1, 2000, 1 UNION ALL SELECT 1, 2001, 1`,
      'gold/m.yml': `key: [id]
columns:
  id: { type: integer }
  year: { type: integer, required: true }
  fact: { type: integer, references: facts.id }
checks:
  early: { require: "year <= {{ last }}" }
  none_lost: { same_count_as: silver_visits }
  own_query: { sql: "SELECT id, 'text' AS year, 1 AS rule FROM m WHERE id = 2; -- why", action: warn }
  passes: { require: id > 0 }`,
    },
  });
  const { error } = await lake.run({ parameters: { last: '2020' } });
  expect(error).toContain(`\`lakehouse rejects ${lake.pipeline} m\``);
  expect(await rejects(lake, 'm', true)).toMatchObject([
    ...['2000', '2001', '2019'].map((year) => ({ table: 'm', rule: 'unique_key', id: 1, year })),
    { rule: 'year_required', id: 2, year: null },
    { rule: 'fact_no_orphan', id: 3, fact: 9 },
    { rule: 'early', id: 3, year: '2021' },
    { rule: 'none_lost', id: 1, rows_found: 3, rows_expected: 1 },
    { rule: 'none_lost', id: 4, rows_found: 0, rows_expected: 1 },
    { rule: 'own_query', id: 2, year: 'text' },
  ]);
  const hidden = await rejects(lake, 'm');
  expect([hidden.length, Object.keys(hidden[0])]).toEqual([9, ['table', 'rule', 'id', 'rows_found', 'rows_expected']]);
  expect(await rejects(lake, 'facts')).toEqual([]);
});

test('a history model whose SQL repeats a key lists those rows, and what depends on it says that it was not built', async () => {
  const lake = smallLake({
    files,
    definition: {
      'gold/h.sql': 'SELECT nullif(id / 2, 0) AS pair, year FROM silver_visits',
      'gold/h.yml': 'kind: scd2\nkey: [pair]\ncolumns: { pair: { type: integer }, year: { type: integer } }',
      'gold/after.sql': 'SELECT year FROM h',
      'gold/after.yml': 'columns: { year: { type: integer } }',
    },
  });
  await lake.run();
  expect(await rejects(lake, 'h', true)).toMatchObject([
    { rule: 'pair_required', year: 2019 },
    { rule: 'unique_key', year: 2020 },
    { rule: 'unique_key', year: 2021 },
  ]);
  await expect(rejects(lake, 'after')).rejects.toThrow(/did not check after.\n.*NULL in the key/s);
  await expect(lake.query('SELECT * FROM after', { draft: true })).rejects.toThrow('has not built after');
  expect(await lake.query('SELECT count(*) AS n FROM silver_visits', { draft: true })).toEqual([{ n: 4 }]);
});

test("the checks of a history's intervals find the versions that they count", async () => {
  const yaml = 'kind: scd2\nkey: [id]\ncolumns: { id: { type: integer }, year: { type: integer } }';
  const { checks } = loadPipeline(folderWith({ ...smallDefinition, 'gold/facts.yml': yaml })).tables.at(-1);
  const found = await withSession(async (session) => {
    await session.run(`CREATE TEMP TABLE facts AS FROM (VALUES
      ('a', 1, 1, NULL, true), ('b', 1, 2, NULL, true), ('c', 2, 5, 4, false), ('d', 3, 1, 2, false), ('e', 3, 2, NULL, true)
      ) AS t (surrogate_key, id, valid_from, valid_to, is_current)`);
    const each = {};
    for (const { name, sql, failingRows } of checks.slice(-3)) {
      const rows = await session.rows(`${failingRows.sql} ORDER BY 1`);
      each[name] = [await session.count(sql), ...rows.map((row) => row.surrogate_key)];
    }
    return each;
  });
  expect(found).toEqual({ one_current_row: [1, 'a', 'b'], sound_interval: [1, 'c'], no_overlap: [1, 'a'] });
});

test('a warning is listed from the release, then a failed run is listed although the clock went back', async () => {
  const lake = smallLake({
    files,
    definition: {
      'gold/visits.sql': 'SELECT id FROM silver_visits',
      'gold/visits.yml':
        'key: [id]\ncolumns: { id: { type: integer } }\nchecks: { low: { require: id < 4, action: warn } }',
    },
  });
  await lake.publish();
  expect(await rejects(lake, 'visits')).toMatchObject([{ table: 'visits', rule: 'low', id: 4 }]);
  await expect(lake.query('SELECT * FROM facts', { draft: true })).rejects.toThrow('has no draft');

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 86_400_000 });
  writeFiles(lake.files, { 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;never', '1000;d;2022') });
  expect((await lake.run()).status).toBe('failed');
  // The source and the model have one name, so both are listed.
  expect(await rejects(lake, 'visits')).toMatchObject([
    { table: 'silver_visits', line: 4 },
    { table: 'visits', rule: 'low', id: 1000 },
  ]);
});
