import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { runs } from '../engine/values/fuzzing.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { verify } from '../verify/support.js';
import { dyingAt, salesHeader, streamOf } from './support.js';

/** FUZZ makes the history longer. From 20 on, compacted files are compacted in turn. */
const { seed, numRuns: length } = runs(30);

const step = fc.record({
  // Two in three drops are new files. The others replace an earlier one.
  replaces: fc.nat(),
  isNew: fc.constantFrom(true, true, false),
  months: fc.array(fc.constantFrom(1, 2), { maxLength: 3 }),
  diesAt: fc.option(fc.integer({ min: 2, max: 30 }), { freq: 2 }),
});

test('through replacements and interrupted writers, a compacted stream has the rows of its files', {
  timeout: length * 4000,
}, async () => {
  const stream = await streamOf();
  const expected = new Map<string, number[][]>();
  let price = 0;
  for (const { replaces, isNew, months, diesAt } of fc.sample(step, { seed, numRuns: length })) {
    const name = `ventes${isNew || expected.size < 16 ? expected.size : replaces % expected.size}.csv`;
    const rows = [1, ...months].map((month) => [++price, month]);
    expected.set(name, rows);
    writeFiles(stream.files, {
      [name]: salesHeader + rows.map(([price, month]) => `1,Pull,1,${price},2024-0${month}-01\n`).join(''),
    });
    if (diesAt) {
      const dying = { ...stream.context, lake: dyingAt(stream.context.lake, diesAt) };
      await ingestFile(dying, name).catch((error) => expect(error.message).toBe('dead'));
      await stream.breakLease();
    }
    await stream.take(name);
  }
  const rows = [...expected.values()].flat().sort(([a], [b]) => a - b);
  const revenue = rows.reduce((sum, [price]) => sum + price, 0);
  const found = await stream.query('SELECT montant_total, mois_vente FROM ventes_flux ORDER BY 1');
  expect([found.map(Object.values), await stream.figures()]).toEqual([rows, [rows.length, revenue, revenue]]);
  // Athena reads the folder, and not the head.
  const files = filesUnder(join(stream.lake, 'gold/sales/ventes_flux'));
  expect(await withSession((session) => session.count(`SELECT sum(montant_total) FROM ${parquetFiles(files)}`))).toBe(
    revenue,
  );
  const levels = Math.ceil(Math.log(length) / Math.log(16));
  expect(files.filter((path) => path.includes('mois_vente=1')).length).toBeLessThan(
    Math.min(16 * levels, expected.size),
  );
  expect((await verify('sales', stream.lake)).problems).toEqual([]);
});
