// What needs no Superset. `npm run test:superset` imports the hospital's bundle into a real one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { supersetBundle } from '../../lib/superset/index.js';
import { smallLake, visits } from '../support/small-pipeline.js';

const text = `l'été {{ 1 }} <b>`;
const definition = {
  'queries/by_area.sql': `SELECT upper(CASE id WHEN 1 THEN '01' WHEN 2 THEN 'La Réunion' ELSE 'x' END) AS area, id * 10 / 4 AS n
    FROM facts WHERE year BETWEEN year({{ first }}) AND year({{ last }}) -- a last comment`,
  'queries/by_area.yml':
    'description: By area\nparameters: { first: { type: period_start, default: 2020 }, last: { type: period_end, default: 2020 } }',
  'report.yml': `labels: { X: ${JSON.stringify(text)} }
sections:
  - title: Areas
    charts:
      - title: Map
        type: map
        areas: departments
        query: by_area
        dates: facts.year
        people: none
        label: { title: Area, column: area }
        value: { title: N, column: n }
`,
};
const rows = ['1;a;2019', '2;b;2020', '3;c;2020', '4;d;2020'];
let small: ReturnType<typeof smallLake>;

beforeAll(async () => {
  small = smallLake({ definition, files: { 'visits.csv': visits(...rows) } });
  await small.publish();
});

async function bundle(request = {}) {
  const zip = await supersetBundle(await openLake(small.lake), loadPipeline(small.pipeline), request);
  return Object.fromEntries(Object.entries(unzipSync(zip)).map(([name, bytes]) => [name, strFromU8(bytes)]));
}

test("a dataset gives each period's rows on the lake's DuckDB file, with its areas and its labels", async () => {
  const { sql } = parse((await bundle({ periods: ['2018-06..2019'] }))['small/datasets/report-by_area-1.yaml']);
  expect(sql).not.toContain('{{');
  const settings = { access_mode: 'READ_ONLY', integer_division: 'true' };
  const connection = await (await DuckDBInstance.create(join(small.lake, 'small.duckdb'), settings)).connect();
  const select = `SELECT label, amount, area, drawn FROM (${sql}) WHERE period = $1 ORDER BY place`;
  const rowsIn = async (period) => (await connection.runAndReadAll(select, [period])).getRowsJson();
  expect(await rowsIn('Default')).toEqual([
    [text, 10, null, 0],
    [`${text} (2)`, 7, null, 0],
    ['LA RÉUNION', 5, 'FR-RE', 1],
  ]);
  expect(await rowsIn('2018-06..2019')).toEqual([['01', 2, 'FR-01', 1]]);
  expect(await rowsIn('All years')).toHaveLength(4);
});

test('for a stack, it names Athena with no credential, and keeps the SQL as written', async () => {
  const files = await bundle({ athena: { region: 'eu-west-3', workgroup: 'Chu-analysts' } });
  expect(parse(files['small/databases/small.yaml']).sqlalchemy_uri).toBe(
    'awsathena+rest://athena.eu-west-3.amazonaws.com:443/small?work_group=Chu-analysts',
  );
  expect(parse(files['small/datasets/facts.yaml']).schema).toBe('small');
  expect(files['small/datasets/report-by_area-1.yaml']).not.toContain('athena_');
  expect(Object.values(files).join()).not.toContain(readFileSync(`${small.lake}.key`, 'utf8').trim());
});

test('the same definition gives the same files, and only invented data is said to be so', async () => {
  const files = await bundle();
  expect(await bundle()).toEqual(files);
  expect(files['small/dashboards/small.yaml']).toContain('Nothing is hidden here');
  expect(files['small/dashboards/small.yaml']).not.toContain('Invented data');
  expect((await bundle({ synthetic: true }))['small/dashboards/small.yaml']).toContain('Invented data');
});

test.each(['2020..2019', "2019' OR 1=1", '2019..2020..2021', ''])('the period "%s" is refused', async (period) => {
  await expect(bundle({ periods: [period] })).rejects.toThrow(/A period is a year/);
});
