import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { filesUnder } from './folders.js';

const loaded = new Map();

/** A pipeline under sql/ never changes while the tests run, and a test's own folder often does. */
const contentOf = (nameOrFolder) =>
  isAbsolute(nameOrFolder)
    ? JSON.stringify(
        filesUnder(nameOrFolder).map((path) => [path, /\.(yml|sql)$/.test(path) && readFileSync(path, 'utf8')]),
      )
    : '';

/** `loadPipeline`, but once for as long as the files are the same: loading costs more than a query on a few rows. */
export function definitionOf(nameOrFolder) {
  const content = contentOf(nameOrFolder);
  if (loaded.get(nameOrFolder)?.content !== content)
    loaded.set(nameOrFolder, { content, pipeline: loadPipeline(nameOrFolder) });
  return loaded.get(nameOrFolder).pipeline;
}
