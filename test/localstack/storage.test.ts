import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { CreateBucketCommand, PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { s3Storage } from '../../lib/lake/storage/s3.js';
import { s3Client } from '../../lib/lake/storage/s3-client.js';
import { storageContract } from '../lake/storage-contract.js';

const Bucket = `contract-${randomUUID()}`;

beforeAll(async () => {
  await s3Client().send(new CreateBucketCommand({ Bucket }));
  await s3Client().send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }));
});

storageContract((name) => s3Storage(`s3://${Bucket}/${name}`), { versioned: true });

test('a folder made in the console is not a file', async () => {
  const storage = s3Storage(`s3://${Bucket}/console`);
  await storage.write('deces/', '');
  expect(await storage.list('')).toEqual([]);
});

test('a key that would be fetched outside the scratch folder is refused', async () => {
  await expect(s3Storage(`s3://${Bucket}`).fetch('a/../../b.csv', tmpdir())).rejects.toThrow('folder named ".."');
});

test('a missing bucket is an error, not an empty lake', async () => {
  await expect(s3Storage('s3://no-such-bucket').read('head.json')).rejects.toThrow(
    /NoSuchBucket for s3:..no-such-bucket/,
  );
});
