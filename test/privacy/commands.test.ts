import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lakehouse, startLakehouse } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { runArguments } from '../support/hospital.js';
import { smallDefinition, smallLake } from '../support/small-pipeline.js';

const subject = { 'pipeline.yml': `${smallDefinition['pipeline.yml']}subject: { domain: person }\n` };

test('a receipt says first that nobody was found', async () => {
  const lake = smallLake({ definition: subject });
  await lake.publish();
  const { code, stdout } = await lakehouse(['erase', lake.pipeline, '--lake', lake.lake, '--subject', 'nobody']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Nobody was found in small/)]);
});

test('a refused rotation leaves no staged key, and one that is there is never used in place of the given one', async () => {
  const lake = smallLake();
  await lake.publish();
  const staged = `${lake.lake}.key.next`;
  const rotate = (key) => lakehouse(['rotate-key', lake.pipeline, '--lake', lake.lake], { LAKEHOUSE_NEW_KEY: key });
  writeFiles(lake.pipeline, { 'gold/facts.sql': 'SELECT id + 1000 AS id, person, year FROM silver_visits' });
  expect([(await rotate('a'.repeat(64))).stderr, existsSync(staged)]).toEqual([
    expect.stringContaining('small_ids'),
    false,
  ]);

  writeFileSync(staged, 'b'.repeat(64));
  expect(await rotate('a'.repeat(64))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('.key.next holds the key'),
  });
  expect(readFileSync(staged, 'utf8')).toBe('b'.repeat(64));
});

test.each(['SIGINT', 'SIGTERM'])(
  '%s removes the private scratch folder during a query, and frees the lease',
  async (signal) => {
    const endless =
      'SELECT id, person, year FROM silver_visits WHERE id < (SELECT max(hash(range)) FROM range(1000000000000))';
    const lake = smallLake({ definition: { 'gold/facts.sql': endless } });
    const temporary = folderWith();
    const scratch = () => readdirSync(temporary).filter((name) => name.startsWith('lakehouse-'));
    const { child, output, ended } = startLakehouse(runArguments(lake), { TMPDIR: temporary });
    try {
      await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain('silver_visits built');
      expect(scratch().map((name) => statSync(join(temporary, name)).mode & 0o777)).toEqual([0o700]);
    } finally {
      child.kill(signal);
    }
    await ended;
    expect([child.signalCode, scratch()]).toEqual([signal, []]);
    writeFiles(lake.pipeline, smallDefinition);
    await lake.publish();
  },
);
