import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { taskGraph } from '../../lib/pipeline/graph.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { expandMacros } from '../../lib/pipeline/sql/macros.js';
import { tableReferences } from '../../lib/pipeline/sql/references.js';
import { validateSql } from '../../lib/validate/index.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';

async function problems(files) {
  try {
    await validateSql(loadPipeline(folderWith({ ...smallDefinition, ...files })));
    return [];
  } catch (error) {
    return error.problems.map(({ file, line, message }) => `${basename(file)}:${line} ${message}`).sort();
  }
}

test("the hospital's graph has its groups in order", () => {
  const { stages } = taskGraph(loadPipeline('chu'));
  expect(stages.map((groups) => groups.map(({ name }) => name).sort())).toEqual([
    ['bronze_csv', 'bronze_postgres'],
    ['consultation', 'deces', 'etablissement_sante', 'patient', 'references', 'satisfaction'],
    ['gold_dimensions'],
    ['gold_facts'],
  ]);
  expect(stages[0].find(({ name }) => name === 'bronze_postgres').waves.map((wave) => wave.length)).toEqual([13]);
});

test('errors in several files come at once, each with its file and line', async () => {
  expect(
    await problems({
      'silver/visits.yml': 'columns:\n  id: { type: number, policy: keep }\n  person: { polcy: keep }\n',
      'gold/facts.sql': 'SELECT id, person, {{ when }} AS year\nFROM silver_visit',
      'gold/lonely.sql': 'SELECT 1',
      'queries/q.sql': 'SELECT * FROM silver_visits',
      'queries/q.yml': 'description: a\n\tb: [',
    }),
  ).toEqual(
    expect.arrayContaining(
      [
        /^visits.yml:2 columns.id.type: expected one of text.*found "number"/,
        /^visits.yml:3 columns.person.polcy: unknown setting/,
        /^visits.yml:3 columns.person.policy: missing/,
        /^facts.sql:1 unknown parameter when/,
        /^facts.sql:2 unknown table silver_visit;/,
        /^lonely.yml:1 this file is missing/,
        /^q.sql:1 unknown table silver_visits/,
        /^q.yml:2 /,
      ].map((pattern) => expect.stringMatching(pattern)),
    ),
  );
});

test('the engine finds a wrong column without reading data', async () => {
  expect(
    await problems({
      'silver/visits.yml': `${smallDefinition['silver/visits.yml']}checks:\n  odd: { require: yaer > 0, action: warn }\n`,
      'gold/facts.sql': 'SELECT id,\n  person,\n  yaer AS year\nFROM silver_visits',
    }),
  ).toEqual([expect.stringMatching(/^facts.sql:3 .*yaer/), expect.stringMatching(/^visits.yml:8 .*yaer/)]);
});

test.each([
  [{ 'gold/facts.sql': 'SELECT * FROM facts' }, 'in a circle: facts → facts'],
  [{ 'gold/facts.sql': 'SELECT id, year FROM silver_visits' }, 'gives no column person'],
  [{ 'gold/facts.sql': 'SELECT * FROM bronze_visits' }, 'unknown table bronze_visits'],
  [{ 'silver/visits.yml': 'columns: { id: { policy: pseudonymise } }' }, 'needs a domain'],
])('%j is refused', async (files, message) => {
  expect(await problems(files)).toEqual([expect.stringContaining(message)]);
});

test('a definition saved on Windows loads', async () => {
  const saved = Object.entries(smallDefinition).map(([name, text], index) => [
    name,
    Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, index % 2 ? 'utf8' : 'utf16le'),
  ]);
  expect(await problems(Object.fromEntries(saved))).toEqual([]);
});

test.each([
  ['SELECT \'FROM x\' /* FROM y */ FROM a, "B" b JOIN c USING (k) -- FROM z', ['a', 'b', 'c']],
  ['WITH a AS (SELECT * FROM a), s (n) AS (SELECT 1) SELECT * FROM a, s', ['a']],
  [
    'SELECT extract(year FROM d), x IS DISTINCT FROM y FROM (SELECT p, q FROM t) u, UNNEST(l) AS v (w) ORDER BY m, n',
    ['t'],
  ],
  ['SELECT * FROM (a JOIN b ON f(i, j)), c WHERE k IN (SELECT k FROM d)', ['a', 'b', 'c', 'd']],
])('the inputs of %s are read from it', (sql, names) => {
  expect(tableReferences(sql).map(({ name }) => name)).toEqual(names);
});

test('a macro keeps precedence and line numbers', () => {
  const macros = new Map([['twice', { arguments: ['x'], sql: 'x -- one\n + x' }]]);
  expect(expandMacros("twice(\nf(1, 2)) * 'twice(1)'\nz", macros)).toBe("((f(1, 2))   + (f(1, 2)))\n * 'twice(1)'\nz");
});
