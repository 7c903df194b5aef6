import { basename } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { expect, test } from 'vitest';
import { addDefinitionWarnings } from '../../lib/infra/validate.js';
import { ignoredFiles } from '../../lib/pipeline/load/ignored-files.js';
import { loadPipeline, readPipeline } from '../../lib/pipeline/load/index.js';
import { athenaWarnings } from '../../lib/validate/athena/index.js';
import { validateSql } from '../../lib/validate/index.js';
import { lakehouse } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';

const small = (files) => folderWith({ ...smallDefinition, ...files });
const shown = (problems) => problems.map(({ file, line, message }) => `${basename(file)}:${line}: ${message}`);
const query = (sql) => ({ 'queries/q.sql': sql, 'queries/q.yml': 'description: A query.\n' });
const onAthena = { 'gold/facts.yml': `engine: athena\n${smallDefinition['gold/facts.yml']}` };
const qualify = 'SELECT id, person, year\nFROM silver_visits\nQUALIFY row_number() OVER (PARTITION BY id) = 1';

test.each(['chu', 'retail', 'sales', 'equipment', 'clickstream', 'starter'])('%s has no warning', async (name) => {
  const pipeline = loadPipeline(name);
  expect(shown([...(await validateSql(pipeline)), ...athenaWarnings(pipeline)])).toEqual([]);
});

test('a column that the SQL gives and the YAML lacks is a warning', async () => {
  const pipeline = loadPipeline(small({ 'gold/facts.sql': 'SELECT *,\n  1 AS one\nFROM silver_visits' }));
  expect(shown(await validateSql(pipeline))).toEqual([expect.stringMatching(/^facts.sql:2: the column one is not in/)]);
});

test('a column that the SQL gives twice is a warning', async () => {
  const pipeline = loadPipeline(small({ 'gold/facts.sql': 'SELECT *,\n  year + 1 AS year\nFROM silver_visits' }));
  expect(shown(await validateSql(pipeline))).toEqual([
    expect.stringMatching(/^facts.sql:2: two columns are named year/),
  ]);
});

test('the order of the columns after USING is no warning in a model, which takes them by name', () => {
  const sql = 'SELECT * FROM silver_visits JOIN (SELECT 2020 AS year) AS years USING (year)';
  expect(athenaWarnings(loadPipeline(small({ 'gold/facts.sql': sql })))).toEqual([]);
});

test("DuckDB's own syntax is warned of only where Athena will run it", () => {
  const warnings = (files) => shown(athenaWarnings(loadPipeline(small(files))));
  const refusal = (place) => [expect.stringMatching(new RegExp(`^${place}: Athena cannot parse.*QUALIFY, filter`))];
  expect(warnings({ 'gold/facts.sql': qualify })).toEqual([]);
  expect(warnings({ 'gold/facts.sql': qualify, ...onAthena })).toEqual(refusal('facts.sql:3'));
  expect(warnings(query(qualify.replace('silver_visits', 'facts')))).toEqual(refusal('q.sql:3'));
  const check = { 'gold/facts.yml': onAthena['gold/facts.yml'].replace('id < 1000', 'id::BIGINT < 1000') };
  expect(warnings(check)).toEqual([expect.stringMatching(/^facts.yml:6: Athena cannot parse.*write CAST/)]);
});

test("a different answer is warned of in every model, through macros and in the cast to a column's type", () => {
  const files = {
    'macros/share.sql': 'part * 1.0 / 3',
    'macros/share.yml': 'arguments: [part]',
    'gold/facts.sql': 'SELECT\n  share(id) AS id,\n  sqrt(id) AS person,\n  year\nFROM silver_visits',
  };
  expect(shown(athenaWarnings(loadPipeline(small(files))))).toEqual([
    expect.stringMatching(/^facts.sql:2: a division of decimals/),
    expect.stringMatching(/^facts.sql:3: Athena writes a double as 1.5E0/),
  ]);
});

test('SQL that would take minutes to parse gets a warning instead', () => {
  const sql = `SELECT ${'('.repeat(100)}${'id + '.repeat(500)}1${')'.repeat(100)} AS n FROM facts`;
  expect(shown(athenaWarnings(loadPipeline(small(query(sql)))))).toEqual([
    expect.stringContaining('too deeply nested'),
  ]);
});

test("a column's pattern that DuckDB cannot read is an error at its line", async () => {
  const visits = `${smallDefinition['silver/visits.yml']}  code: { policy: keep, pattern: "(?!a)b" }\n`;
  await expect(validateSql(loadPipeline(small({ 'silver/visits.yml': visits })))).rejects.toThrow(
    /visits.yml:7: .*\(\?!/,
  );
});

test('warnings leave the exit code at 0, and --athena makes them errors', async () => {
  const folder = small(query('SELECT\n  median(id) AS middle FROM facts'));
  const warning = expect.stringContaining('q.sql:2: Athena has no function median');
  expect(await lakehouse(['validate', folder])).toMatchObject({ code: 0, stderr: warning });
  expect(await lakehouse(['validate', folder, '--athena'])).toMatchObject({ code: 2, stdout: '', stderr: warning });
});

test('synthesis shows the warnings', () => {
  const stack = new Stack(new App());
  addDefinitionWarnings(stack, [loadPipeline(small(query('SELECT id::BIGINT FROM facts')))]);
  expect(stack.node.metadata).toContainEqual(
    expect.objectContaining({ type: 'aws:cdk:warning', data: expect.stringContaining('q.sql:1: Athena cannot parse') }),
  );
});

test.each([
  ["SELECT *\nFROM {{ ref('facts') }}", /^m.sql:2: {{ ref\(…\) }} is dbt's Jinja.*as in FROM facts/],
  ['SELECT * FROM {{source("ehr", "visits")}}', /^m.sql:1: .*FROM silver_visits/],
  ["{{ config(materialized='table') }}\nSELECT 1", /^m.sql:1: .*settings are in the .yml/],
  ["SELECT {{ var('since') }}", /parameters in pipeline.yml, and write {{ since }}/],
  ['SELECT 1\n{% if is_incremental() %} WHERE true {% endif %}', /^m.sql:2: {% if … %}.*always runs whole/],
  ['SELECT * FROM {{ this }}', /always runs whole/],
  ['{# a note #} SELECT 1', /write -- or/],
  ["SELECT {{ dbt_utils.star('a') }}", /macros\/ is called like a function/],
])('the Jinja of %j gets a message that says what to write', (sql, message) => {
  const { problems } = readPipeline(small({ 'gold/m.sql': sql, 'gold/m.yml': 'columns: { a: { type: text } }' }));
  expect(shown(problems)).toEqual([expect.stringMatching(message)]);
});

test("dbt's seeds and schema.yml each get a message that says what to write", () => {
  expect(shown(ignoredFiles(small({ 'seeds/sites.csv': 'id\n1\n' })))).toEqual([
    expect.stringMatching(/^seeds:1: this is not read: declare each CSV file as a source/),
  ]);
  const { problems } = readPipeline(small({ 'gold/schema.yml': 'version: 2\nmodels:\n  - name: facts\n' }));
  expect(shown(problems)).toContainEqual(expect.stringMatching(/^schema.yml:2: models: this is dbt's layout/));
});
