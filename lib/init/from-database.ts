// `init --postgres`: reads a database's catalogue, and writes a source and a silver file for each table.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { stringify } from 'yaml';
import { begin, withConnection } from '../bronze/postgres/connection.js';
import { pipelineSchema } from '../pipeline/schema/pipeline.js';
import { nameOf, readTables } from './catalog.js';
import { chooseTables, type TableChoice } from './choice.js';
import type { Planning } from './columns.js';
import { definersIn, domainNames, reachedDomains } from './domains.js';
import { addedTablesFile, readExisting } from './existing.js';
import { pipelineName, refuseUsedFolder, schemaFiles, withSchemaLine, writeFiles } from './folder.js';
import { findLinks } from './links.js';
import { sourceNames } from './names.js';
import { newPipelineText, withAdditions } from './pipeline-file.js';
import { probeTables } from './probe.js';
import { type ReviewItem, reviewColumns, reviewLinks, reviewNewColumns } from './review.js';
import { planSilver, silverText } from './silver-file.js';

export interface InitResult {
  readonly name: string;
  readonly isNew: boolean;
  /** The names of the sources that were added. */
  readonly added: readonly string[];
  readonly review: readonly ReviewItem[];
}

async function survey(client: pg.Client, folder: string, choice: TableChoice) {
  await begin(client);
  const all = await readTables(client);
  const existing = await readExisting(folder, client, all);
  const { rows } = await client.query<{ timeZone: string; encoding: string }>(
    `SELECT current_setting('TimeZone') AS "timeZone", getdatabaseencoding() AS encoding`,
  );
  await client.query('ROLLBACK');
  const { timeZone = '', encoding = '' } = rows[0] ?? {};
  const chosen = chooseTables(all, choice, existing);
  const probed = [...(existing?.sources.keys() ?? []), ...chosen.tables];
  return { all, existing, timeZone, encoding, chosen, probes: await probeTables(client, probed, encoding) };
}

/** Writes a new pipeline, or adds the tables that an existing one lacks. It changes no silver file that is there. */
export async function initFromDatabase(
  folder: string,
  config: pg.ClientConfig | undefined,
  choice: TableChoice = {},
): Promise<InitResult> {
  if (!existsSync(join(folder, 'pipeline.yml'))) refuseUsedFolder(folder);
  const found = await withConnection(config, 'its catalogue', (client) => survey(client, folder, choice));
  const { existing, chosen, probes } = found;
  const links = findLinks(found.all, chosen.subject);
  const names = sourceNames(chosen.tables, new Set(existing?.names));
  const sources = new Map(chosen.tables.map((table) => [table, names.get(table) ?? '']));
  const earlierNames = [...(existing?.sources ?? [])].map(([table, { name }]) => [table, name] as const);
  const planning: Planning = { links, probes, ...domainNames(new Map([...earlierNames, ...sources]), links, existing) };
  const domain = links.personKey && planning.domainOf(links.personKey);
  const plans = chosen.tables.map((table) => planSilver(table, planning));
  const reached = domain ? reachedDomains(domain, plans, existing) : new Set<string>();
  const owns = [...reached].slice(1);
  const definers = plans.flatMap((plan) => definersIn(plan, sources.get(plan.table) ?? ''));
  const subject = domain ? { domain, owns, definedBy: definers.filter(([owned]) => owns.includes(owned)) } : undefined;

  const name = existing?.pipeline.name ?? pipelineName(folder);
  const timeZone = pipelineSchema.shape.time_zone.safeParse(found.timeZone).data;
  const encoding = found.encoding === 'SQL_ASCII' ? 'windows-1252' : undefined;
  if (plans.length > 0) {
    const silverFiles = plans.map((plan) => withSchemaLine(`silver/${sources.get(plan.table)}.yml`, silverText(plan)));
    const [, text] = existing
      ? ['', existing.text]
      : withSchemaLine('pipeline.yml', newPipelineText(name, timeZone ?? 'UTC'));
    const added = stringify({ tables: [...new Set([...(existing?.added ?? []), ...chosen.tables.map(nameOf)])] });
    writeFiles(folder, [
      ...schemaFiles(),
      ...silverFiles,
      ['pipeline.yml', withAdditions(text, { sources, encoding, subject })],
      [
        addedTablesFile,
        `# The tables that \`lakehouse init\` has added. It does not add again one that you remove.\n${added}`,
      ],
    ]);
  }

  const settings = [
    ...(timeZone || existing
      ? []
      : [`time_zone is UTC, since the database's, ${found.timeZone}, is not the name of a zone`]),
    ...(encoding && plans.length > 0
      ? [`the database is SQL_ASCII, so text that is not UTF-8 is read as ${encoding}`]
      : []),
  ];
  const review = [
    ...(existing ? reviewNewColumns(existing, planning) : []),
    ...reviewColumns(plans),
    { title: 'These settings of pipeline.yml are guesses', details: settings },
    { title: 'These are left out', details: chosen.leftOut },
    ...reviewLinks(plans, links, reached),
  ];
  return {
    name,
    isNew: !existing,
    added: [...sources.values()],
    review: review.filter(({ details }) => details.length > 0),
  };
}
