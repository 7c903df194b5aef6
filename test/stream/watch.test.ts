import { appendFileSync, closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { looksCutOff } from '../../lib/stream/copying.js';
import { startLakehouse } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { sales, salesHeader, streamOf } from './support.js';

const eventually = (read) => expect.poll(read, { timeout: 120_000 });

async function whileWatching(stream, settleSeconds, work) {
  const [stop, outcomes] = [new AbortController(), []];
  const onFile = (_, name, outcome) => outcomes.push({ name, ...outcome });
  const watching = stream.watch({ once: false, settleSeconds, signal: stop.signal, onFile });
  try {
    await Promise.race([work(outcomes), watching]);
  } finally {
    stop.abort();
    await watching;
  }
}

test('a burst of 200 files, with copies and bad ones among them, gives the totals of one clean pass', async () => {
  const stream = await streamOf();
  await whileWatching(stream, 0.05, async (outcomes) => {
    const content = (index) => (index % 50 === 49 ? 'nothing,to,see\n1,2,3\n' : sales([1 + (index % 20)]));
    const files = Array.from({ length: 200 }, (_, index) => [`shop${index % 3}/ventes_${index}.csv`, content(index)]);
    writeFiles(stream.files, { ...Object.fromEntries(files), '~$ventes.csv': 'lock', 'ventes.csv.part': sales([999]) });
    await eventually(() => outcomes.length).toBe(200);
    const count = (status) => outcomes.filter((outcome) => outcome.status === status).length;
    expect([count('taken'), count('copy'), count('set aside')]).toEqual([20, 176, 4]);
  });
  expect(await stream.figures()).toEqual([20, 210, 210]);
});

test('a file that keeps growing is read once, when it is whole', async () => {
  const stream = await streamOf();
  await whileWatching(stream, 1, async (outcomes) => {
    for (const line of sales([1, 2, 3, 4, 5, 6, 7, 8]).split(/(?<=\n)/)) {
      appendFileSync(join(stream.files, 'ventes.csv'), line);
      await sleep(150);
    }
    await eventually(() => outcomes).toMatchObject([{ status: 'taken', counts: { read: 8 }, replaced: 0 }]);
  });
});

test.runIf(process.platform === 'linux')('a copy that stalls with its file open is not read half-way', async () => {
  const stream = await streamOf();
  const file = openSync(join(stream.files, 'ventes.csv'), 'w');
  writeSync(file, sales([1]));
  expect(await stream.watch({ settleSeconds: 0.01 })).toEqual(['ventes.csv']);
  expect(await stream.figures()).toEqual([0, 0, 0]);
  writeSync(file, '2,Pull,1,2,2024-03-05\n');
  closeSync(file);
  expect(await stream.watch({ settleSeconds: 0.01 })).toEqual([]);
  expect(await stream.figures()).toEqual([2, 3, 3]);
});

test.each([
  ['whole', sales([1]), false],
  ['whole with no last line break', sales([1]).trimEnd(), false],
  ['short of fields', `${salesHeader}1,Pull,1`, true],
  ['cut at a block', sales(Array(100).fill(1)).slice(0, 1024), true],
  ['still empty', '', true],
])('a file that is %s is told as such', async (_, content, expected) => {
  expect(await looksCutOff(join(folderWith({ 'ventes.csv': content }), 'ventes.csv'))).toBe(expected);
});

test("the command prints this year's total, and exits with 1 when it sets a file aside", async () => {
  const year = new Date().getUTCFullYear();
  const files = folderWith({
    'ventes1.csv': 'not,sales\n1,2\n',
    'ventes2.csv': sales([12.5, 30], `${year}-01-01`),
    'ventes3.csv': sales([1000], '2001-01-01'),
  });
  const args = ['watch', 'sales', '--files', files, '--lake', folderWith(), '--settle', '0.05'];
  const { code, stdout, stderr } = await startLakehouse([...args, '--once']).ended;
  expect(stdout.trimEnd().split('\n').at(-1)).toBe(`ca_annee_courante: annee_vente ${year}, chiffre_affaires 42.50`);
  expect(stderr).toMatch(/ventes1.csv is set aside.*ID_produit/s);
  expect(code).toBe(1);

  const { child, output, ended } = startLakehouse(args);
  try {
    writeFiles(files, { 'ventes1.csv': sales([0.5], `${year}-01-01`) });
    await eventually(() => output.stdout).toContain('43.00');
  } finally {
    child.kill('SIGINT');
  }
  expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining('ventes_flux holds 3 files: 4 read') });
});
