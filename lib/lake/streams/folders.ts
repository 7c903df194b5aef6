// Where a stream's files are. None is under a `version=` folder, so the clean-up of releases leaves them alone.

import type { Pipeline } from '../../pipeline/pipeline.js';
import type { Stream } from '../../pipeline/stream.js';
import type { Lake } from '../lake.js';

/** A stream of a pipeline, in a lake. */
export interface StreamPlace {
  readonly lake: Lake;
  readonly pipeline: Pipeline;
  readonly stream: Stream;
}

export const padded = (number: number): string => String(number).padStart(10, '0');

/** In the control zone, without a final slash. It holds the stream's head, its lease and its records. */
export const controlFolder = ({ pipeline, stream }: StreamPlace): string => `${pipeline.name}/streams/${stream.name}`;

export const recordsFolder = (place: StreamPlace): string => `${controlFolder(place)}/records/`;

/** In the gold zone. */
export const rowsFolder = ({ pipeline, stream }: StreamPlace): string => `${pipeline.name}/${stream.name}/`;

/** A file is named after the commit that adds it. `partitions` is empty, or folders such as `annee=2024/mois=3/`. */
export const rowsKey = (place: StreamPlace, partitions: string, commit: number, index: number): string =>
  `${rowsFolder(place)}${partitions}${padded(commit)}-${index}.parquet`;

/** The partition folders in a key, after the folder that holds the table's files, as `rowsKey` takes them. */
export const partitionFolders = (key: string, folder: string): string =>
  key.slice(folder.length, key.lastIndexOf('/') + 1);

/** In the bronze zone. */
export const quarantineFolder = ({ pipeline, stream }: StreamPlace): string =>
  `${pipeline.name}/${stream.name}_quarantine/`;

export const quarantineKey = (place: StreamPlace, commit: number): string =>
  `${quarantineFolder(place)}${padded(commit)}-0.parquet`;

/** In the gold zone. */
export const totalFolder = ({ pipeline }: StreamPlace, total: string): string => `${pipeline.name}/${total}/`;

export const totalKey = (place: StreamPlace, total: string, commit: number): string =>
  `${totalFolder(place, total)}versions/${padded(commit)}-0.parquet`;

/** Holds a copy of a total's latest version, for engines that cannot read the head, such as Athena. */
export const currentFolder = (place: StreamPlace, total: string): string => `${totalFolder(place, total)}current/`;

export const currentKey = (place: StreamPlace, total: string): string => `${currentFolder(place, total)}data.parquet`;

/** The commit that added a file, or undefined when the file is not a stream's. */
export function commitOf(key: string): number | undefined {
  const digits = /\/(\d{10})-\d+\.parquet$/.exec(key)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
