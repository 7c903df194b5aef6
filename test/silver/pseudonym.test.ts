import { createHmac } from 'node:crypto';
import { readFileSync, rmSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { literal } from '../../lib/pipeline/quote.js';
import { checkSigner, hmacSigner } from '../../lib/silver/hmac.js';
import { bitsAsHex, pseudonymBits } from '../../lib/silver/pseudonym.js';
import { runs } from '../engine/values/fuzzing.js';
import { smallLake, visits } from '../support/small-pipeline.js';

const nodeHmac = (key, text) => createHmac('sha256', key).update(text).digest('hex').slice(0, 32);
const pseudonyms = (key, domain, relation) =>
  withSession((session) =>
    session.rows(`SELECT v, ${bitsAsHex(pseudonymBits(session, key, domain, 'v'))} AS p FROM ${relation}`),
  );
const people = async (lake) => (await lake.query('SELECT person FROM facts ORDER BY id')).map((row) => row.person);

test("pseudonyms equal Node's HMAC for every length, in any mix, with NULLs between", async () => {
  const key = Buffer.alloc(32, 0xa7);
  const rows = await pseudonyms(
    key,
    'd',
    `(SELECT CASE WHEN range % 7 <> 3 THEN left(repeat(range || 'é', 400), CAST(hash(range) % 300 AS INTEGER)) END AS v FROM range(9001))`,
  );
  expect(rows).toHaveLength(9001);
  expect(rows.filter(({ v, p }) => p !== (v === null ? null : nodeHmac(key, `d:${v}`)))).toEqual([]);
});

test("pseudonyms equal Node's HMAC for any key, domain and text", () =>
  fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ minLength: 32, maxLength: 32 }),
      fc.stringMatching(/^[a-z][a-z0-9_]{0,70}$/),
      fc.array(fc.string({ unit: 'grapheme' }), { minLength: 1 }),
      async (key, domain, texts) => {
        const rows = await pseudonyms(Buffer.from(key), domain, `unnest([${texts.map(literal).join()}]) AS t (v)`);
        expect(rows.map(({ p }) => p)).toEqual(texts.map((text) => nodeHmac(key, `${domain}:${text}`)));
      },
    ),
    runs(40),
  ));

test('a kernel that gives other answers than Node is refused before it makes a pseudonym', () => {
  const key = Buffer.alloc(32, 1);
  expect(() => checkSigner(hmacSigner(key), key)).not.toThrow();
  expect(() => checkSigner(hmacSigner(Buffer.alloc(32, 2)), key)).toThrow('The HMAC kernel gives wrong answers');
});

test('a new lake makes a private key beside itself, and its pseudonyms are those of the trimmed value', async () => {
  const lake = smallLake({ files: { 'visits.csv': visits('1; a ;2019', '2;;2019') } });
  await lake.publish();
  expect(statSync(`${lake.lake}.key`).mode & 0o777).toBe(0o600);
  const key = Buffer.from(readFileSync(`${lake.lake}.key`, 'utf8').trim(), 'hex');
  expect(await people(lake)).toEqual([nodeHmac(key, 'person:a'), null]);
});

test('pseudonyms are the same under one key, and differ under another', async () => {
  const lakes = [smallLake(), smallLake(), smallLake()];
  for (const [index, digit] of ['1', '1', '2'].entries()) await lakes[index].publish({ key: digit.repeat(64) });
  const [first, again, other] = await Promise.all(lakes.map(people));
  expect(again).toEqual(first);
  expect(other.filter((pseudonym) => first.includes(pseudonym))).toEqual([]);
});

test('another key, or a lost one, stops the run', async () => {
  const lake = smallLake();
  await lake.publish();
  expect(await lake.run({ key: '2'.repeat(64) })).toMatchObject({
    status: 'failed',
    error: expect.stringContaining('is not the one that the lake was built with'),
  });
  rmSync(`${lake.lake}.key`);
  expect((await lake.run()).error).toContain('key is missing');
  await expect(lake.run({ key: 'secret' })).rejects.toThrow('must hold 64 hexadecimal digits');
});
