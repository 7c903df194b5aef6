import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { openLake } from '../../lib/lake/lake.js';
import { diffLake } from '../../lib/query/diff.js';
import { compareRows } from '../../lib/query/diff-rows.js';
import { runs } from '../engine/values/fuzzing.js';
import { lakehouse } from '../support/cli.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { smallLake, visits } from '../support/small-pipeline.js';

const diff = async ({ lake, pipeline }, ...sides) => diffLake(await openLake(lake), definitionOf(pipeline), ...sides);
const counts = (added, removed, changed) => ({ added, removed, changed });

test('rows are matched by key, whole rows without one, and versions in a table with history', async () => {
  const lake = smallLake({
    files: { 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;2020') },
    definition: {
      'gold/years.sql': 'SELECT year FROM silver_visits',
      'gold/years.yml': 'columns: { year: { type: integer } }',
      'gold/past.sql': 'SELECT id, year FROM silver_visits WHERE id < 3',
      'gold/past.yml': 'kind: scd2\nkey: [id]\ncolumns: { id: { type: integer }, year: { type: integer } }',
    },
  });
  await lake.run({ draft: true });
  expect((await diff(lake, 'current', 'draft')).tables.facts).toEqual(counts(3, 0, 0));
  const first = await lake.publish();
  await expect(diff(lake)).rejects.toThrow('only one release');
  writeFiles(lake.files, { 'visits.csv': visits('1;a;2019', '2;b;2021', '4;d;2019', '5;e;2019') });
  const second = await lake.publish();
  const { stdout } = await lakehouse(['diff', lake.pipeline, '--lake', lake.lake, '--json']);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ from: first.release, to: second.release });
  expect(result.tables).toEqual({
    silver_visits: counts(2, 1, 1),
    facts: counts(2, 1, 1),
    years: counts(3, 2, 0),
    past: counts(1, 0, 1),
  });
  expect(result.details.facts.changedColumns).toEqual({ year: 1 });
  expect((await diff(lake, 'current', first.release)).tables.facts).toEqual(counts(1, 2, 1));
  expect((await diff(lake, 'current', 'current')).details).toEqual({});
  await expect(diff(lake, 'yesterday')).rejects.toThrow('no release yesterday');
});

test('a draft shows its new tables, columns and types, which alone change no row', async () => {
  const lake = smallLake({
    definition: { 'gold/old.sql': 'SELECT 1 AS n', 'gold/old.yml': 'columns: { n: { type: integer } }' },
  });
  await lake.publish();
  for (const file of ['gold/old.sql', 'gold/old.yml']) rmSync(join(lake.pipeline, file));
  writeFiles(lake.pipeline, {
    'gold/facts.sql': 'SELECT id, year, id AS code FROM silver_visits',
    'gold/facts.yml':
      'key: [id]\ncolumns: { id: { type: text }, year: { type: "decimal(8,2)" }, code: { type: integer } }',
    'gold/fresh.sql': 'SELECT id FROM silver_visits',
    'gold/fresh.yml': 'columns: { id: { type: integer } }',
  });
  expect(await lake.run({ draft: true })).toMatchObject({ status: 'draft' });
  const { tables, details } = await diff(lake, 'draft');
  expect(tables).toEqual({
    silver_visits: counts(0, 0, 0),
    facts: counts(0, 0, 0),
    old: counts(0, 1, 0),
    fresh: counts(2, 0, 0),
  });
  expect(details).toMatchObject({
    facts: {
      addedColumns: ['code'],
      removedColumns: ['person'],
      changedTypes: { id: { from: 'integer', to: 'text' } },
    },
    old: { status: 'removed' },
    fresh: { status: 'added' },
  });

  writeFiles(lake.pipeline, { 'gold/facts.sql': "SELECT id, year, 'x' AS code FROM silver_visits" });
  await lake.run({ draft: true });
  const failed = await diff(lake, 'current', 'draft');
  expect([failed.notCompared.includes('facts'), failed.tables.facts]).toEqual([true, undefined]);
});

/** The same comparison, on arrays of [key, value]. */
function expectedCounts(before, after) {
  const [old, now] = [new Map(before), new Map(after)];
  if (old.size === before.length && now.size === after.length) {
    const kept = after.filter(([key]) => old.has(key));
    return counts(
      after.length - kept.length,
      before.length - kept.length,
      kept.filter(([key, value]) => old.get(key) !== value).length,
    );
  }
  const left = before.map((row) => JSON.stringify(row));
  const added = after.filter((row) => {
    const index = left.indexOf(JSON.stringify(row));
    return index < 0 || !left.splice(index, 1);
  });
  return counts(added.length, left.length, 0);
}

test('over random tables with NULLs and repeated keys, the counts are those of a plain comparison', async () => {
  const lake = await openLake(folderWith());
  const value = fc.constantFrom(null, 1, 2, 3, 4);
  const rows = fc.array(fc.tuple(value, value), { maxLength: 4 });
  const type = fc.constantFrom('integer', 'bigint', 'double', 'decimal(9,2)');
  let made = 0;
  const store = async (session, table, stored) => {
    made += 1;
    const key = `../${made}.parquet`;
    const values = [[0, 0], ...table].map(([k, v], index) => `(${k}, ${v}, ${index})`);
    const sql = `SELECT k::${stored} AS k, v::${stored} AS v FROM (VALUES ${values}) AS t (k, v, n) WHERE n > 0`;
    await session.run(`COPY (${sql}) TO '${lake.gold.locate(key)}'`);
    const columns = ['k', 'v'].map((name) => ({ name, type: stored }));
    return { layer: 'gold', columns, partitions: [], files: [{ key, partition: {} }] };
  };
  const property = fc.asyncProperty(rows, rows, type, type, (before, after, from, to) =>
    withSession(async (session) => {
      const versions = [await store(session, before, from), await store(session, after, to)];
      expect((await compareRows(session, lake, ...versions, ['k'])).counts).toEqual(expectedCounts(before, after));
    }),
  );
  await fc.assert(property, runs(40));
});
