import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { writeFiles } from './write-files.js';

export { writeFiles };

/** A new folder with these files, removed when the tests end. */
export function folderWith(files = {}) {
  return writeFiles(mkdtempSync(join(inject('scratch'), 'test-')), files);
}

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
