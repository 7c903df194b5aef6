// Each role, with its own credentials, against the emulator's IAM.

import { S3Client } from '@aws-sdk/client-s3';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { s3Storage } from '../../lib/lake/storage/s3.js';
import { stack } from './rig/fixture.js';
import { asFunction, asPerson } from './rig/identities.js';

const zones = ['landing', 'bronze', 'silver', 'gold'];
const storageOf = (zone: string, client?: S3Client) => s3Storage(`s3://${stack.output('bucket', zone)}`, client);

beforeAll(() => Promise.all(zones.map((zone) => storageOf(zone).write('access/sample', zone))));
afterAll(() =>
  Promise.all([...zones, 'control'].map((zone) => storageOf(zone).remove(['access/sample', 'access/head.json']))),
);

async function allowed(call: Promise<unknown>): Promise<boolean> {
  return call.then(
    () => true,
    (error) => (/AccessDenied/.test(String(error)) ? false : Promise.reject(error)),
  );
}

async function reach(credentials: Awaited<ReturnType<typeof asFunction>>) {
  const s3 = new S3Client({ credentials, forcePathStyle: true });
  const secrets = new SecretsManagerClient({ credentials });
  const secret = (...name: string[]) =>
    secrets.send(new GetSecretValueCommand({ SecretId: stack.output('secret', ...name) }));
  const attempts: Record<string, () => Promise<unknown>> = {
    ...Object.fromEntries(zones.map((zone) => [`read:${zone}`, () => storageOf(zone, s3).read('access/sample')])),
    ...Object.fromEntries(
      zones.map((zone) => [`write:${zone}`, () => storageOf(zone, s3).write('access/sample', zone)]),
    ),
    'write:head': () => storageOf('control', s3).write('access/head.json', ''),
    'secret:pseudonyms': () => secret('pseudonyms'),
    'secret:database': () => secret('database', 'probe'),
  };
  const reached = [];
  for (const [name, attempt] of Object.entries(attempts)) if (await allowed(attempt())) reached.push(name);
  return reached.join(' ');
}

test.each([
  ['ExtractPostgres', 'write:bronze secret:database'],
  ['ExtractFiles', 'read:landing write:bronze'],
  ['Pseudonymise', 'read:bronze read:silver write:bronze write:silver secret:pseudonyms'],
  ['Model', 'read:silver read:gold write:gold'],
  ['Coordinate', 'read:silver read:gold write:silver write:gold write:head'],
  ['Benchmark', 'read:gold'],
])('the function %s reaches only: %s', async (id, expected) => {
  expect(await reach(await asFunction(id))).toBe(expected);
});

test.each([
  ['Analyst', 'read:gold'],
  ['Engineer', 'read:silver read:gold write:landing write:head'],
  ['Operator', 'read:silver read:gold write:landing write:head'],
  [
    'DataProtection',
    'read:landing read:bronze read:silver read:gold write:bronze write:silver write:gold write:head secret:pseudonyms',
  ],
])('the policy %s reaches only: %s', async (id, expected) => {
  expect(await reach(await asPerson(id))).toBe(expected);
});
