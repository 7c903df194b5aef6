import { statSync } from 'node:fs';
import pLimit from 'p-limit';
import type { Lake } from './lake.js';
import { type DataFile, type Manifest, type Place, versionFolder } from './manifest.js';
import { checksumOfFile } from './storage/checksum.js';
import type { FileRecord } from './storage/damage.js';
import { folderStorage } from './storage/folder.js';
import type { Storage } from './storage/index.js';

const transfersAtOnce = 8;

/** The values in a path such as annee=2019/mois=3/data_0.parquet. */
export function partitionOf(pathInVersion: string): Record<string, string> {
  const folders = pathInVersion.split('/').slice(0, -1);
  return Object.fromEntries(folders.map((folder) => folder.split('=')));
}

/** Moves a local file into the lake, and gives the record that `findDamage` checks it against. */
export async function storeFile(storage: Storage, key: string, path: string): Promise<FileRecord & { bytes: number }> {
  const [bytes, checksum] = [statSync(path).size, await checksumOfFile(path)];
  return { key, bytes, checksum, etag: await storage.put(key, path) };
}

/** Moves a local folder's files into a new version folder. `known` has their rows, by their paths in the folder. */
export async function storeFolder(
  place: Place,
  version: string,
  folder: string,
  known?: ReadonlyMap<string, Pick<DataFile, 'rows' | 'digest'>>,
): Promise<DataFile[]> {
  const local = folderStorage(folder);
  return pLimit(transfersAtOnce).map(await local.list(''), async ({ key: path }) => {
    const key = versionFolder(place.pipeline, place.table, version) + path;
    const stored = await storeFile(place.lake[place.layer], key, local.locate(path));
    return { ...stored, partition: partitionOf(path), ...known?.get(path) };
  });
}

/**
 * Gives stored files a place in another version of their table, without writing their bytes again. Each keeps its path
 * within the version, unless `pathOf` gives another. Check them first: a link to a damaged file is a damaged file.
 */
export function linkFiles(
  place: Place,
  version: string,
  files: readonly DataFile[],
  pathOf: (file: DataFile, index: number) => string = ({ key }) => key.replace(/^.*?\/version=[^/]+\//, ''),
): Promise<DataFile[]> {
  return pLimit(transfersAtOnce).map(files, async (file, index) => {
    const key = versionFolder(place.pipeline, place.table, version) + pathOf(file, index);
    return { ...file, key, etag: await place.lake[place.layer].copy(file.key, key, file.bytes) };
  });
}

/** Moves a file that can identify people into the bronze zone, whatever the layer of its table. */
export async function storeIdentifying(place: Place, version: string, name: string, path: string): Promise<string> {
  const key = `${versionFolder(place.pipeline, `${place.table}_quarantine`, version)}${name}.parquet`;
  await place.lake.bronze.put(key, path);
  return key;
}

/** Local paths to read a version's files from. */
export function fetchFiles(
  lake: Lake,
  { layer, files }: Pick<Manifest, 'layer' | 'files'>,
  scratch: string,
): Promise<string[]> {
  return pLimit(transfersAtOnce).map(files, ({ key }) => lake[layer].fetch(key, scratch));
}
