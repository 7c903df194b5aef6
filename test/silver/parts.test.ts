import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../engine/values/fuzzing.js';
import { databaseWith } from '../support/database.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { csv, fromDatabase, fromFiles, manifestOf, rejectsOf } from './support.js';

const columns = `limits: { rejected: 1 }
columns:
  id: { type: integer, policy: keep }
  file_index: { from: dose, type: integer, source_type: text, unreadable: warn, policy: keep }
  name: { policy: drop }
derived:
  person: { sql: id, policy: pseudonymise, domain: person }
checks:
  not_nine: { require: id <> 9, action: reject }
`;
const modes = { key: 'key: [id]', remove: 'duplicates: remove', keep: 'duplicates: keep', default: '' };
const row = fc.record({
  id: fc.constantFrom(1, 2, 3, 4, 9),
  dose: fc.constantFrom('500', '500', '250', 'x', 'y'),
  name: fc.constantFrom('a', 'a', 'b'),
  unlisted: fc.constantFrom('', '', 'z'),
});

/** What the manual promises, a row at a time. */
function expected(mode, rows) {
  const counts = { read: rows.length, written: 0, duplicates: 0, rejected: 0, filtered: 0 };
  const [seen, keys, kept, conflicts] = [new Set(), new Set(), [], []];
  for (const [index, each] of rows.entries()) {
    const values = { id: each.id, file_index: Number(each.dose) || null };
    const identity = JSON.stringify(mode === 'default' ? each : values);
    if (each.id === 9) counts.rejected += 1;
    else if (mode !== 'keep' && seen.has(identity)) counts.duplicates += 1;
    else if (mode === 'key' && keys.has(each.id)) counts.rejected += conflicts.push(index) && 1;
    else counts.written = kept.push(values);
    seen.add(identity);
    keys.add(each.id);
  }
  return { counts, kept, conflicts, unreadable: kept.filter(({ file_index }) => file_index === null).length };
}

const sorted = (rows) => rows.map((each) => JSON.stringify(each)).sort();

async function expectModel(lake, mode, rows) {
  const { tables, findings } = await lake.publish();
  const model = expected(mode, rows);
  expect(tables.silver_t).toEqual(model.counts);
  expect(sorted(await lake.query('SELECT id, file_index FROM silver_t'))).toEqual(sorted(model.kept));
  expect(findings.find(({ rule }) => rule === 'file_index_unreadable')?.rows ?? 0).toBe(model.unreadable);
  const conflicts = (await rejectsOf(lake)).filter(({ rule }) => rule === 'duplicate_key');
  expect(sorted(conflicts.map(({ record }) => JSON.parse(record).dose))).toEqual(
    sorted(model.conflicts.map((index) => rows[index].dose)),
  );
  return { conflicts, model };
}

test.each(Object.keys(modes))('however rows are cut into files, the table is the same (%s)', (mode) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 20, maxLength: 40 }),
      fc.constantFrom(9, 1, 13, 40),
      async (rows, size) => {
        const nameOf = (index) => `t${String(Math.floor(index / size)).padStart(2, '0')}.csv`;
        const starts = rows.flatMap((_, index) => (index % size === 0 ? index : []));
        const files = Object.fromEntries(starts.map((at) => [nameOf(at), csv(rows.slice(at, at + size))]));
        const lake = fromFiles(`${modes[mode]}\n${columns}`, files);
        const { conflicts, model } = await expectModel(lake, mode, rows);
        expect(conflicts.map(({ file, line }) => [file, line])).toEqual(
          model.conflicts.map((index) => [nameOf(index), (index % size) + 2]),
        );
      },
    ),
    runs(1),
  ),
);

/** Each row takes most of a page, so that a range has few rows. */
const tableOf = (definition, rows) =>
  databaseWith(`CREATE TABLE t (${definition}, filler text DEFAULT repeat('-', 1500));
    INSERT INTO t VALUES ${rows.map((each) => `(${each.map((value) => `'${value}'`).join(', ')})`).join(', ')}`);
const onePage = 'range_megabytes: 0.0078';

test.each(['key', 'default'])('wherever page ranges fall, the table is the same (%s)', (mode) =>
  fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 12, maxLength: 24 }), async (rows) => {
      const url = await tableOf('id int, dose text, name text, unlisted text', rows.map(Object.values));
      const lake = fromDatabase(`${modes[mode]}\n${columns}`, url, onePage);
      await expectModel(lake, mode, rows);
      expect((await manifestOf(lake)).parts.length).toBeGreaterThan(2);
    }),
    runs(1),
  ),
);

