// From what a user types to a pipeline's folder, and back.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { packageRoot } from '../package-root.js';
import type { Pipeline } from '../pipeline.js';
import { namePattern } from '../schema/fields.js';
import { shownPath } from './files.js';

const shippedFolder = (): string => join(packageRoot(), 'sql');

function lookUp(nameOrPath: string): string | undefined {
  const named = namePattern.test(nameOrPath) ? [resolve('sql', nameOrPath), join(shippedFolder(), nameOrPath)] : [];
  return [resolve(nameOrPath), ...named].find((path) => existsSync(join(path, 'pipeline.yml')));
}

export function findFolder(nameOrPath: string): string {
  const folder = lookUp(nameOrPath);
  if (folder) return folder;
  const misnamed = join(nameOrPath, 'pipeline.yaml');
  if (existsSync(misnamed)) throw new UsageError(`${misnamed} is not read: rename it pipeline.yml.`);
  const names = existsSync(shippedFolder()) ? readdirSync(shippedFolder()).join(', ') : '';
  throw new UsageError(`No pipeline ${nameOrPath}: give a folder that holds a pipeline.yml, or one of ${names}.`);
}

/** What to type for this pipeline in a command: its name if that finds it, or else its folder. */
export function commandArgument({ folder }: Pick<Pipeline, 'folder'>): string {
  return lookUp(basename(folder)) === folder ? basename(folder) : shownPath(folder) || '.';
}

/** The sentence that tells how to see the rows that made a model fail. */
export function rejectsAdvice(pipeline: Pick<Pipeline, 'folder'>, model: string): string {
  return `\`lakehouse rejects ${commandArgument(pipeline)} ${model}\` lists those rows, and --values shows their values.`;
}
