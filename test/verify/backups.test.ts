// Follows docs/backups.md: its own commands, on a lake with history, a stream and erased patients.

import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { main } from '../../lib/cli/program.js';
import { queryPipeline } from '../../lib/library.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import { clinic, clinicFiles, clinicKey, unpackLake } from '../released/clinic.js';
import { callOn } from '../released/interface.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';

const page = readFileSync(join(packageRoot(), 'docs/backups.md'), 'utf8');
const blocks = [...page.matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block);

test('the documented backup restores history, streams and hard links, and a later erasure outlasts it', async () => {
  const folder = folderWith({ '.lake.key': clinicKey });
  const lake = unpackLake(join(folder, '.lake'));
  const files = writeFiles(folderWith(), clinicFiles(3));
  const call = callOn(main, clinic, lake);
  const follow = async (words: string) => {
    for (const line of blocks
      .find((block) => block.includes(words))
      .trim()
      .split('\n')) {
      const [, command, flags] = /^npx lakehouse (\S+) clinic ?(.*)/.exec(line) ?? [];
      if (command) await call(command, ...flags.split(' ').filter(Boolean));
      else execFileSync('sh', ['-c', line], { cwd: folder });
    }
  };
  const column = async (sql) => (await queryPipeline(definitionOf(clinic), { lake, sql })).flatMap(Object.values);
  const state = async () => [
    await column('SELECT town FROM dim_patient ORDER BY town'),
    await column('SELECT sum(total) FROM reading_totals'),
  ];
  const links = () => filesUnder(lake).filter((path) => statSync(path).nlink > 1).length;

  await call('run', '--files', files);
  writeFiles(files, { 'visits-c.csv': 'visit,patient,day,cost\n18,1,2021-01-01,5.00\n' });
  await call('run', '--files', files);
  const [saved, savedLinks] = [await state(), links()];
  expect([saved[0].includes('Dijon'), savedLinks > 0]).toEqual([true, true]);
  await follow('tar -cf');

  await call('erase', '--subject', '4');
  await follow('suppressed.json vault/');
  const erased = await state();
  expect(erased[0]).not.toContain('Dijon');

  rmSync(join(folder, '.lake.key'));
  await follow('tar -xpf');
  expect([await state(), links()]).toEqual([saved, savedLinks]);
  await follow('--reapply');
  expect(await state()).toEqual(erased);
  await call('run', '--files', files);
  expect([await state(), JSON.parse(await call('verify', '--json')).status]).toEqual([erased, 'whole']);
});
