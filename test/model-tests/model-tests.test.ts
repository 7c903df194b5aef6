import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runModelTest } from '../../lib/model-tests/run.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { loadModelTests } from '../../lib/pipeline/load/model-tests.js';
import { lakehouse } from '../support/cli.js';
import { folderWith } from '../support/folders.js';

describe.each(['chu', 'starter'])('the tests shipped with %s', (name) => {
  const pipeline = loadPipeline(name);
  test.each(loadModelTests(pipeline))('$description', async (modelTest) => {
    expect(await runModelTest(pipeline, modelTest)).toEqual({ passed: true, missing: [], unexpected: [] });
  });
});

const definition = {
  'pipeline.yml':
    'name: shop\nparameters: { least: { type: integer, default: 0 } }\nsources: { sales: { files: s.csv } }',
  'silver/sales.yml': `columns:
  id: { type: bigint, policy: keep }
  code: { policy: keep }
  price: { type: "decimal(6,2)", policy: keep }
  at: { type: timestamp, policy: keep }`,
  'gold/m.sql': 'SELECT *, CAST(price AS DOUBLE) * 3 AS triple FROM silver_sales WHERE coalesce(id, 0) >= {{ least }}',
  'gold/m.yml': `columns:
  id: { type: bigint }
  code: { type: text }
  price: { type: "decimal(6,2)" }
  at: { type: timestamp }
  triple: { type: double }`,
  'gold/codes.sql': 'SELECT code FROM silver_sales',
  'gold/codes.yml': 'kind: hub\nkey: [code]\ncolumns: { code: { type: integer } }',
};

function outcome(given, expected, more = 'model: m') {
  const text = `${more}\ngiven: { silver_sales: ${given} }\nexpect: ${expected}`;
  const pipeline = loadPipeline(folderWith({ ...definition, 'tests/a/my-test.yml': text }));
  return runModelTest(pipeline, loadModelTests(pipeline)[0]);
}

test.each([
  ['rows come in any order', '[{ id: 1 }, { id: 2 }]', '[{ id: 2 }, { id: 1, code: null }]', true],
  ['a row that comes twice is expected twice', '[{ id: 1 }, { id: 1 }]', '[{ id: 1 }]', false],
  ['no row is expected', '[{ id: 1 }]', '[]', false],
  ['NULL is not an empty text', '[{ id: 1 }]', '[{ code: "" }]', false],
  ['a code keeps its zeros', '[{ code: 01000 }]', '[{ code: "01000" }]', true],
  ['a code without its zeros is another', '[{ code: 01000 }]', '[{ code: 1000 }]', false],
  ['long integers are exact', '[{ id: 9007199254740993 }]', '[{ id: 9007199254740992 }]', false],
  [
    'values are compared as their type',
    '[{ price: 0.1, at: 2020-01-01 }]',
    '[{ price: 0.10, triple: 0.3, at: 2020-01-01T00:00 }]',
    true,
  ],
  ['a NULL double is not 0', '[{ id: 1 }]', '[{ triple: 0 }]', false],
  [
    'a vague row leaves a precise one its match',
    '[{ id: 1, code: a }, { id: 2, code: a }]',
    '[{ code: a }, { id: 1 }]',
    true,
  ],
  [
    'two expected rows cannot share one row',
    '[{ id: 1, code: a }, { id: 2, code: b }]',
    '[{ code: a }, { id: 1 }]',
    false,
  ],
])('%s', async (_, given, expected, passed) => {
  expect(await outcome(given, expected)).toMatchObject({ passed });
});

test('a test sets parameters', async () => {
  const result = await outcome('[{ id: 1 }, { id: 5 }]', '[{ id: 5 }]', 'model: m\nparameters: { least: 2 }');
  expect(result.passed).toBe(true);
});

test("a model with history is tested on its SQL's rows, and an error of that SQL fails the test", async () => {
  expect(await outcome('[{ code: 7 }, { code: 7 }]', '[{ code: 7 }]', 'model: codes')).toMatchObject({ passed: true });
  expect(await outcome('[{ code: x }]', '[]', 'model: codes')).toMatchObject({
    passed: false,
    error: expect.stringContaining("'x'"),
  });
});

test("the tests' errors come at once with file and line, and do not stop the pipeline from loading", () => {
  const pipeline = loadPipeline(
    folderWith({
      ...definition,
      'tests/a.yml': `model: m
parameters: { lest: 1 }
given:
  codes: []
  silver_sales:
    - { id: 1.5 }
    - { cod: a }
expect:
  - { price: 1.234 }
  - { at: 2019-02-29 }`,
      'tests/b.yml': 'model: nothing\nexpect: []',
      'tests/c.yaml': '',
      'tests/d.yml': 'model: m',
    }),
  );
  let problems;
  try {
    loadModelTests(pipeline);
  } catch (error) {
    problems = error.problems.map(({ file, line, message }) => `${basename(file)}:${line} ${message}`);
  }
  expect(problems).toEqual(
    [
      /^a.yml:2 .*unknown parameter lest/,
      /^a.yml:4 .*m does not read this table; it reads: silver_sales/,
      /^a.yml:6 .*expected a whole number/,
      /^a.yml:7 .*unknown column cod/,
      /^a.yml:9 .*fits decimal\(6,2\)/,
      /^a.yml:10 .*expected a time/,
      /^b.yml:1 .*unknown model nothing/,
      /^c.yaml:1 .*must end with .yml/,
      /^d.yml:1 expect: missing/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('the command exits with 1, and shows the rows that differ', async () => {
  const folder = folderWith({
    ...definition,
    'tests/right.yml': 'model: m\nexpect: []',
    'tests/wrong.yml':
      'model: m\ngiven: { silver_sales: [{ id: 1 }, { id: 2 }] }\nexpect: [{ id: 1 }, { id: 3, code: z }]',
  });
  const { code, stdout } = await lakehouse(['test', folder]);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /passed {2}right.*FAILED {2}wrong.*missing +3 +z\n +unexpected +2 +NULL\n\n1 passed, 1 failed/s,
  );
});
