import { stat } from 'node:fs/promises';
import { isS3 } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';
import { codeOf } from '../pipeline/errors.js';

async function objectEtag(address: string): Promise<string | undefined> {
  const { HeadObjectCommand } = await import('@aws-sdk/client-s3');
  const { s3Client, statusOf } = await import('../lake/storage/s3-client.js');
  const [, , Bucket, ...key] = address.split('/');
  return s3Client()
    .send(new HeadObjectCommand({ Bucket, Key: key.join('/') }))
    .then(
      ({ ETag, VersionId = '' }) => `${ETag}${VersionId}`,
      (error) => (statusOf(error) === 404 ? undefined : Promise.reject(error)),
    );
}

/** Changes whenever the file does. Undefined when there is no such file. It lists nothing. */
export async function fileEtag(landing: Storage, name: string): Promise<string | undefined> {
  const location = landing.locate(name);
  if (isS3(location)) return objectEtag(location);
  return stat(location, { bigint: true }).then(
    (status) => (status.isFile() ? `${status.ino}-${status.size}-${status.mtimeNs}-${status.ctimeNs}` : undefined),
    (error) => (/^(ENOENT|ENOTDIR|ELOOP)$/.test(codeOf(error) ?? '') ? undefined : Promise.reject(error)),
  );
}
