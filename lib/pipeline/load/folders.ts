// Finding a definition's files in silver/, gold/, queries/, macros/ and tests/, at any depth.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namePattern } from '../schema/fields.js';
import { type LoadContext, shownPath } from './files.js';

/** Hidden files, and the lock and backup files of editors. */
const hidden = /^[.~#]|~$/;

const byName = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** The files under `subfolder`, as paths from `folder`. Links are followed, but never back into a parent. */
export function filesUnder(folder: string, subfolder: string, parents: readonly string[] = []): string[] {
  const isFolder = (path: string) => statSync(join(folder, path), { throwIfNoEntry: false })?.isDirectory();
  const real = isFolder(subfolder) && realpathSync(join(folder, subfolder));
  if (!real || parents.includes(real)) return [];
  return readdirSync(real)
    .filter((entry) => !hidden.test(entry))
    .sort(byName)
    .map((entry) => `${subfolder}/${entry}`)
    .flatMap((path) => (isFolder(path) ? filesUnder(folder, path, [...parents, real]) : [path]));
}

/** Matches the files that are meant as definitions, even with a wrong extension such as `.yaml` or `.SQL`. */
export const definitionFile = /([^/]*)\.(sql|ya?ml)$/i;

/** Each name that a subfolder defines, with the path of its files less their extension, such as `gold/marts/sales`. */
export function definitionsUnder({ folder, problems }: LoadContext, subfolder: string): Map<string, string> {
  const found = new Map<string, { stem: string; path: string }>();
  for (const path of filesUnder(folder, subfolder)) {
    const [, name, extension] = definitionFile.exec(path) ?? [];
    if (name === undefined || extension === undefined) continue;
    const report = (message: string) => problems.push({ file: shownPath(join(folder, path)), line: 1, message });
    const stem = path.slice(0, -extension.length - 1);
    const first = found.get(name) ?? { stem, path };
    if (!namePattern.test(name)) report("a file's name is lower-case letters, digits and _, then .sql or .yml");
    else if (extension !== 'sql' && extension !== 'yml')
      report(`this file is not read: rename it ${name}.${/sql/i.test(extension) ? 'sql' : 'yml'}`);
    else if (first.stem === stem) found.set(name, first);
    else {
      report(
        `the name ${name} is already taken by ${first.path}: names are unique across subfolders, and a .yml lies beside its .sql`,
      );
    }
  }
  return new Map([...found].sort(([a], [b]) => byName(a, b)).map(([name, { stem }]) => [name, stem]));
}
