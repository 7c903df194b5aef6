import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ignoredFiles } from '../../lib/pipeline/load/ignored-files.js';
import { loadForReading, loadPipeline, readPipeline } from '../../lib/pipeline/load/index.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';

const definitionWith = (files) => folderWith({ ...smallDefinition, ...files });
const lines = (folder, problems) =>
  problems.map((each) => `${relative(folder, each.file)}:${each.line} ${each.message}`);
const total = { sql: 'SELECT count(*) AS n FROM facts', yml: 'columns: { n: { type: bigint } }' };

test('models and queries are found at any depth, but not in hidden folders, and a link to a parent is not followed', () => {
  const folder = definitionWith({
    'gold/Marts 2024/sales/a_total.sql': total.sql,
    'gold/Marts 2024/sales/a_total.yml': total.yml,
    'gold/.old/facts.sql': 'SELECT',
    'gold/README.md': 'Notes',
    'queries/board/q.sql': 'SELECT n FROM a_total',
    'queries/board/q.yml': 'description: A total.',
  });
  symlinkSync('..', join(folder, 'gold/Marts 2024/up'));
  const { tables, queries } = loadPipeline(folder);
  expect(tables.map(({ name }) => name)).toEqual(['bronze_visits', 'silver_visits', 'facts', 'a_total']);
  expect(queries).toMatchObject([{ name: 'q', inputs: ['a_total'] }]);
  expect(ignoredFiles(folder)).toEqual([]);
});

test.each([
  [{ 'gold/marts/facts.sql': total.sql }, 'gold/marts/facts.sql:1 the name facts is already taken by gold/facts.sql'],
  [{ 'gold/marts/m.SQL': total.sql }, 'gold/marts/m.SQL:1 this file is not read: rename it m.sql'],
  [{ 'queries/a/q.yaml': '' }, 'queries/a/q.yaml:1 this file is not read: rename it q.yml'],
  [{ 'gold/a/My model.sql': total.sql }, "gold/a/My model.sql:1 a file's name is lower-case"],
  [
    { 'gold/m.sql': total.sql, 'gold/m.yml': 'columns:\n  n: { type: decimal(10,2), required: true }' },
    'gold/m.yml:2 inside braces, a comma ends a value: write type: "decimal(10,2)"',
  ],
  [
    { 'gold/m.sql': total.sql, 'gold/m.yml': `${total.yml}\nchecks:\n  c: { require: n IN (1, 2, 3) }` },
    'gold/m.yml:3 inside braces, a comma ends a value: write require: "n IN (1, 2, 3)"',
  ],
  [
    { 'gold/m.sql': total.sql, 'gold/m.yml': 'columns: { n: { type: bigint, description: One, or two } }' },
    'write description: "One, or two"',
  ],
])('%j gets one error that says what to do', (files, message) => {
  const folder = definitionWith(files);
  expect(lines(folder, readPipeline(folder).problems)).toEqual([expect.stringContaining(message)]);
});

test('files that look like definitions and are not read get a warning', () => {
  const folder = definitionWith({
    'report.yaml': '',
    'models/m.sql': '',
    'gold/m.sql.txt': '',
    'silver/visits.sql': '',
    'tests/t.sql': '',
    'query/notes.txt': '',
  });
  const warned = ignoredFiles(folder).map(({ file }) => relative(folder, file));
  expect(warned.sort()).toEqual(['gold/m.sql.txt', 'models', 'report.yaml', 'silver/visits.sql', 'tests/t.sql']);
});

test('a model without its .yml is still listed after its inputs, and stops only the queries that are wrong themselves', () => {
  const folder = definitionWith({
    'gold/a/a_total.sql': total.sql,
    'queries/good.sql': total.sql,
    'queries/good.yml': 'description: A total.',
    'queries/a/bad.sql': total.sql,
  });
  expect(loadForReading(folder, 'good').models).toMatchObject([
    { name: 'facts' },
    { name: 'a_total', yamlPath: join(folder, 'gold/a/a_total.yml') },
  ]);
  expect(() => loadForReading(folder, 'BAD')).toThrow(/has an error:\n.*bad.yml:1: this file is missing$/);
  expect(() => loadPipeline(folder)).toThrow(/a_total.yml:1: this file is missing: `lakehouse validate --write`/);
});
