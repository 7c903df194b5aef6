import pLimit from 'p-limit';
import type { Lake } from './lake.js';
import { type DataFile, type Manifest, type Place, versionFolder } from './manifest.js';
import { folderStorage } from './storage/folder.js';

const transfersAtOnce = 8;

/** The values in a path such as annee=2019/mois=3/data_0.parquet. */
export function partitionOf(pathInVersion: string): Record<string, string> {
  const folders = pathInVersion.split('/').slice(0, -1);
  return Object.fromEntries(folders.map((folder) => folder.split('=')));
}

/** Moves a local folder's files into a new version folder. */
export async function storeFolder(place: Place, version: string, folder: string): Promise<DataFile[]> {
  const local = folderStorage(folder);
  return pLimit(transfersAtOnce).map(await local.list(''), async ({ key: path, bytes }) => {
    const key = versionFolder(place.pipeline, place.table, version) + path;
    await place.lake[place.layer].put(key, local.locate(path));
    return { key, bytes, partition: partitionOf(path) };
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
