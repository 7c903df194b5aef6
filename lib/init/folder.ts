// The folder that `init` writes a pipeline into.
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../pipeline/errors.js';
import { jsonSchemas, schemaFileOf } from '../pipeline/schema/json-schema.js';
import { fold } from './names.js';

/** A path in the folder, and the file's text. */
export type FileText = readonly [string, string];

/** A copy beside the definition is found wherever the package is installed, even in npx's cache. */
const schemaFolder = '.schema';

/** The folder's name, as a name that a database can have. */
export const pipelineName = (folder: string): string =>
  fold(basename(resolve(folder)).replaceAll('_', ' '), 'pipeline');

export function refuseUsedFolder(folder: string): void {
  const found = statSync(folder, { throwIfNoEntry: false });
  if (found && (!found.isDirectory() || readdirSync(folder).some((entry) => !entry.startsWith('.'))))
    throw new UsageError(`${folder} already exists: give a new or an empty folder.`);
}

export const schemaFiles = (): FileText[] =>
  Object.entries(jsonSchemas()).map(([name, text]) => [join(schemaFolder, name), text]);

/** Starts a YAML file with the line that tells editors where its JSON Schema is. */
export function withSchemaLine(path: string, text: string): FileText {
  const schema = relative(dirname(path), join(schemaFolder, schemaFileOf(path))).replaceAll(sep, '/');
  return [path, `# yaml-language-server: $schema=${schema}\n${text}`];
}

export function writeFiles(folder: string, files: readonly FileText[]): void {
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}
