import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { explain } from '../../lib/bench/explain.js';
import { benchLake } from '../../lib/bench/local.js';
import { saveBench } from '../../lib/bench/save.js';
import { timingOf } from '../../lib/bench/timing.js';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { lakehouse } from '../support/cli.js';
import { folderWith, readJson } from '../support/folders.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';

const query = (name, sql, more = '') => ({
  [`queries/${name}.sql`]: sql,
  [`queries/${name}.yml`]: `description: A query.\n${more}`,
});
const definition = {
  ...query(
    'one_year',
    'SELECT count(DISTINCT person) AS people FROM facts WHERE year = {{ wanted }}',
    'parameters:\n  wanted: { type: integer, default: 2019 }\n',
  ),
  ...query(
    'all_years',
    'SELECT year, count(DISTINCT person) AS people, sum(id / 7e0) AS share FROM facts GROUP BY year',
  ),
  ...query('any_rows', 'SELECT id FROM facts LIMIT 5'),
  'gold/pairs.sql':
    'SELECT a.id, max(b.year) AS latest FROM silver_visits AS a JOIN facts AS b ON a.id = b.id AND b.id > 0 GROUP BY a.id',
  'gold/pairs.yml': 'columns: { id: { type: integer }, latest: { type: integer } }\n',
};
const rows = Array.from({ length: 600 }, (_, index) => `${317 + index};p${index};${2017 + (index % 4)}`);
let small;
let lake;
let pipeline;

beforeAll(async () => {
  small = smallLake({ definition, files: { 'visits.csv': visits(...rows) } });
  await small.publish();
  [lake, pipeline] = [await openLake(small.lake), loadPipeline(small.pipeline)];
});

test('a timing has the statistics of its runs', () => {
  expect(timingOf([9, 2, 4])).toEqual({ runs: [9, 2, 4], min: 2, median: 4, mean: 5, max: 9, deviation: 3.606 });
  expect(timingOf([1, 2, 4, 9]).median).toBe(3);
  expect(timingOf([5]).deviation).toBe(0);
});

describe('bench', () => {
  test('counts the files and bytes really read, on both layouts, and weighs CSV against Parquet', async () => {
    const { queries, formats, plans } = await benchLake(lake, pipeline, { names: ['one_year', 'all_years'] });
    const [pruned, whole, plain] = queries;
    expect(queries.map((each) => [each.query, each.layout, each.filesRead, each.filesStored, each.sameAnswer])).toEqual(
      [
        ['one_year', 'declared', 1, 4, undefined],
        ['all_years', 'declared', 4, 4, undefined],
        ['one_year', 'plain', 1, 1, true],
        ['all_years', 'plain', 1, 1, true],
      ],
    );
    expect(pruned.milliseconds.runs).toHaveLength(3);
    expect(pruned.bytesRead).toBeGreaterThan(150 * 16);
    expect(pruned.bytesRead).toBeLessThan(Math.min(whole.bytesRead, plain.bytesRead) / 2);
    expect(formats).toMatchObject([
      { table: 'facts', rows: 600, csv: { bytes: 15 + 600 * 42 }, parquet: { bytes: whole.bytesStored } },
    ]);
    expect(plans['one_year.declared.txt']).toMatch(/Scanning Files: 1\/4/);
  });

  test('tries a layout on a copy, for the queries and the models that read the table', async () => {
    const tried = (layouts) =>
      loadPipeline(
        folderWith({
          ...smallDefinition,
          ...definition,
          'pipeline.yml': `${smallDefinition['pipeline.yml']}trial_layouts: ${layouts}`,
        }),
      );
    const request = { names: ['one_year', 'pairs'], repeats: 1 };
    const { queries } = await benchLake(lake, tried('{ facts: { partitions: [year], files: 2 } }'), request);
    expect(queries.filter(({ layout }) => layout === 'trial')).toMatchObject([
      { query: 'one_year', filesRead: 3, filesStored: 8, sameAnswer: true },
      { query: 'pairs.model', filesRead: 9, filesStored: 9, sameAnswer: true },
    ]);
    expect(() => tried('{ fact: {}, facts: { sort: [yaer desc] } }')).toThrow(/pipeline.yml:5.*fact\b.*\n.*yaer/);
  });

  test('gives a parameter to the queries that have it, and refuses one that none has', async () => {
    const { queries, plans } = await benchLake(lake, pipeline, { parameters: { wanted: '2020' }, repeats: 1 });
    expect(queries.find((each) => each.query === 'one_year').filesRead).toBe(1);
    expect(plans['one_year.declared.txt']).toContain('2020');
    await expect(benchLake(lake, pipeline, { parameters: { other: '1' } })).rejects.toThrow(/other/);
    await expect(benchLake(lake, pipeline, { names: ['nothing'] })).rejects.toThrow(/no query nothing/);
  });

  test('saves figures, charts and plans, and adds to its log each time', async () => {
    const [folder, result] = [folderWith(), await benchLake(lake, pipeline, { names: ['one_year'], repeats: 1 })];
    await saveBench(folder, result);
    await saveBench(folder, result);
    expect(readJson(join(folder, 'bench.json')).queries).toEqual(result.queries);
    expect(readdirSync(join(folder, 'plans'))).toEqual(['one_year.declared.txt', 'one_year.plain.txt']);
    expect(readFileSync(join(folder, 'query-times.svg'), 'utf8')).toMatch(/^<svg.*one_year.*<\/svg>$/s);
    const [header, ...lines] = readFileSync(join(folder, 'log.csv'), 'utf8').trim().split('\n');
    expect(header).toMatch(/^at,.*files_read,files_stored,bytes_read/);
    expect(lines.map((line) => line.split(',').slice(4, 6).join(' '))).toEqual([
      'one_year declared',
      'one_year plain',
      'one_year declared',
      'one_year plain',
    ]);
  });

  test('fails when the layouts answer differently, and still prints its figures', async () => {
    const { code, stdout, stderr } = await lakehouse([
      'bench',
      small.pipeline,
      '--lake',
      small.lake,
      '--out',
      folderWith(),
    ]);
    expect(stdout).toMatch(/one_year +declared .* 1 of 4/);
    expect(stderr).toMatch(/different answers to any_rows\./);
    expect(code).toBe(1);
  });
});

describe('explain', () => {
  test("shows a query's pruning for the parameters given", async () => {
    expect(await explain({ lake }, pipeline, { name: 'one_year', parameters: { wanted: '2020' } })).toMatch(
      /2020.*Scanning Files: 1\/4/s,
    );
  });

  test("shows a model's plan without any value of its tables", async () => {
    const plan = await explain({ lake }, pipeline, { name: 'pairs' });
    expect(plan).toContain('HASH_JOIN');
    expect(plan).not.toMatch(/\b(317|916)\b/);
  });

  test('takes no silver table, and lists what it takes', async () => {
    await expect(explain({ lake }, pipeline, { name: 'silver_visits' })).rejects.toThrow(/It has: all_years.*facts/);
  });
});
