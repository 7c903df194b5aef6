import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { objectsOf } from '../../lib/engine/result.js';
import { runPipeline } from '../../lib/library.js';
import { queryLake } from '../../lib/query/query.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { filesUnder, writeFiles } from '../support/folders.js';
import { sales, salesHeader, streamOf } from './support.js';

const [a, b] = [sales([10, 20]), sales([5], '2023-07-01')];

test('repeated events, and the same content under a new name, add nothing', async () => {
  const stream = await streamOf();
  expect(await stream.figures()).toEqual([0, 0, 0]);
  expect(await stream.drop('ventes1.csv', a)).toMatchObject({ status: 'taken', counts: { read: 2, written: 2 } });
  expect(await stream.take('ventes1.csv')).toEqual({ status: 'unchanged' });
  expect(await stream.drop('ventes1.csv', a)).toEqual({ status: 'unchanged' });
  expect(await stream.drop('old/ventes2.csv', a)).toMatchObject({ status: 'copy', of: 'ventes1.csv' });
  expect(await stream.take('ventes_never_dropped.csv')).toEqual({ status: 'gone' });
  expect(await stream.figures()).toEqual([2, 30, 30]);
});

test('a file saved again replaces its rows, and can go back to its first content', async () => {
  const stream = await streamOf();
  await stream.drop('ventes.csv', a);
  expect(await stream.drop('ventes.csv', b)).toMatchObject({ status: 'taken', replaced: 2 });
  expect(await stream.query('SELECT * FROM ca_annuel')).toEqual([{ annee_vente: 2023, chiffre_affaires: 5 }]);
  await stream.drop('ventes.csv', a);
  expect(await stream.figures()).toEqual([2, 30, 30]);
  expect(filesUnder(join(stream.lake, 'gold/sales/ventes_flux'))).toEqual([
    expect.stringContaining('/annee_vente=2024/mois_vente=3/'),
  ]);
});

test('a content stays as long as one of its names has it', async () => {
  const stream = await streamOf();
  await stream.drop('ventes1.csv', a);
  await stream.drop('ventes2.csv', a);
  await stream.drop('ventes1.csv', b);
  expect(await stream.figures()).toEqual([3, 35, 35]);
  expect(await stream.drop('ventes2.csv', b)).toMatchObject({ status: 'copy', replaced: 2 });
  expect(await stream.figures()).toEqual([1, 5, 5]);
});

test('a renamed file is the same file, and a removed one keeps its rows', async () => {
  const stream = await streamOf();
  await stream.drop('ventes1.csv', a);
  renameSync(join(stream.files, 'ventes1.csv'), join(stream.files, 'ventes2.csv'));
  await stream.take('ventes2.csv');
  await stream.drop('ventes2.csv', b);
  rmSync(join(stream.files, 'ventes2.csv'));
  expect(await stream.take('ventes2.csv')).toEqual({ status: 'gone' });
  expect(await stream.figures()).toEqual([1, 5, 5]);
});

test('a slow reader of an old content does not undo a quick reader of the new one', async () => {
  const stream = await streamOf();
  writeFiles(stream.files, { 'ventes.csv': a, 'as-fetched.txt': a });
  const fetch = async () => {
    await stream.drop('ventes.csv', b);
    return join(stream.files, 'as-fetched.txt');
  };
  const slow = { ...stream.context, landing: { ...stream.context.landing, fetch } };
  expect(await ingestFile(slow, 'ventes.csv')).toEqual({ status: 'changing' });
  expect(await stream.figures()).toEqual([1, 5, 5]);
});

test('consumers that race on the same files count each once, and a query never sees half a drop', async () => {
  const stream = await streamOf();
  const spread = (price) => salesHeader + [1, 2, 3].map((month) => `1,Pull,1,${price},2024-0${month}-01\n`).join('');
  writeFiles(stream.files, { 'ventes1.csv': spread(1), 'ventes2.csv': spread(10), 'ventes3.csv': spread(1) });
  let racing = true;
  const race = Promise.all([1, 2, 3, 3, 2, 1].map((number) => stream.take(`ventes${number}.csv`)))
    .then(() => stream.drop('ventes2.csv', spread(100)))
    .finally(() => {
      racing = false;
    });
  const seen = new Set();
  while (racing) seen.add(String(await stream.figures()));
  await race;
  expect(['0,0,0', '3,3,3', '3,30,30', '6,33,33', '6,303,303']).toEqual(expect.arrayContaining([...seen]));
  expect(await stream.figures()).toEqual([6, 303, 303]);
});

test('a query whose file is replaced under it answers from the new commit', async () => {
  const stream = await streamOf();
  await stream.drop('ventes1.csv', sales([1]));
  await stream.drop('ventes2.csv', a);
  const { lake, pipeline } = stream.context;
  let replacing: Promise<unknown> | undefined;
  const fetch = async (key) => {
    replacing ??= stream.drop('ventes2.csv', b);
    await replacing;
    return lake.gold.locate(key);
  };
  const sql = 'SELECT sum(montant_total) AS revenue FROM ventes_flux';
  expect(await queryLake({ ...lake, gold: { ...lake.gold, fetch } }, pipeline, { sql }, objectsOf)).toEqual([
    { revenue: 6 },
  ]);
});