test("a database table's reject limit, decimal mark and window functions span its page ranges", async () => {
  const weights = ['3,250', 'x', 'x', '1', '2', ...Array(9).fill('4'), '75,5'];
  const url = await tableOf(
    'id int, weight text',
    weights.map((weight, id) => [id, weight]),
  );
  const silver = `key: [id]
limits: { rejected: 0.2 }
columns:
  id: { type: integer, policy: keep }
  weight: { type: double, source_type: text, policy: keep }
`;
  const lake = fromDatabase(silver, url, onePage);
  expect((await lake.publish()).tables.silver_t).toMatchObject({ written: 13, rejected: 2 });
  expect(await lake.query('SELECT weight FROM silver_t WHERE id = 0')).toEqual([{ weight: 3.25 }]);
  expect((await lake.run()).tasks.find(({ name }) => name === 'silver_t')?.status).toBe('reused');

  const ranked = `${silver}derived:\n  rank: { sql: rank() OVER (ORDER BY id), type: integer, policy: keep }\n`;
  writeFiles(lake.pipeline, { 'silver/t.yml': ranked });
  await lake.publish();
  expect(await lake.query('SELECT count(*) AS n FROM silver_t WHERE rank = id + 1')).toEqual([{ n: 13 }]);
});

test('days and months that are exchanged are noticed, though no page range shows it alone', async () => {
  const days = Array.from({ length: 11 }, (_, index) => [index % 10 === 0 ? '06/25/2019' : '06/04/2019']);
  const silver = 'columns:\n  day: { type: date, source_type: text, formats: [dd/MM/yyyy], policy: keep }\n';
  const { error } = await fromDatabase(silver, await tableOf('day text', days), onePage).run();
  expect(error).toContain('2 of its dates can only be MM/dd/yyyy');
});

test('rows are not duplicates when the role cannot read the column in which they may differ', async () => {
  const role = `reader_${process.pid}_${Date.now()}`;
  const url = new URL(
    await databaseWith(`CREATE TABLE t AS SELECT 500 AS dose, n AS secret FROM generate_series(1, 2) AS n;
      CREATE ROLE ${role} LOGIN PASSWORD 'test'; GRANT SELECT (dose) ON t TO ${role}`),
  );
  Object.assign(url, { username: role, password: 'test' });
  const lake = fromDatabase('columns:\n  dose: { type: integer, policy: keep }\n', url.href);
  expect((await lake.publish()).tables.silver_t).toMatchObject({ written: 2, duplicates: 0 });
});

const keyed = `key: [id]
columns:
  id: { type: integer, policy: keep }
  person: { policy: pseudonymise, domain: person }
  phone: { policy: drop }
`;
const people = (ids, phone = '1') => csv(ids.map((id) => ({ id, person: `p${id}`, phone })));
const silverFiles = (lake) => filesUnder(join(lake.lake, 'silver')).filter((path) => path.endsWith('data_0.parquet'));

test('only a part that loses a row is stored twice, and a change that silver drops stops there', async () => {
  const lake = fromFiles(keyed, { 't1.csv': people([1, 2]), 't2.csv': people([3, 4]), 't3.csv': people([2, 5]) });
  await lake.publish();
  expect(silverFiles(lake)).toHaveLength(4);
  const rewritten = async () => (await manifestOf(lake)).files.filter(({ rows }) => rows === 1);
  const before = await rewritten();
  expect(before).toHaveLength(1);

  writeFiles(lake.files, { 't2.csv': people([3, 4], '2'), 't3.csv': people([2, 5], '2') });
  const { tasks } = await lake.run();
  expect(tasks.find(({ name }) => name === 'silver_t')?.parts).toEqual({ built: 2, reused: 1 });
  expect(tasks.find(({ name }) => name === 'total')?.status).toBe('reused');
  expect(await rewritten()).toEqual(before);
});

test('a repeated key is rejected at its line after the bronze zone has expired', async () => {
  const lake = fromFiles(`limits: { rejected: 0.5 }\n${keyed}`, { 't2.csv': people([1, 2, 3]) });
  await lake.publish();
  rmSync(join(lake.lake, 'bronze'), { recursive: true });
  writeFiles(lake.files, { 't1.csv': csv([{ id: 3, person: 'other', phone: '' }]) });
  await lake.publish();
  expect(await rejectsOf(lake)).toMatchObject([{ rule: 'duplicate_key', file: 't2.csv', line: 4 }]);
});

test('many small files share parts, and each keeps its own decimal mark, rejects and limit', async () => {
  const file = (...amounts) => csv(amounts.map((amount) => ({ amount, note: '-' })));
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`t${n + 10}.csv`, file(n)]));
  const silver = 'limits: { rejected: 0.4 }\ncolumns:\n  amount: { type: double, policy: keep }\n';
  const lake = fromFiles(silver, {
    ...files,
    't20.csv': file('1,250', '0,5'),
    't21.csv': file('2,250', '3,000.5'),
    't22.csv': file('101', '102', '4,250'),
  });
  await lake.publish();
  expect((await manifestOf(lake)).parts.length).toBeLessThan(4);
  expect(await lake.query('SELECT amount FROM silver_t WHERE amount IN (1.25, 1250, 2.25, 2250) ORDER BY 1')).toEqual([
    { amount: 1.25 },
    { amount: 2250 },
  ]);
  expect(await rejectsOf(lake)).toMatchObject([{ rule: 'amount_unreadable', file: 't22.csv', line: 4 }]);

  writeFiles(lake.files, { 't30.csv': file('NaN') });
  expect((await lake.run()).error).toMatch(/\(t30\.csv\): 1 of 1 rows .*found a value that is not a finite number\)/);
});
