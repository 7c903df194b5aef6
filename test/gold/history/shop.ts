// A small pipeline with the four kinds over one file, whose rows and definition a test can change between runs.

import { join } from 'node:path';
import { localContext } from '../../../lib/run/local.js';
import { rollBack } from '../../../lib/run/rollback.js';
import { definitionOf } from '../../support/definition.js';
import { folderWith, writeFiles } from '../../support/folders.js';
import { lakeFor } from '../../support/lake.js';

export const columns = (...names) => `{${names.map((name) => `${name}: {type: text}`).join(', ')}}`;

export const model = (name, yaml, sql = 'SELECT * FROM silver_clients') => ({
  [`gold/${name}.sql`]: sql,
  [`gold/${name}.yml`]: yaml,
});

export const dimension = model(
  'dim',
  `{kind: scd2, key: [id], track: [town, tier], columns: ${columns('id', 'name', 'town', 'tier')}}`,
);

export const vault = {
  ...model('hub', `{kind: hub, key: [id], columns: ${columns('id')}}`),
  ...model('sat', `{kind: satellite, key: [id], parent: hub.hash_key, columns: ${columns('id', 'town', 'tier')}}`),
};

/** Fails a run after its history tables are built, when a client is named `fail`. */
export const gate = model(
  'gate',
  `{columns: ${columns('name')}, checks: {open: {require: "name <> 'fail'"}}}`,
  'SELECT name FROM silver_clients',
);

/** A file needs a row, and silver rejects this one. */
export const nobody = '0,reject,,';

export function shop(models = dimension, settings = '') {
  const folder = writeFiles(join(folderWith(), 'shop'), {
    'pipeline.yml': `limits: {shrink: 1, rejected: 1}\nsources: {clients: {files: clients.csv, delimiter: ","}}\n${settings}`,
    'silver/clients.yml': `duplicates: keep
columns: {id: {policy: keep}, name: {policy: keep}, town: {policy: keep}, tier: {policy: keep}}
checks: {named: {require: "name <> 'reject'", action: reject}}`,
    ...models,
  });
  const files = folderWith();
  const lake = lakeFor(folder, { files });
  const offer = (rows) => writeFiles(files, { 'clients.csv': ['id,name,town,tier', ...rows, ''].join('\n') });
  const context = () => localContext(definitionOf(folder), { lake: lake.lake });
  return {
    ...lake,
    offer,
    context,
    define: (definition) => writeFiles(folder, definition),
    load: (rows, options = {}) => offer(rows) && lake.publish(options),
    attempt: (rows, options = {}) => offer(rows) && lake.run(options),
    rollBack: async (id) => rollBack(await context(), id),
    values: async (sql, request = {}) => (await lake.query(sql, request)).map(Object.values),
  };
}

export const statusOf = (summary, task) => summary.tasks.find(({ name }) => name === task)?.status;
