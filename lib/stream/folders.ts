// Where a stream's files are. None is under a `version=` folder, which is all that a run cleans up.
import type { DataFile } from '../lake/manifest.js';
import type { StoredObject } from '../lake/storage/index.js';
import type { StreamPlace } from './ledger.js';

const numbered = (number: number): string => String(number).padStart(10, '0');

/** In the gold zone. */
export const rowsFolder = ({ pipeline, stream }: StreamPlace): string => `${pipeline.name}/${stream.name}/`;

export function rowsKey(place: StreamPlace, commit: number, index: number, { partition }: DataFile): string {
  const folders = Object.entries(partition).map(([name, value]) => `${name}=${value}/`);
  return `${rowsFolder(place)}${folders.join('')}${numbered(commit)}-${index}.parquet`;
}

/** In the bronze zone. */
export const quarantineFolder = ({ pipeline, stream }: StreamPlace): string =>
  `${pipeline.name}/${stream.name}_quarantine/`;

export const quarantineKey = (place: StreamPlace, commit: number): string =>
  `${quarantineFolder(place)}${numbered(commit)}-0.parquet`;

export const editionKey = ({ pipeline }: StreamPlace, total: string, edition: number): string =>
  `${pipeline.name}/${total}/editions/${numbered(edition)}.parquet`;

/** Holds a copy of a total's last edition, for those who cannot read the head. */
export const currentFolder = ({ pipeline }: StreamPlace, total: string): string => `${pipeline.name}/${total}/current/`;

/** The commit that added a file of rows or of rejects. */
export function commitOf({ key }: StoredObject): number | undefined {
  const digits = /\/(\d{10})-\d+\.parquet$/.exec(key)?.[1];
  return digits === undefined || key.includes('/version=') ? undefined : Number(digits);
}
