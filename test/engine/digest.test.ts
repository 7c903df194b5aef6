import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentDigest, digestFile, rowHash } from '../../lib/engine/digest.js';
import { withSession } from '../../lib/engine/duckdb.js';
import { writeParquet } from '../../lib/engine/parquet.js';

const columns = ['a', 'b'].map((name) => ({ name, type: 'bigint', description: '' }));

function digestOf(...queries: string[]): Promise<string> {
  return withSession(async (session) => {
    const files = [];
    for (const [index, sql] of queries.entries()) {
      const key = join(session.scratch, `${index}.parquet`);
      await writeParquet(session, sql, key);
      files.push({ key, bytes: 0, partition: {}, ...(await digestFile(session, columns, key)) });
    }
    return contentDigest({ files, columns, partitions: [], version: 'unused' });
  });
}

test('a digest ignores the order of rows and how they are cut into files, and nothing else', async () => {
  const rows = (values: string) => `FROM (VALUES ${values}) AS t(a, b)`;
  const whole = await digestOf(rows('(1, 2), (3, 4), (5, NULL)'));
  expect(await digestOf(rows('(5, NULL), (3, 4)'), `${rows('(0, 0)')} LIMIT 0`, rows('(1, 2)'))).toBe(whole);
  const others = [
    '(1, 4), (3, 2), (5, NULL)',
    '(2, 1), (3, 4), (5, NULL)',
    '(1, 2), (3, 4), (5, 0)',
    '(1, 2), (3, 4), (5, NULL), (0, 0)',
    '(1, 2), (3, 4), (5, NULL), (1, 2), (1, 2)',
  ];
  const digests = await Promise.all(others.map((values) => digestOf(rows(values))));
  expect(new Set([whole, ...digests]).size).toBe(others.length + 1);
});

test.each([
  ['text', "SELECT 'AAAAAAA' || chr(a::INT) || 'BBBBBBB' || chr(b::INT) FROM range(33, 127) x(a), range(33, 127) y(b)"],
  ['decimal(38,2)', 'SELECT CAST(range * 0.01 AS DECIMAL(38,2)) FROM range(-500, 500)'],
  ['double', "SELECT unnest(['0.0', '-0.0', NULL])::DOUBLE"],
])("values of type %s that DuckDB's own hash confuses have different row hashes", async (type, values) => {
  const collisions = (hash: string) =>
    withSession((session) => session.count(`SELECT count(*) - count(DISTINCT ${hash}) FROM (${values}) AS t(v)`));
  expect(await collisions('hash(v)')).toBeGreaterThan(0);
  expect(await collisions(rowHash([{ name: 'v', type }]))).toBe(0);
});
