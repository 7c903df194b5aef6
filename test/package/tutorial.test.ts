// Follows docs/tutorial.md as its reader would: in an empty folder, from the install to `cdk synth`.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../lib/demo/postgres.js';
import { execute } from '../support/database.js';
import { env, packageSource } from './consumer.js';

const tutorial = readFileSync('docs/tutorial.md', 'utf8');
const blocks = (language) =>
  [...tutorial.matchAll(/^```(\w+)\n(.*?)^```$/gms)].filter((block) => block[1] === language).map((block) => block[2]);

test('every command of the tutorial works, and does what the page says', async () => {
  const project = mkdtempSync(join(tmpdir(), 'lakehouse-tutorial-'));
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  const server = await startPostgres();
  onTestFinished(server.stop);
  await execute(server.url, blocks('sql').join(''));
  const variables = {
    ...env,
    DATABASE_URL: server.url,
    LAKEHOUSE_PACKAGE: await packageSource(project),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
  const shell = async (script) =>
    (await promisify(execFile)('sh', ['-ec', script], { cwd: project, env: variables })).stdout;
  for (const script of blocks('sh')) await shell(script);

  const read = (path) => readFileSync(join(project, path), 'utf8');
  expect(read('care/silver/patients.yml')).toContain(blocks('yaml')[0]);
  // Each of three years has rows for women and men, and each row loses its wellness visits.
  expect(JSON.parse(await shell('npx lakehouse diff care --json')).tables.yearly_activity).toMatchObject({
    added: 0,
    removed: 0,
    changed: 6,
  });
  expect(read('cdk.out/Care.template.json')).toContain('yearly_activity');
});
