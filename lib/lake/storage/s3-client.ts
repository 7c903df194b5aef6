import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import {
  CopyObjectCommand,
  DeleteObjectsCommand,
  type ObjectIdentifier,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { RetryableError, UsageError } from '../../pipeline/errors.js';
import { awsClientOptions } from '../aws-client.js';

export interface S3Address {
  readonly bucket: string;
  /** Empty, or ends with `/`. */
  readonly prefix: string;
}

export function parseS3Address(url: string): S3Address {
  const [, bucket, path = ''] = /^s3:\/\/([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])(?:\/(.*))?$/.exec(url) ?? [];
  if (!bucket) throw new UsageError(`${url} is not an S3 address: expected s3://bucket or s3://bucket/prefix.`);
  const folders = path.split('/').filter(Boolean);
  return { bucket, prefix: folders.map((folder) => `${folder}/`).join('') };
}

let shared: S3Client | undefined;

export function s3Client(): S3Client {
  // LocalStack and MinIO have no host name for each bucket.
  const forcePathStyle = Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
  shared ??= new S3Client({ ...awsClientOptions(), forcePathStyle, followRegionRedirects: !forcePathStyle });
  return shared;
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

/** Returns the ETag. At most four parts of 8 MiB are in memory at once; 10,000 parts make 78 GiB. */
export async function upload(
  client: S3Client,
  bucket: string,
  key: string,
  body: Readable,
): Promise<string | undefined> {
  try {
    const params = { Bucket: bucket, Key: key, Body: body };
    return (await new Upload({ client, params, partSize: 8 * 2 ** 20 }).done()).ETag;
  } finally {
    body.destroy();
  }
}

export const uploadFile = (client: S3Client, bucket: string, key: string, path: string): Promise<string | undefined> =>
  upload(client, bucket, key, createReadStream(path));

export async function deleteObjects(client: S3Client, bucket: string, objects: ObjectIdentifier[]): Promise<void> {
  for (let start = 0; start < objects.length; start += 1000) {
    const batch = { Objects: objects.slice(start, start + 1000), Quiet: true };
    // The call succeeds even when S3 refuses every key.
    const { Errors: [refused] = [] } = await client.send(new DeleteObjectsCommand({ Bucket: bucket, Delete: batch }));
    if (!refused) continue;
    const message = `S3 did not remove s3://${bucket}/${refused.Key}: ${refused.Code}.`;
    throw refused.Code === 'AccessDenied' ? new UsageError(message) : new RetryableError(message);
  }
}

export const largestCopy = 5e9;

/** Copies an object of up to `largestCopy` bytes inside S3, and returns the copy's ETag. Both are `s3://` addresses. */
export async function copyObject(source: string, target: string, client = s3Client()): Promise<string | undefined> {
  const [, , Bucket, ...key] = target.split('/');
  const CopySource = source.slice('s3://'.length).split('/').map(encodeURIComponent).join('/');
  const { CopyObjectResult } = await client.send(new CopyObjectCommand({ Bucket, Key: key.join('/'), CopySource }));
  return CopyObjectResult?.ETag;
}
