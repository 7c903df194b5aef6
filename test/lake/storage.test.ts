import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { folderStorage } from '../../lib/lake/storage/folder.js';
import { parseS3Address } from '../../lib/lake/storage/s3-client.js';
import { folderWith } from '../support/folders.js';
import { storageContract } from './storage-contract.js';

describe('a folder', () => {
  const root = mkdtempSync(join(tmpdir(), 'storage-'));
  afterAll(() => rmSync(root, { recursive: true }));
  storageContract((name) => folderStorage(join(root, name)), { versioned: false });
});

test('a private folder hides from other users what it held already, and what it is given', async () => {
  const lake = folderWith({ 'bronze/p/old/a.parquet': 'old', 'new.parquet': 'new' });
  const bronze = folderStorage(join(lake, 'bronze'), { ownerOnly: true });
  await bronze.put('p/new/b.parquet', join(lake, 'new.parquet'));
  await bronze.copy('p/new/b.parquet', 'p/linked/b.parquet', 3);
  const paths = ['', ...readdirSync(bronze.locate(''), { recursive: true, encoding: 'utf8' })];
  expect(paths.map((path) => statSync(bronze.locate(path)).mode & 0o077)).toEqual(Array(8).fill(0));
});

test('an S3 address means the same with or without its slashes', () => {
  expect(parseS3Address('s3://lake')).toEqual({ bucket: 'lake', prefix: '' });
  expect(parseS3Address('s3://lake/')).toEqual({ bucket: 'lake', prefix: '' });
  expect(parseS3Address('s3://lake/a//b')).toEqual({ bucket: 'lake', prefix: 'a/b/' });
  expect(() => parseS3Address('s3://My_Lake/a')).toThrow('expected s3://bucket');
});
