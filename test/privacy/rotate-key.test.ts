import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { rotateKey } from '../../lib/privacy/rotate-key.js';
import { localContext } from '../../lib/run/local.js';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import { lakehouse } from '../support/cli.js';
import { definitionOf } from '../support/definition.js';
import { writeFiles } from '../support/folders.js';
import { filesHolding } from '../support/scan.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';
import { builtOnce } from './built-once.js';

const definition = {
  'pipeline.yml': `${smallDefinition['pipeline.yml']}subject: { domain: person }\nlimits: { shrink: 1 }\n`,
  'gold/people.sql': 'SELECT person, year FROM silver_visits',
  'gold/people.yml': 'kind: scd2\nkey: [person]\ncolumns: { person: { type: text }, year: { type: integer } }',
};
const keyOf = (lake) => Buffer.from(readFileSync(`${lake.lake}.key`, 'utf8').trim(), 'hex');
const contextOf = (lake, key = undefined) => localContext(definitionOf(lake.pipeline), { lake: lake.lake, key });

/** Anne moves, Gone leaves the source, and Zzerased is erased. */
const livedInLake = builtOnce(async () => {
  const lake = smallLake({
    definition,
    files: { 'visits.csv': visits('1;Anne;2019', '2;Gone;2019', '3;Zzerased;2019') },
  });
  await lake.publish();
  writeFiles(lake.files, { 'visits.csv': visits('1;Anne;2020', '3;Zzerased;2019') });
  await lake.publish();
  await eraseSubject(await contextOf(lake), 'Zzerased');
  return lake;
});

test('a new key changes every pseudonym, keeps the history, and keeps the erased out', async () => {
  const lake = await livedInLake();
  const old = keyOf(lake);
  const history = () => lake.query('SELECT year, version, is_current, valid_from, valid_to FROM people ORDER BY ALL');
  const before = await history();

  const { code, stderr } = await lakehouse(['rotate-key', lake.pipeline, '--lake', lake.lake]);
  expect(code, stderr).toBe(0);
  const next = keyOf(lake);
  expect([next.equals(old), existsSync(`${lake.lake}.key.next`)]).toEqual([false, false]);
  expect(
    await filesHolding(lake.lake, [
      old.toString('hex'),
      ...['Anne', 'Gone'].map((name) => pseudonymOf(old, 'person', name)),
    ]),
  ).toEqual([]);
  expect((await lake.run({ key: old.toString('hex') })).error).toContain('is not the one');

  writeFiles(lake.files, { 'visits.csv': visits('1;Anne;2020', '4;Zzerased;2021') });
  await lake.publish();
  const anne = pseudonymOf(next, 'person', 'Anne');
  expect(await lake.query('SELECT person FROM facts')).toEqual([{ person: anne }]);
  expect(await history()).toEqual(before);
  expect(await lake.query(`SELECT year FROM people WHERE person = '${anne}' ORDER BY version`)).toEqual([
    { year: 2019 },
    { year: 2020 },
  ]);
  expect(await filesHolding(lake.lake, ['Zzerased', pseudonymOf(next, 'person', 'Zzerased')])).toEqual([]);
});

test.each([
  ['before its commit leaves the old key', 'replace', (key) => key.endsWith('head.json'), true],
  [
    'after its commit leaves the new key',
    'write',
    (key, text) => key.endsWith('key.json') && !text.includes('next'),
    false,
  ],
])('a replacement that dies %s in force, and the same call finishes it', async (_, method, dies, oldInForce) => {
  const lake = await livedInLake();
  const next = Buffer.alloc(32, 9);
  const context = await contextOf(lake);
  const { control } = context.lake;
  const dying = {
    ...control,
    [method]: (...args) => (dies(...args) ? Promise.reject(new Error('power cut')) : control[method](...args)),
  };
  await expect(rotateKey({ ...context, lake: { ...context.lake, control: dying } }, next)).rejects.toThrow('power cut');
  const attempts = [await lake.run(), await lake.run({ key: next.toString('hex') })];
  expect(attempts.map(({ status }) => status === 'published')).toEqual([oldInForce, !oldInForce]);
  await rotateKey(context, next);
  expect(await lake.query('SELECT person FROM people WHERE is_current')).toEqual([
    { person: pseudonymOf(next, 'person', 'Anne') },
  ]);
});
