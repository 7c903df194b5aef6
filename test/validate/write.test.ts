import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { validateSql } from '../../lib/validate/index.js';
import { withColumns } from '../../lib/validate/model-yaml.js';
import { writeColumns } from '../../lib/validate/write.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';

const small = (files) => folderWith({ ...smallDefinition, ...files });
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

async function write(folder) {
  const files = [];
  await writeColumns(folder, (file) => files.push(file));
  return files;
}

test('a chain of new models, in subfolders too, gets .yml files that are valid, and a second call changes nothing', async () => {
  const folder = small({
    'gold/marts/a_last.sql': "SELECT *, visits > 1 AS busy, date_add('day', 1, day) AS next FROM yearly",
    'gold/yearly.sql': `SELECT year, count(*) AS visits, sum(id) AS total, avg(id) AS mean, max(person) AS "Person",
      CAST(min(id) AS DECIMAL(10, 2)) AS price, DATE '2019-01-01' AS day, now() AS seen FROM facts GROUP BY year`,
  });
  expect(await write(folder)).toHaveLength(2);
  expect(read(folder, 'gold/yearly.yml')).toBe(`columns:
  year: { type: integer }
  visits: { type: bigint }
  total: { type: bigint }
  mean: { type: double }
  person: { type: text }
  price: { type: "decimal(10,2)" }
  day: { type: date }
  seen: { type: timestamp }
`);
  expect(read(folder, 'gold/marts/a_last.yml')).toContain('busy: { type: boolean }\n  next: { type: date }\n');
  expect(await validateSql(loadPipeline(folder))).toEqual([]);
  expect(await write(folder)).toEqual([]);
});

test('a model is completed with every other byte kept, and the models after it see its declared types', async () => {
  const before =
    '# Ids.\r\ndescription: >\r\n  One row\r\n  a visit.\r\ncolumns:\r\n    id:   {type: text} # as text\r\n';
  const after = '\r\n# The key.\r\nkey: [id]\r\n';
  const folder = small({
    'gold/ids.sql': 'SELECT id, year FROM facts',
    'gold/ids.yml': before + after,
    'gold/later.sql': 'SELECT * FROM ids',
  });
  await write(folder);
  expect(read(folder, 'gold/ids.yml')).toBe(`${before}    year: { type: integer }\r\n${after}`);
  expect(parse(read(folder, 'gold/later.yml')).columns).toEqual({ id: { type: 'text' }, year: { type: 'integer' } });
});

test.each([
  '# note',
  'description: A. # note',
  'columns: # note\nkey: [b]\n',
  'columns: {} # note\n',
  'columns: { a: { type: text } } # note\n',
  '{ columns: { a: { type: text } } } # note\n',
  'columns:\n  a:\n    type: text # note\n    description: |\n      Two\n      lines\nkey: [b]\n',
  'columns:\n  b: # note\n  a: { type: text }\n',
  'columns:\n  b: { description: B. } # note\n',
  'columns:\n  a: &text { type: text } # note\n  c: *text\n',
])('a column is added to %j, with its comment and its settings kept', (text) => {
  const written = withColumns(text, [{ name: 'b', type: 'decimal(10,2)' }]);
  const settings = parse(text) ?? {};
  const b = { ...settings.columns?.b, type: 'decimal(10,2)' };
  expect(parse(written)).toEqual({ ...settings, columns: { ...settings.columns, b } });
  expect(written).toContain('# note');
});

test.each([
  ['SELECT count(*) FROM facts', /m.sql:1: the column count_star\(\) needs a name/],
  ['SELECT id, year AS id FROM facts', /two columns are named id/],
  ['SELECT ARRAY[id] AS ids FROM facts', /ids is a INTEGER\[\], which a table cannot store/],
  ['SELECT\nnothing AS a FROM facts', /m.sql:2: .*nothing/],
])('%j is refused with its cause, and gets no .yml', async (sql, message) => {
  const folder = small({ 'gold/m.sql': sql });
  await expect(write(folder)).rejects.toThrow(message);
  expect(existsSync(join(folder, 'gold/m.yml'))).toBe(false);
});

test('a .yml that does not parse is left as it is', async () => {
  const folder = small({ 'gold/m.sql': 'SELECT id FROM facts', 'gold/m.yml': 'columns: [' });
  expect(await write(folder)).toEqual([]);
  expect(read(folder, 'gold/m.yml')).toBe('columns: [');
});
