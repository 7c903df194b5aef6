// Each page's commands run in order, as a reader would type them after `npm start`.
import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { pages, shellBlocks } from './pages.js';

/** The demos are made tiny. `npm start` has run, and `npm test` is running. */
const prelude = () => `set -euo pipefail
lakehouse() {
  if [ "$1" = demo ]; then set -- "$@" --scale 0.001; fi
  ${JSON.stringify(process.execPath)} ${JSON.stringify(inject('command'))} "$@"
}
npx() { [ "$1" = lakehouse ] && "$@"; }
npm() { [ "$1" = start ] || [ "$1" = test ]; }
`;

async function run(script, cwd) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(PG|LAKEHOUSE_KEY|AWS_)/.test(name)),
  );
  const ended = promisify(execFile)('bash', ['-c', `${prelude()}${script}`], { cwd, env, maxBuffer: 2 ** 26 });
  return ended.then(
    () => 'succeeded',
    ({ code, stderr }) => `exit ${code}: ${stderr.slice(-2000)}`,
  );
}

/** A copy of a folder, once this script has succeeded in it. */
async function after(script, before) {
  const folder = folderWith();
  cpSync(before, folder, { recursive: true });
  expect(await run(script, folder)).toBe('succeeded');
  return folder;
}

/** Several pages begin with this line, whose scale the prelude overrides. It is the dearest, so it runs once for them all. */
const hospitalDemo = /^(npx )?lakehouse demo chu( --scale 0\.\d+)? *(#.*)?\n/;

let started;
let demoRunAgain;
beforeAll(async () => {
  started = await after('lakehouse demo', folderWith());
});

// test/package follows the tutorial, from its install on.
const scripts = pages
  .filter(({ path }) => path !== 'docs/tutorial.md')
  .map(({ path, text }) => [path, shellBlocks(text).flatMap(({ reason, script }) => (reason ? [] : script))])
  .filter(([, blocks]) => blocks.length > 0);

describe('the local commands of the docs', () => {
  test.each(scripts)('succeed in %s', async (_, blocks) => {
    const script = blocks.join('\n');
    const [opening] = hospitalDemo.exec(script) ?? [];
    if (opening) demoRunAgain ??= after(opening, started);
    await after(script.replace(hospitalDemo, ''), opening ? await demoRunAgain : started);
  });
});
