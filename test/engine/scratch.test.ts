import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { folderWith } from '../support/folders.js';

/** The scratch folder that a new thread of this process would make. */
async function newScratch(): Promise<string> {
  // A copy of this one module: `vi.resetModules` would also make the worker's later files load everything again.
  return basename((await import(/* @vite-ignore */ `../../lib/engine/scratch.js?${randomUUID()}`)).scratchRoot());
}

test('the scratch of an earlier process with the same id is removed, and that of a live one is kept', async () => {
  const temporary = folderWith();
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => void vi.unstubAllEnvs());
  const live = await newScratch();
  const earlier = live.replace(/\.\d+-/, '.1-');
  mkdirSync(join(temporary, earlier, 'task-patients'), { recursive: true });
  expect(readdirSync(temporary)).toHaveLength(2);
  const next = await newScratch();
  expect(readdirSync(temporary).sort()).toEqual([live, next].sort());
});
