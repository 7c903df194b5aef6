import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { shownPath } from './files.js';
import { definitionFile, filesUnder } from './folders.js';
import type { Problem } from './problems.js';

const subfolders = ['silver', 'gold', 'queries', 'macros', 'tests'];

/** Names that people give by habit or by mistake, with the one that is read. */
const misnamed: readonly (readonly [RegExp, string])[] = [
  [/^pipeline\.ya?ml$/i, 'pipeline.yml'],
  [/^report\.ya?ml$/i, 'report.yml'],
  [/^silver$/i, 'silver'],
  [/^(gold|models?)$/i, 'gold'],
  [/^quer(y|ies)$/i, 'queries'],
  [/^macros?$/i, 'macros'],
  [/^tests$/i, 'tests'],
];

/** dbt's folders, with what takes their place. */
const dbtFolders = new Map([
  ['seeds', 'declare each CSV file as a source in pipeline.yml'],
  ['snapshots', 'a snapshot is a model under gold/ with kind: scd2'],
]);

function whyIgnored(path: string): string | undefined {
  if (/^silver\/.*\.sql$/.test(path)) return 'silver tables are declared in YAML, and SQL models go under gold/';
  if (/^tests\/.*\.sql$/.test(path)) return "tests are YAML, and SQL that finds bad rows goes under a model's checks";
  return /\.(sql|ya?ml)\.[^/]*$/i.test(path) && !definitionFile.test(path)
    ? 'its name does not end with .sql or .yml'
    : undefined;
}

/** Warnings about the files of a pipeline's folder that look like part of its definition, and are not read. */
export function ignoredFiles(folder: string): Problem[] {
  const warning = (path: string, cause: string): Problem => ({
    file: shownPath(join(folder, path)),
    line: 1,
    message: `this is not read: ${cause}`,
  });
  const atTop = readdirSync(folder).flatMap((entry) => {
    const instead = dbtFolders.get(entry);
    if (instead && filesUnder(folder, entry).length > 0) return [warning(entry, instead)];
    const wanted = misnamed.find(([pattern]) => pattern.test(entry))?.[1] ?? entry;
    const holdsDefinitions = () => [entry, ...filesUnder(folder, entry)].some((path) => definitionFile.test(path));
    return wanted !== entry && holdsDefinitions() ? [warning(entry, `the name that is read is ${wanted}`)] : [];
  });
  const below = subfolders
    .flatMap((subfolder) => filesUnder(folder, subfolder))
    .flatMap((path) => {
      const cause = whyIgnored(path);
      return cause ? [warning(path, cause)] : [];
    });
  return [...atTop, ...below];
}
