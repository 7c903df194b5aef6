import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { maskIdentifiers, redact } from '../../lib/redact/index.js';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import { runs } from '../engine/values/fuzzing.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { csv, fromFiles } from './support.js';

const aboutPeople = 'subject: { domain: person }';
const person = '  person: { policy: pseudonymise, domain: person }\n';

test("neither silver nor gold keeps the source's order, even when a model is driven by a table without pseudonyms", async () => {
  const ids = Array.from({ length: 400 }, (_, id) => id);
  const id = '  id: { type: integer, policy: keep }\n';
  const definition = folderWith({
    'pipeline.yml':
      'name: one\nsources: { sites: { files: s.csv }, owners: { files: o.csv }, alone: { files: s.csv } }\n',
    'silver/sites.yml': `columns:\n${id}`,
    'silver/alone.yml': `columns:\n${id}`,
    'silver/owners.yml': `columns:\n${id}${person}`,
    'gold/joined.sql': 'SELECT id, (SELECT max(person) FROM silver_owners) AS person FROM silver_sites',
    'gold/joined.yml': 'columns: { id: { type: integer }, person: { type: text } }\n',
  });
  const files = folderWith({
    's.csv': csv(ids.map((each) => ({ id: each, kind: 'site' }))),
    // Rows that share their pseudonym must not stay in order either.
    'o.csv': csv(ids.map((each) => ({ id: each, person: `p${each % 2}` }))),
  });
  const lake = lakeFor(definition, { files });
  await lake.publish();
  const ascents = async (table) => {
    const order = (await lake.query(`SELECT id FROM ${table}`)).map((row) => Number(row.id));
    return order.filter((each, index) => each > order[index - 1]).length / (ids.length - 1);
  };
  for (const table of ['silver_owners', 'joined']) expect(await ascents(table)).toBeCloseTo(0.5, 0.7);
  expect(await ascents('silver_alone')).toBe(1);
});

test("a redacted text is what redaction gives with the row's own values, whichever of them it holds", () => {
  const names = ['Rein', 'Zébulon', 'Løkke', 'de la Tour', 'Marie-Ève', 'Li'];
  const numbers = ['0042517', 'AB-1234', '907'];
  const pieces = [
    ...names,
    ...numbers,
    'rein',
    'ZEBULON',
    "\\'e8ve",
    'eve',
    'tour',
    '42 517',
    'ab1234',
    '９０７',
    'douleur',
    'du',
    '2',
  ];
  const row = fc.record({
    name: fc.constantFrom(...names),
    person: fc.constantFrom(...numbers),
    note: fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 }).map((words) => words.join(' ')),
  });
  const silver = `key: [id]
columns:
  id: { type: integer, policy: keep }
  name: { policy: drop }
${person}  note: { policy: redact }
  copy: { from: note, policy: drop }
derived:
  again: { sql: copy, policy: redact }
`;
  const property = fc.asyncProperty(fc.array(row, { minLength: 400, maxLength: 400 }), async (rows) => {
    const lake = fromFiles(silver, { 't.csv': csv(rows.map((each, id) => ({ id, ...each }))) });
    await lake.publish();
    const expected = rows.map((each) => redact(each.note, [each.name, each.person]));
    expect(expected).not.toEqual(rows.map(({ note }) => redact(note)));
    expect(await lake.query('SELECT note, again FROM silver_t ORDER BY id')).toEqual(
      expected.map((note) => ({ note, again: note })),
    );
  });
  return fc.assert(property, runs(1));
});

