import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';
import { dyingAt, sales, streamOf } from './support.js';

/** What a reader of the folders sees, as Athena does. */
function asAthena({ lake }) {
  const sum = (column, folder) =>
    `SELECT sum(${column}) FROM ${parquetFiles(filesUnder(join(lake, 'gold/sales', folder)))}`;
  return withSession(async (session) => [
    await session.count(sum('montant_total', 'ventes_flux')),
    await session.count(sum('chiffre_affaires', 'ca_annuel/current')),
  ]);
}

test('a replacement cut short at any write is either whole or absent, and the next attempt ends it', async () => {
  const first = await streamOf();
  await first.drop('ventes.csv', sales([10, 20, -1]));
  writeFiles(first.files, { 'ventes.csv': sales([7, -1], '2023-01-01') });
  const states = new Set();
  for (let nth = 1, died = true; died; nth += 1) {
    const lake = folderWith();
    cpSync(first.lake, lake, { recursive: true });
    const stream = await streamOf('sales', { lake, files: first.files });
    died = await ingestFile({ ...stream.context, lake: dyingAt(stream.context.lake, nth) }, 'ventes.csv').then(
      () => false,
      (error) => error.message === 'dead' || Promise.reject(error),
    );
    states.add(String(await stream.figures()));
    await stream.breakLease();
    await stream.take('ventes.csv');
    expect([await stream.figures(), await asAthena(stream)]).toEqual([
      [1, 7, 7],
      [7, 7],
    ]);
    expect(await stream.rejects()).toMatchObject([{ line: 3 }]);
  }
  expect([...states]).toEqual(['2,30,30', '1,7,7']);
});

test('a SIGKILL between writing and checkpointing leaves the totals of one clean pass', async () => {
  const stream = await streamOf();
  await stream.drop('ventes1.csv', sales([1]));
  writeFiles(stream.files, { 'ventes2.csv': sales([10, 20], '2022-01-01'), 'ventes0.csv': sales([100]) });
  const script = fileURLToPath(new URL('killed.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, stream.lake, stream.files, 'ventes2.csv']);
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expect([await stream.figures(), await asAthena(stream)]).toEqual([
    [1, 1, 1],
    [31, 1],
  ]);
  await stream.watch();
  expect([await stream.figures(), await asAthena(stream)]).toEqual([
    [4, 131, 131],
    [131, 131],
  ]);
});
