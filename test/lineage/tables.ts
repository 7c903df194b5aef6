import { type Origin, sourceName } from '../../lib/lineage/index.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { folderWith } from '../support/folders.js';

export const tables = ['a', 'b'];
export const columns = ['k', 'x', 'y'];

const declared = (settings: string) => `columns: { ${columns.map((name) => `${name}: { ${settings} }`).join(', ')} }\n`;

/** Two silver tables that keep every row, and these models. All have the columns k, x and y. */
export function definitionWith(models: Record<string, string>) {
  const files = { 'pipeline.yml': 'name: traced\nsources: { a: { files: a.csv }, b: { files: b.csv } }\n' };
  for (const table of tables)
    files[`silver/${table}.yml`] = `duplicates: keep\n${declared('type: integer, unreadable: warn, policy: keep')}`;
  for (const [name, sql] of Object.entries(models)) {
    files[`gold/${name}.sql`] = sql;
    files[`gold/${name}.yml`] = declared('type: integer');
  }
  return loadPipeline(folderWith(files));
}

export const namesOf = (origins: readonly Origin[]) =>
  [...new Set(origins.map(({ source, column }) => `${sourceName(source)}.${column.from}`))].sort();
