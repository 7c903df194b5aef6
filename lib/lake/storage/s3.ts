import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  GetObjectCommand,
  NoSuchKey,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { DataError, RetryableError } from '../../pipeline/errors.js';
import { awsFault } from '../aws-fault.js';
import { checksumOfStream } from './checksum.js';
import type { Storage, StoredObject, StoredText } from './index.js';
import {
  copyObject,
  deleteObjects,
  largestCopy,
  parseS3Address,
  s3Client,
  statusOf,
  upload,
  uploadFile,
} from './s3-client.js';
import { purgeVersions } from './s3-versions.js';

const conflictAttempts = 8;

export function s3Storage(url: string, client: S3Client = s3Client()): Storage {
  const { bucket: Bucket, prefix: root } = parseS3Address(url);
  const address = (key: string) => ({ Bucket, Key: root + key });
  const locate = (key: string) => `s3://${Bucket}/${root}${key}`;

  async function read(key: string): Promise<StoredText | undefined> {
    try {
      const { Body, ETag = '' } = await client.send(new GetObjectCommand(address(key)));
      return { text: (await Body?.transformToString()) ?? '', tag: ETag };
    } catch (error) {
      if (error instanceof NoSuchKey) return undefined;
      // Every command starts with a read, so this is where a wrong bucket or missing credentials show.
      throw awsFault(error, locate(key)) ?? error;
    }
  }

  async function writeIf(key: string, text: string, condition: { IfNoneMatch: '*' } | { IfMatch: string }) {
    for (let attempt = 1; attempt <= conflictAttempts; attempt++) {
      try {
        await client.send(new PutObjectCommand({ ...address(key), Body: Buffer.from(text), ...condition }));
        return true;
      } catch (error) {
        if (!(error instanceof S3ServiceException)) throw error;
        if (error.name === 'NoSuchKey') return false;
        // When the SDK sent the write again after a lost answer, the write that beat it may be our own.
        if (statusOf(error) === 412) return (error.$metadata.attempts ?? 1) > 1 && (await read(key))?.text === text;
        if (statusOf(error) !== 409) throw error;
        await sleep(Math.random() * 25 * 2 ** attempt);
      }
    }
    throw new RetryableError(`Other writers keep changing ${locate(key)}.`);
  }

  async function download(key: string): Promise<Readable> {
    const { Body } = await client.send(new GetObjectCommand(address(key))).catch((error) => {
      throw error instanceof NoSuchKey ? new DataError(`${locate(key)} does not exist.`) : error;
    });
    if (!(Body instanceof Readable)) throw new RetryableError(`S3 sent no content for ${locate(key)}.`);
    return Body;
  }

  const pages = (prefix: string, Delimiter?: string) =>
    paginateListObjectsV2({ client }, { Bucket, Prefix: root + prefix, Delimiter });

  return {
    locate,
    read,
    async write(key, text) {
      await client.send(new PutObjectCommand({ ...address(key), Body: Buffer.from(text) }));
    },
    create: (key, text) => writeIf(key, text, { IfNoneMatch: '*' }),
    replace: (key, text, tag) => writeIf(key, text, { IfMatch: tag }),
    async list(prefix) {
      const objects: StoredObject[] = [];
      for await (const page of pages(prefix)) {
        for (const { Key = '', Size = 0, ETag = '', LastModified = new Date(0) } of page.Contents ?? []) {
          // The console makes a folder as an empty object whose key ends with a slash.
          if (Key.endsWith('/')) continue;
          objects.push({ key: Key.slice(root.length), bytes: Size, stamp: ETag, etag: ETag, modified: LastModified });
        }
      }
      return objects;
    },
    async folders(prefix) {
      const names: string[] = [];
      for await (const page of pages(prefix, '/')) {
        for (const { Prefix = '' } of page.CommonPrefixes ?? []) names.push(Prefix.slice((root + prefix).length, -1));
      }
      return names.sort();
    },
    async fetch(key, scratch) {
      if (key.split(/[/\\]/).includes('..')) {
        throw new DataError(`${locate(key)} has a folder named "..": upload it again under another name.`);
      }
      const body = await download(key);
      await mkdir(scratch, { recursive: true });
      const path = join(await mkdtemp(join(scratch, 's3-')), key);
      await mkdir(dirname(path), { recursive: true });
      await pipeline(body, createWriteStream(path, { highWaterMark: 2 ** 20 }));
      return path;
    },
    async put(key, path) {
      const etag = await uploadFile(client, Bucket, root + key, path);
      await rm(path);
      return etag;
    },
    copy: async (from, to, bytes) =>
      bytes > largestCopy
        ? upload(client, Bucket, root + to, await download(from))
        : copyObject(locate(from), locate(to), client),
    checksum: async (key) => checksumOfStream(await download(key)),
    remove: (keys) =>
      deleteObjects(
        client,
        Bucket,
        keys.map((key) => ({ Key: root + key })),
      ),
    purgeOldVersions: (prefix) => purgeVersions(client, Bucket, root + prefix),
  };
}