test('every row is accounted for, and the rejected ones are listed until their file is mended', async () => {
  const stream = await streamOf();
  const rows = [
    '1,Pull,2,3,2024-01-01',
    '1, PULL ,2.0,3,01/01/2024',
    '2,Robe,1,,2024-01-01',
    '3,Robe,1',
    '4,Robe,1,2,2205-01-01',
  ];
  const outcome = await stream.drop('ventes.csv', `${salesHeader}${rows.join('\n')}\n`);
  expect(outcome.counts).toEqual({ read: 5, written: 1, duplicates: 1, rejected: 3, filtered: 0 });
  expect((await stream.rejects({ table: 'ventes_flux' })).map(({ file, line, rule }) => [file, line, rule])).toEqual([
    ['ventes.csv', 4, 'prix_unitaire_required'],
    ['ventes.csv', 5, expect.stringContaining('few')],
    ['ventes.csv', 6, 'annee_plausible'],
  ]);
  expect(filesUnder(join(stream.lake, 'bronze'))).toHaveLength(1);
  await stream.drop('ventes.csv', a);
  expect(await stream.rejects()).toEqual([]);
  expect(filesUnder(join(stream.lake, 'bronze'))).toEqual([]);
});

test.each([
  ['an empty file', '', /empty/],
  ['a web page', '<!DOCTYPE html><html><body>404</body></html>\n', /HTML|web page/],
  ['a missing column', 'ID_produit,Nom_produit,Quantite_vendue,Date_vente\n1,Pull,1,2024-01-01\n', /Prix_unitaire/],
  ['only bad rows', sales([-1, -2]), /2 of 2 rows were rejected/],
])('%s is set aside with its reason, stays where it is, and leaves the earlier rows', async (_, content, reason) => {
  const stream = await streamOf();
  await stream.drop('ventes.csv', a);
  const refusal = { status: 'set aside', reason: expect.stringMatching(reason), keepsRows: true };
  expect(await stream.drop('ventes.csv', content)).toMatchObject({ ...refusal, again: false });
  expect(await stream.take('ventes.csv')).toMatchObject({ ...refusal, again: true });
  expect(await stream.rejects()).toContainEqual({
    table: 'ventes_flux',
    file: 'ventes.csv',
    line: null,
    rule: refusal.reason,
  });
  expect(readFileSync(join(stream.files, 'ventes.csv'), 'utf8')).toBe(content);
  expect(await stream.figures()).toEqual([2, 30, 30]);
  rmSync(join(stream.files, 'ventes.csv'));
  await stream.watch();
  expect(await stream.rejects()).toEqual([]);
});

test('runs and drops share a lake, and neither removes what the other wrote', async () => {
  const stream = await streamOf();
  writeFiles(stream.files, { 'ventes1.csv': `${a}9,Pull,1,,2024-01-01\n` });
  await expect(stream.query('SELECT * FROM ventes_propres')).rejects.toThrow('no release yet');
  const run = () => runPipeline('sales', { lake: stream.lake, files: stream.files });
  await Promise.all([run(), stream.take('ventes1.csv')]);
  const { release } = await run();
  expect(await stream.figures()).toEqual([2, 30, 30]);
  expect(await stream.rejects({ table: 'ventes_flux' })).toHaveLength(1);
  const both = 'SELECT (SELECT count(*) FROM ventes_propres) - count(*) AS unpriced FROM ventes_flux';
  expect(await stream.query(both)).toEqual([{ unpriced: 1 }]);
  await expect(stream.query(both, { release })).rejects.toThrow('is in no release');
});

test('on S3, a drop makes the same calls to the lake however many came before, and lists nothing', async () => {
  const stream = await streamOf();
  const callsOf = async (number) => {
    const calls: string[] = [];
    const recorded = (storage) =>
      new Proxy(storage, {
        get:
          (target, method) =>
          (...args) => {
            calls.push(String(method));
            return target[method](...args);
          },
      });
    const lake = Object.fromEntries(Object.entries(stream.context.lake).map(([zone, each]) => [zone, recorded(each)]));
    // A gold zone that says it is on S3 gets no DuckDB file, whose views would name each of the stream's files.
    const { gold } = stream.context.lake;
    lake.gold = recorded({ ...gold, locate: (key) => (key === '' ? 's3://gold/' : gold.locate(key)) });
    writeFiles(stream.files, { [`ventes${number}.csv`]: sales([number]) });
    await ingestFile({ ...stream.context, lake, landing: recorded(stream.context.landing) }, `ventes${number}.csv`);
    return calls;
  };
  await callsOf(1);
  const second = await callsOf(2);
  await callsOf(3);
  expect(await callsOf(4)).toEqual(second);
  expect(second).not.toContain('list');
});
