import type pg from 'pg';
import { withConnection } from '../bronze/postgres/connection.js';
import { beginWithLocks } from '../bronze/postgres/locks.js';
import { counted } from '../pipeline/counted.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { PostgresSource } from '../pipeline/source.js';
import { attempt, type Check } from './check.js';
import { type ConnectionNeeds, checkConnections } from './connections.js';

export const postgresSources = (pipeline: Pipeline): PostgresSource[] =>
  tablesIn(pipeline, 'bronze').flatMap(({ source }) => (source.kind === 'postgres' ? source : []));

async function describeServer(client: pg.Client): Promise<Check> {
  const { rows } = await client.query(`SELECT split_part(current_setting('server_version'), ' ', 1) AS version`);
  const { host, port, database, user, ssl } = client;
  const message = `${user} reaches ${database} on PostgreSQL ${rows[0].version} at ${host}:${port}, ${ssl ? 'with' : 'without'} TLS.`;
  return { name: 'database', status: 'passed', message };
}

/** Begins as a run does, up to its snapshot, and reads no row. */
async function checkTables(client: pg.Client, sources: readonly PostgresSource[]): Promise<string> {
  await beginWithLocks(client, sources);
  await client.query('SELECT pg_export_snapshot(); ROLLBACK');
  return `The role can read ${counted(sources.length, 'table')}, with the columns and types of the definition.`;
}

export async function checkDatabase(
  pipeline: Pipeline,
  config: pg.ClientConfig | undefined,
  needs: ConnectionNeeds,
): Promise<Check[]> {
  const sources = postgresSources(pipeline);
  if (sources.length === 0) return [];
  return attempt('database', () =>
    withConnection(config, 'its catalogue', async (client) => [
      await describeServer(client),
      await checkConnections(client, needs),
      ...(await attempt('tables', () => checkTables(client, sources))),
    ]),
  );
}
