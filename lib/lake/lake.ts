import { join } from 'node:path';
import { folderStorage } from './storage/folder.js';
import type { Storage } from './storage/index.js';

/** Four folders of one folder or prefix; on a deployed stack, four buckets. Every key starts with a pipeline's name. */
export interface Lake {
  readonly bronze: Storage;
  readonly silver: Storage;
  readonly gold: Storage;
  readonly control: Storage;
  /** On a deployed stack, what the names of its Glue databases start with. */
  readonly databasePrefix?: string | undefined;
}

export const isS3 = (location: string): boolean => location.startsWith('s3://');

export async function openStorage(location: string, zone = ''): Promise<Storage> {
  if (!isS3(location)) return folderStorage(join(location, zone), { ownerOnly: zone === 'bronze' });
  const { s3Storage } = await import('./storage/s3.js');
  return s3Storage(`${location.replace(/\/+$/, '')}/${zone}`);
}

/** Opens a folder, or `s3://bucket/prefix`. */
export async function openLake(location: string): Promise<Lake> {
  return {
    bronze: await openStorage(location, 'bronze'),
    silver: await openStorage(location, 'silver'),
    gold: await openStorage(location, 'gold'),
    control: await openStorage(location, 'control'),
  };
}
