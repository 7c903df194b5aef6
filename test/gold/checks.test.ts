import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clockRead } from '../../lib/engine/build.js';
import { runs } from '../engine/values/fuzzing.js';
import { writeFiles } from '../support/folders.js';
import { smallDefinition, smallLake, statuses, visits } from '../support/small-pipeline.js';

const definition = {
  'pipeline.yml': `${smallDefinition['pipeline.yml']}  codes: { files: codes.csv }\n`,
  'silver/codes.yml': 'columns: { id: { type: integer, policy: keep } }',
  'gold/codes.sql': 'SELECT id FROM silver_codes',
  'gold/codes.yml': 'columns: { id: { type: integer } }',
  'gold/facts.yml': `layout: { partitions: { year: { from: 2000, to: 2030 } } }
columns: { id: { type: integer }, person: { type: text }, year: { type: integer } }
checks:
  even: { require: id % 2 = 0, action: warn }
  coded: { require: id IN (SELECT id FROM codes), action: warn }
  near_last: { require: id + 3 > (SELECT max(id) FROM facts), action: warn }
`,
};

test('over random nights, each check counts what it would on the whole table', async () => {
  const years = [2019, 2020, 2021];
  const edit = fc.oneof(
    fc.record({ id: fc.nat(11), year: fc.constantFrom(...years, undefined) }),
    fc.record({ code: fc.nat(11) }),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 5, maxLength: 5 }), async (edits) => {
    const small = smallLake({ definition });
    const yearOf = new Map([0, 1, 2, 3, 4, 5, 7].map((id) => [id, years[id % 3]]));
    const codes = new Set([1, 2, 99]);
    for (const { id, year, code } of [{}, ...edits]) {
      if (code !== undefined && !codes.delete(code)) codes.add(code);
      if (id !== undefined) year ? yearOf.set(id, year) : yearOf.delete(id);
      const ids = [...yearOf.keys()];
      writeFiles(small.files, {
        'visits.csv': visits(...ids.map((each) => `${each};a;${yearOf.get(each)}`)),
        'codes.csv': `id\n${[...codes].join('\n')}\n`,
      });
      const { checks } = await small.publish({ allowShrink: true });
      expect(Object.fromEntries(checks.map(({ name, failing }) => [name, failing]))).toEqual({
        even: ids.filter((each) => each % 2).length,
        coded: ids.filter((each) => !codes.has(each)).length,
        near_last: ids.filter((each) => each + 3 <= Math.max(...ids)).length,
      });
    }
  });
  await fc.assert(property, { ...runs(3), endOnFailure: true });
});

test('a reference is checked again in partitions that did not change, when its parent loses a row', async () => {
  const facts = smallDefinition['gold/facts.yml'].replace(
    '{ type: integer }',
    '{ type: integer, references: codes.id }',
  );
  const small = smallLake({ definition: { ...definition, 'gold/facts.yml': facts } });
  writeFiles(small.files, { 'codes.csv': 'id\n1\n2\n3\n' });
  await small.publish();
  writeFiles(small.files, { 'codes.csv': 'id\n2\n3\n4\n', 'visits.csv': visits('1;a;2019', '2;b;2020', '3;c;2020') });
  expect((await small.run()).error).toContain('id_no_orphan (id is in codes.id): 1 of 3 rows');
});

test('a model that reads the clock runs again, though its inputs are the same', async () => {
  const small = smallLake({
    definition: {
      'gold/built.sql': 'SELECT CAST(localtimestamp AS varchar) AS moment, count(*) AS n FROM facts',
      'gold/built.yml': 'columns: { moment: { type: text }, n: { type: integer } }',
    },
  });
  await small.publish();
  const before = await small.query('SELECT moment FROM built');
  expect(statuses(await small.publish())).toMatchObject({ facts: 'reused', built: 'built' });
  expect(await small.query('SELECT moment FROM built')).not.toEqual(before);
});

test('SQL that reads the date alone depends on the day, and a text that names the clock on nothing', () => {
  const run = { startedAt: '2026-03-14T03:15:00.000Z' };
  expect(clockRead({ run }, 'born <= CURRENT_DATE')).toBe('2026-03-14');
  expect(clockRead({ run }, "note = 'now' -- current_date")).toBeUndefined();
});
