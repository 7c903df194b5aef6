// Reading and storing the files of a stream's table.
import pLimit from 'p-limit';
import { repairCommand, seeBackups } from '../lake/control.js';
import { checksumOfFile } from '../lake/storage/checksum.js';
import { rowsKey, type StreamPlace } from '../lake/streams/folders.js';
import type { RowsFile } from '../lake/streams/records.js';
import { partitionOf, storeFile } from '../lake/versions.js';
import { codeOf, DataError } from '../pipeline/errors.js';

/** A local path to read a gold file from, or undefined when it is missing or has changed. It lists nothing. */
export async function fetchIfIntact(
  { lake }: StreamPlace,
  file: RowsFile,
  scratch: string,
): Promise<string | undefined> {
  try {
    const path = await lake.gold.fetch(file.key, scratch);
    const checksum = await checksumOfFile(path);
    return checksum === (file.checksum ?? checksum) ? path : undefined;
  } catch (error) {
    if (error instanceof DataError || codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function damagedRowsError({ lake, pipeline, stream }: StreamPlace, key: string): DataError {
  return new DataError(
    `${lake.gold.locate(key)} is missing or has changed, so ${stream.name} cannot be brought up to date. ` +
      `Restore it from a backup ${seeBackups}, or try ${repairCommand(pipeline.name)}.`,
  );
}

/** Throws when the file is damaged: its rows would go into the totals, or into a file with a new checksum. */
export async function fetchIntact(place: StreamPlace, file: RowsFile, scratch: string): Promise<string> {
  return (await fetchIfIntact(place, file, scratch)) ?? Promise.reject(damagedRowsError(place, file.key));
}

/** A file on scratch disk, under the same partition folders as it will have in the lake. */
export interface LocalRows {
  readonly path: string;
  /** Such as `annee=2024/mois=3/`. */
  readonly folders: string;
  readonly rows?: number | undefined;
  readonly level?: number | undefined;
}

/** Moves local files into the table's folder. A commit calls it once, since it numbers the files from 0. */
export function storeRows(place: StreamPlace, commit: number, files: readonly LocalRows[]): Promise<RowsFile[]> {
  return pLimit(8).map(files, async ({ path, folders, rows, level }, index) => {
    const stored = await storeFile(place.lake.gold, rowsKey(place, folders, commit, index), path);
    return { ...stored, partition: partitionOf(folders), rows, level };
  });
}
