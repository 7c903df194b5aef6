import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { databaseWith, execute } from '../support/database.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

/** A pipeline that takes each table to silver. `tables` gives each one's columns: a type, or the column's settings. */
export function pipelineOver(tables, { source = {}, pipeline = {} } = {}) {
  const settings = (column) => ({ policy: 'keep', ...(typeof column === 'string' ? { type: column } : column) });
  const silver = Object.entries(tables).map(([name, columns]) => [
    `silver/${name}.yml`,
    JSON.stringify({
      limits: { rejected: 1, shrink: 1 },
      duplicates: 'keep',
      columns: Object.fromEntries(Object.entries(columns).map(([each, column]) => [each, settings(column)])),
    }),
  ]);
  const sources = Object.fromEntries(Object.keys(tables).map((name) => [name, { table: name, ...source }]));
  return folderWith({
    'pipeline.yml': JSON.stringify({ name: 'db', sources, ...pipeline }),
    ...Object.fromEntries(silver),
  });
}

/** That pipeline's lake, over a new database in which `sql` has run. */
export async function lakeOver(sql, tables, { database = '', ...options } = {}) {
  return lakeFor(pipelineOver(tables, options), { postgres: await databaseWith(sql, database) });
}

export const column = async (lake, sql) => (await lake.query(sql)).map((row) => Object.values(row)[0]);

export const alterDatabase = (url, ...settings) =>
  execute(url, settings.map((each) => `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET ${each}`).join('; '));

/** A session of the hospital's own, which ends with the test. */
export async function otherSession(url) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** The URL of a new role that has been granted this. */
export async function roleWith(url, ...grants) {
  const role = `reader_${new URL(url).pathname.slice(1)}`;
  const statements = grants.map((grant) => `GRANT ${grant} TO ${role}`);
  await execute(url, [`CREATE ROLE ${role} LOGIN PASSWORD 'p'`, ...statements].join('; '));
  return url.replace(/\/\/.*@/, `//${role}:p@`);
}

export function someoneWaitsFor(url, event) {
  const waiting = 'SELECT FROM pg_stat_activity WHERE wait_event = $1 AND datname = current_database()';
  return expect
    .poll(async () => (await execute(url, waiting, [event])).rowCount, { timeout: 60_000 })
    .toBeGreaterThan(0);
}
