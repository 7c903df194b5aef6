// The parts of the functions that need no service.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { ListBucketsCommand, S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { withTables } from '../../lib/engine/athena/workspace.js';
import { withSession } from '../../lib/engine/duckdb.js';
import { awsClientOptions } from '../../lib/lake/aws-client.js';
import { awsFault } from '../../lib/lake/aws-fault.js';
import { idPattern } from '../../lib/lake/control.js';
import { fitHistoryTable } from '../../lib/lake/glue/history.js';
import { historyTable } from '../../lib/lake/glue/table.js';
import { batchesOf } from '../../lib/stack/batches.js';
import { runIdOf } from '../../lib/stack/run-id.js';
import { databaseConfig } from '../../lib/stack/secrets.js';

test('any number of parts fits in 100 items of a Map, each part once', () => {
  const holds = fc.property(fc.nat(5000), (length) => {
    const parts = Array.from({ length }, (_, part) => part);
    const batches = batchesOf(parts);
    return (
      batches.length <= 100 && batches.every((batch) => batch.length > 0) && String(batches.flat()) === String(parts)
    );
  });
  fc.assert(holds, { seed: 1 });
});

test('two executions that start together have different ids, whatever the spelling of the time', () => {
  expect(runIdOf('one', '2026-03-14T03:30:00Z')).toMatch(idPattern);
  expect(runIdOf('one', '2026-03-14T03:30:00Z')).toBe(runIdOf('one', '2026-03-14T04:30:00.000+01:00'));
  expect(runIdOf('one', '2026-03-14T03:30:00Z')).not.toBe(runIdOf('two', '2026-03-14T03:30:00Z'));
});

test('a throttle, an outage and a lost connection are tried again; a refusal is not', () => {
  const answer = (name: string, httpStatusCode: number) =>
    new S3ServiceException({ name, $fault: 'client', $metadata: { httpStatusCode } });
  const lost = Object.assign(new Error('aborted'), { code: 'ECONNRESET' });
  const errors = [
    answer('ThrottlingException', 400),
    answer('InternalError', 500),
    lost,
    answer('AccessDenied', 403),
    new TypeError(),
  ];
  expect(errors.map((error) => awsFault(error)?.name)).toEqual([
    'RetryableError',
    'RetryableError',
    'RetryableError',
    'DataError',
    undefined,
  ]);
});

test('an endpoint that never answers is tried again, then given up and named', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const address = `127.0.0.1:${(silent.address() as AddressInfo).port}`;
  const client = new S3Client({
    ...awsClientOptions({ maxAttempts: 2, seconds: 0.05 }),
    endpoint: `https://${address}`,
    region: 'eu-west-3',
    credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
  });
  const error = await client.send(new ListBucketsCommand()).catch((thrown) => thrown);
  expect(error.$metadata.attempts).toBe(2);
  expect(awsFault(error)).toMatchObject({
    name: 'RetryableError',
    message: expect.stringMatching(`${address} did not answer within 0.05 s. .* VPC endpoint`),
  });
});

test.each([
  'hunter2',
  '{"password": "hunter2"',
  '{"host": "", "username": "u", "password": "hunter2", "port": "hunter2"}',
])('the error about the secret %s does not quote it', (text) => {
  expect(() => databaseConfig(text, 'care')).toThrow(/^The secret care (?!.*hunter2)/s);
});

test('a secret that RDS manages needs an address beside it, which is also the name to verify', () => {
  const managed = '{"username": "reader", "password": "hunter2"}';
  expect(() => databaseConfig(managed, 'care')).toThrow('fill in host. If RDS manages the secret, give host beside');
  const host = 'care.example.org';
  expect(databaseConfig(managed, 'care', { host, port: 6432, dbname: 'care' })).toMatchObject({
    host,
    port: 6432,
    database: 'care',
    ssl: { host },
  });
});

test('a table that has a column named version keeps it in the history database', () => {
  const columns = [{ name: 'version', type: 'integer', description: 'Two\nlines' }];
  const table = historyTable({ name: 'client', description: '', columns, partitions: {} }, 's3://gold/retail/client/');
  expect(table.StorageDescriptor.Columns).toEqual([{ Name: 'version', Type: 'int', Comment: 'Two lines' }]);
  expect(table.Parameters['storage.location.template']).toBe(`s3://gold/retail/client/version=\${version_id}/`);
});

test('a history table projects what its versions span, and is left alone when it does so or has no rows', () => {
  const columns = [
    { name: 'annee', type: 'integer', description: '' },
    { name: 'kind', type: 'text', description: '' },
  ];
  const partitions = { annee: { from: 1900, to: 2100 }, kind: { values: ['gas', 'heat', 'water'] } };
  const deployed = historyTable({ name: 'uses', description: 'Uses', columns, partitions }, 's3://gold/uses/');
  const release = (...found: object[]) => ({ tables: { uses: { files: found.map((partition) => ({ partition })) } } });
  const releases = [
    release({ annee: '2024', kind: 'water' }),
    release({ annee: '2019', kind: 'gas' }, { annee: 'old' }),
  ];
  const fitted = fitHistoryTable(deployed, releases);
  const narrower = { 'projection.annee.range': '2019,2024', 'projection.kind.values': 'gas,water' };
  expect(fitted).toEqual({ ...deployed, Parameters: { ...deployed.Parameters, ...narrower } });
  expect(fitHistoryTable(fitted, releases)).toBeUndefined();
  expect(fitHistoryTable(deployed, [release()])).toBeUndefined();
  const wider = fitHistoryTable(fitted, [release({ annee: '2025', kind: 'heat' }), ...releases]);
  expect(wider.Parameters).toMatchObject({
    'projection.annee.range': '2019,2025',
    'projection.kind.values': 'gas,heat,water',
  });
});

test.each([
  'SELECT n + 1 AS n FROM input -- with',
  '/* with */ WITH step AS (SELECT n + 1 AS n FROM input) SELECT n FROM step',
  'WITH input AS (SELECT n + 1 AS n FROM input) SELECT n FROM input',
  'WITH RECURSIVE up (n) AS (SELECT n FROM input UNION ALL SELECT n + 1 FROM up WHERE n < 2) SELECT max(n) FROM up',
])('a query is given its tables, whatever its own steps: %s', async (sql) => {
  expect(await withSession((session) => session.count(withTables(new Map([['input', 'SELECT 1 AS n']]), sql)))).toBe(2);
});
