// Compares stored files with what was recorded when they were written.
import pLimit from 'p-limit';
import { codeOf } from '../../pipeline/errors.js';
import type { Storage, StoredObject } from './index.js';

/** A file is checked against as much as is known of it. */
export interface FileRecord {
  readonly key: string;
  readonly bytes?: number | undefined;
  readonly checksum?: string | undefined;
  readonly etag?: string | undefined;
}

export interface Damage {
  readonly key: string;
  readonly problem: 'missing' | 'changed';
}

/** A command opens its storage once, and so reads a file once, however many versions and links name it. */
const checksums = new WeakMap<Storage, Map<string, Promise<string | undefined>>>();

/** Undefined when the disk cannot give the bytes back, or when this role may only write them, as an extractor on AWS. */
function checksumOf(storage: Storage, { key, stamp, etag }: StoredObject): Promise<string | undefined> {
  // Hard links have one stamp and are one file. Copies on S3 may have one ETag, and are not.
  const identity = etag === undefined ? stamp : `${key} ${etag}`;
  const known = checksums.get(storage) ?? new Map<string, Promise<string | undefined>>();
  checksums.set(storage, known);
  const checksum =
    known.get(identity) ??
    storage.checksum(key).catch((error) => {
      known.delete(identity);
      if (codeOf(error) === 'EIO' || (error instanceof Error && error.name === 'AccessDenied')) return undefined;
      throw error;
    });
  known.set(identity, checksum);
  return checksum;
}

async function isIntact(storage: Storage, file: FileRecord, found: StoredObject, readAll: boolean): Promise<boolean> {
  if (found.bytes !== (file.bytes ?? found.bytes)) return false;
  const hasEtags = file.etag !== undefined && found.etag !== undefined;
  if (file.checksum === undefined) return !hasEtags || file.etag === found.etag;
  // Another ETag is no proof of damage: a restore from a backup can give one.
  if (hasEtags && file.etag === found.etag && !readAll) return true;
  return (await checksumOf(storage, found)) === file.checksum;
}

/**
 * The files that are missing, or have changed. In a folder every byte is read, since damage need not change a file's
 * times. On S3 an object whose ETag is the recorded one is not downloaded, unless `readAll` is set.
 */
export async function findDamage(
  storage: Storage,
  files: readonly FileRecord[],
  { readAll = false } = {},
): Promise<Damage[]> {
  const limit = pLimit(8);
  const folders = new Set(files.map(({ key }) => /^.*?\/version=[^/]+\/|^.*\//.exec(key)?.[0] ?? ''));
  const listed = (await limit.map(folders, (folder) => storage.list(folder))).flat();
  const stored = new Map(listed.map((object) => [object.key, object]));
  const damage = await limit.map(files, async (file): Promise<Damage[]> => {
    const found = stored.get(file.key);
    if (!found) return [{ key: file.key, problem: 'missing' }];
    return (await isIntact(storage, file, found, readAll)) ? [] : [{ key: file.key, problem: 'changed' }];
  });
  return damage.flat();
}
