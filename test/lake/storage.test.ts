import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { folderStorage } from '../../lib/lake/storage/folder.js';
import { parseS3Address } from '../../lib/lake/storage/s3-client.js';
import { storageContract } from './storage-contract.js';

describe('a folder', () => {
  const root = mkdtempSync(join(tmpdir(), 'storage-'));
  afterAll(() => rmSync(root, { recursive: true }));
  storageContract((name) => folderStorage(join(root, name)), { versioned: false });
});

test('an S3 address means the same with or without its slashes', () => {
  expect(parseS3Address('s3://lake')).toEqual({ bucket: 'lake', prefix: '' });
  expect(parseS3Address('s3://lake/')).toEqual({ bucket: 'lake', prefix: '' });
  expect(parseS3Address('s3://lake/a//b')).toEqual({ bucket: 'lake', prefix: 'a/b/' });
  expect(() => parseS3Address('s3://My_Lake/a')).toThrow('expected s3://bucket');
});
