import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { hashOfCode } from '../../lib/engine/code-version.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import { folderWith } from '../support/folders.js';

test('code in any folder, however new, changes the fingerprints', () => {
  const hashWith = (code) => hashOfCode(folderWith({ 'silver/a.ts': '1', 'new/deep/b.ts': code }));
  expect(hashWith('2')).toBe(hashWith('2'));
  expect(hashWith('2')).not.toBe(hashWith('3'));
});

test('the version covers the whole of lib/', async () => {
  // The module keeps its first answer, which the other files of this worker rely on.
  const { codeVersion } = await import('../../lib/engine/code-version.js?fresh');
  vi.stubEnv('LAKEHOUSE_CODE_VERSION', undefined);
  expect(codeVersion()).toBe(hashOfCode(join(packageRoot(), 'lib')));
});
