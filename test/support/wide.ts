import { join } from 'node:path';
import { writeFiles } from './folders.js';

/** Writes the pipeline `wide`, whose one model adds up the files `t1_*.csv`, `t2_*.csv` and so on. */
export function widePipeline(tables: number, parent: string, silver = (_name: string) => '') {
  const names = Array.from({ length: tables }, (_, index) => `t${index + 1}`);
  const folder = join(parent, 'wide');
  const columns = 'columns: { id: { type: integer, policy: keep } }';
  writeFiles(folder, {
    'pipeline.yml': `sources:\n${names.map((name) => `  ${name}: { files: ${name}_*.csv }\n`).join('')}`,
    ...Object.fromEntries(names.map((name) => [`silver/${name}.yml`, `${columns}\n${silver(name)}`])),
    'gold/everything.sql': `SELECT sum(id) AS total FROM (${names.map((name) => `SELECT id FROM silver_${name}`).join(' UNION ALL ')}) AS ids`,
    'gold/everything.yml': 'columns: { total: { type: bigint } }',
  });
  return folder;
}