test('identifiers in kept text are counted, and masked on request, unless the column opts out', async () => {
  const silver = `columns:
${person}  town: { policy: keep }
  switchboard: { policy: keep, scan_identifiers: false }
derived:
  shouted: { sql: upper(town), policy: keep }
`;
  const towns = ['Lyon', '1 85 05 78 006 084 91', 'a@b.fr', 'tel 0612345678', '10001234567', '35600000000048'];
  const rows = towns.map((town, n) => ({ person: n, town, switchboard: '04 72 11 22 33' }));
  const lake = fromFiles(silver, { 't.csv': csv(rows) }, aboutPeople);
  const stored = async (column) => (await lake.query(`SELECT ${column} AS v FROM silver_t`)).map(({ v }) => v).sort();
  const found = ['town', 'shouted'].map((name) => ({ rule: `${name}_identifiers`, action: 'warn', rows: 3 }));
  expect((await lake.publish()).findings).toMatchObject(found);
  expect(await stored('town')).toEqual(towns.toSorted());

  const settings = `name: one\n${aboutPeople}\nmask_identifiers: true\nsources: { t: { files: t.csv } }\n`;
  writeFiles(lake.pipeline, { 'pipeline.yml': settings });
  expect((await lake.publish()).findings).toMatchObject(found);
  expect(await stored('town')).toEqual(['Lyon', '[NIR]', '[EMAIL]', 'tel [TEL]', ...towns.slice(4)].sort());
  expect(await stored('shouted')).toContain('TEL [TEL]');
  expect(await stored('DISTINCT switchboard')).toEqual(['04 72 11 22 33']);
});

test('a text outside its values or its pattern is unreadable, and the finding does not show it', async () => {
  const silver = `columns:
  blood: { case: upper, values: [a+, O-], unreadable: warn, policy: keep }
  country: { pattern: "[A-Z]{2}|France", unreadable: warn, policy: keep }
`;
  const lake = fromFiles(silver, { 't.csv': 'blood;country\n a+ ;FR\nO-;France\nZzmarque;FRANCE\n;BE\n' });
  expect((await lake.publish()).findings).toMatchObject([
    { rule: 'blood_unreadable', rows: 1, description: 'blood is one of A+, O-; found another value' },
    { rule: 'country_unreadable', rows: 1 },
  ]);
  expect((await lake.query('SELECT * FROM silver_t')).map(Object.values)).toEqual([
    ['A+', 'FR'],
    ['O-', 'France'],
    [null, null],
    [null, 'BE'],
  ]);
});

test.each([
  ['columns:\n  n: { type: integer, policy: redact }', 'redact applies to text'],
  ['key: [n]\ncolumns:\n  n: { policy: redact }', 'a key cannot be redacted'],
  ['columns:\n  n: { type: date, values: [a], policy: keep }', 'does not apply to the type date'],
  ['columns:\n  n: { values: [01], policy: keep }', 'put a number or a word such as true in quotes'],
  ['columns:\n  n: { policy: redact, scan_identifiers: false }', 'goes with keep or generalise'],
])('a setting that cannot apply is refused (%#)', (silver, message) => {
  expect(() => loadPipeline(fromFiles(silver, {}).pipeline)).toThrow(message);
});

test('a text that `unless` keeps is searched for identifiers, and the pseudonyms beside it are not', async () => {
  const key = Buffer.alloc(32, 1);
  const pseudonym = (value) => pseudonymOf(key, 'site', value);
  let unlucky = 0;
  while (maskIdentifiers(pseudonym(String(unlucky))) === pseudonym(String(unlucky))) unlucky += 1;
  const silver = `columns:\n${person}  site: { policy: pseudonymise, domain: site, unless: "site LIKE 'F%'" }\n`;
  const rows = ['F010000024', 'F.Roux@example.org', unlucky].map((site) => ({ person: 1, site }));
  const lake = fromFiles(silver, { 't.csv': csv(rows) }, `${aboutPeople}\nmask_identifiers: true`);
  expect((await lake.publish({ key: key.toString('hex') })).findings).toMatchObject([
    { rule: 'site_identifiers', rows: 1 },
  ]);
  const stored = (await lake.query('SELECT site FROM silver_t')).map(({ site }) => site);
  expect(stored.sort()).toEqual(['F010000024', '[EMAIL]', pseudonym(String(unlucky))].sort());
});
