import { createHash } from 'node:crypto';
import {
  CreateTableCommand,
  DeleteTableCommand,
  EntityNotFoundException,
  GlueClient,
  paginateGetTables,
  type Table,
  type TableInput,
  UpdateTableCommand,
} from '@aws-sdk/client-glue';
import { awsClientOptions } from '../aws-client.js';
import type { Lake } from '../lake.js';
import { type Catalog, readableReleases } from '../releases.js';
import { fitHistoryTable } from './history.js';
import { releaseIndexFolder, releaseIndexText } from './releases.js';
import { currentDatabase, type GlueTable, historyDatabase, versionTable } from './table.js';

/** Marks the tables that a publish wrote, and tells whether one is up to date. */
const digestParameter = 'lakehouse.definition';

let shared: GlueClient | undefined;

export function glueClient(): GlueClient {
  shared ??= new GlueClient(awsClientOptions());
  return shared;
}

export async function glueTables(DatabaseName: string, client = glueClient()): Promise<Table[]> {
  const tables: Table[] = [];
  for await (const page of paginateGetTables({ client }, { DatabaseName })) tables.push(...(page.TableList ?? []));
  return tables;
}

/** Creates the table, or replaces `existing`. With its `VersionId`, that fails if someone else has changed it since. */
async function putTable(
  client: GlueClient,
  DatabaseName: string,
  TableInput: TableInput,
  existing?: Pick<Table, 'VersionId'>,
) {
  if (existing) await client.send(new UpdateTableCommand({ DatabaseName, TableInput, VersionId: existing.VersionId }));
  else await client.send(new CreateTableCommand({ DatabaseName, TableInput }));
}

/** For a table that belongs to no release, such as a stream's. A publish leaves it alone, since it has no digest parameter. */
export function upsertGlueTable(database: string, table: GlueTable, client = glueClient()): Promise<void> {
  return putTable(client, database, table, {}).catch((error) =>
    error instanceof EntityNotFoundException ? putTable(client, database, table) : Promise.reject(error),
  );
}

async function putReleasedTable(client: GlueClient, database: string, table: GlueTable, existing: Table | undefined) {
  const digest = createHash('sha256').update(JSON.stringify(table)).digest('hex').slice(0, 32);
  if (existing?.Parameters?.[digestParameter] === digest) return;
  await putTable(
    client,
    database,
    { ...table, Parameters: { ...table.Parameters, [digestParameter]: digest } },
    existing,
  );
}

/** Points the tables of a pipeline's database at a release, one after the other, and lists the releases. */
export function glueCatalog(lake: Lake, client = glueClient()): Catalog {
  return {
    async prepare(release) {
      const database = historyDatabase(currentDatabase(lake, release.pipeline));
      const releases = [release, ...(await readableReleases(lake, release.pipeline))];
      for (const table of await glueTables(database, client)) {
        const fitted = fitHistoryTable(table, releases);
        if (fitted) await putTable(client, database, fitted, table);
      }
    },

    async publish({ id, pipeline, tables }) {
      const database = currentDatabase(lake, pipeline);
      // Glue is read before the head: a publisher that has been overtaken stops here, or at a stale VersionId.
      const existing = new Map((await glueTables(database, client)).map((table) => [table.Name, table]));
      const releases = await readableReleases(lake, pipeline);
      if (releases[0]?.id !== id) return;

      for (const manifest of Object.values(tables).filter(({ layer }) => layer === 'gold')) {
        await putReleasedTable(client, database, versionTable(lake, pipeline, manifest), existing.get(manifest.name));
        existing.delete(manifest.name);
      }
      for (const { Name, Parameters } of existing.values()) {
        if (Parameters?.[digestParameter]) await client.send(new DeleteTableCommand({ DatabaseName: database, Name }));
      }
      const [key, text] = [`${releaseIndexFolder(pipeline)}releases.json`, releaseIndexText(releases)];
      if ((await lake.gold.read(key))?.text !== text) await lake.gold.write(key, text);
    },
  };
}
