import { cpSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { controlText } from '../../lib/lake/control.js';
import { localContext } from '../../lib/run/local.js';
import { verifyLake } from '../../lib/verify/index.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, folderWith, readJson } from '../support/folders.js';

/** Changes one byte of a file, and keeps its size and its times. */
export function flipByte(path: string, at?: number): void {
  const [bytes, { atime, mtime }] = [readFileSync(path), statSync(path)];
  bytes[at ?? bytes.length >> 1] ^= 0xff;
  writeFileSync(path, bytes);
  utimesSync(path, atime, mtime);
}

export function copyOf(folder: string): string {
  const copy = join(folderWith(), 'copy');
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** The paths of the data files, to show that none was deleted. */
export const dataFiles = (lake: string): string[] =>
  filesUnder(lake)
    .flatMap((path) => (path.endsWith('.parquet') ? relative(lake, path) : []))
    .sort();

export const verify = async (pipeline: string, lake: string, options = {}) =>
  verifyLake(await localContext(definitionOf(pipeline), { lake }), options);

/** Changes a control file as the lake would, so that its checksum still holds. */
export function editControl(path: string, change): void {
  const { contentChecksum: _, ...content } = readJson(path);
  writeFileSync(path, controlText(change(content)));
}
