// Which columns of a stored version hold ids. The definition says so for silver. A model's SQL can rename them, and older
// versions had other SQL, so for gold the values tell: a column is in the domain of the pseudonyms that it holds.
import type { Manifest } from '../lake/manifest.js';
import type { IdColumn } from '../pipeline/ownership.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { subjectOf } from './links.js';
import { asBits, idsOf, type Search } from './search.js';

/** The domain of each column of one table, by name. It grows as versions are read, the newest first. */
export type Domains = Map<string, string>;

/** Makes `known`: every pseudonym that the search has met, with its domain. `more` has queries of the same two columns. */
export async function defineKnown({ session, tables }: Search, more: readonly string[]): Promise<void> {
  const ids = tables.flatMap((ownership) =>
    ownership.columns.map(
      ({ name, domain }) => `SELECT ${literal(domain)}, ${identifier(name)} FROM ${idsOf(ownership)}`,
    ),
  );
  await session.run(
    `CREATE OR REPLACE TEMP VIEW known (domain, id) AS ${['SELECT domain, spelled FROM aliases', ...more, ...ids].join(' UNION ALL ')}`,
  );
}

/** The text columns that a version's files hold. Those of its partitions are in no file. */
export const textColumnsOf = ({ columns, partitions }: Manifest): string[] =>
  columns.filter(({ name, type }) => type === 'text' && !partitions.includes(name)).map(({ name }) => name);

/** For a history whose rows have all left the source: the domain that every silver column of this name is in. */
function domainByName(pipeline: Pipeline, name: string): string | undefined {
  const { domain, owns } = subjectOf(pipeline);
  const named = tablesIn(pipeline, 'silver').flatMap(({ columns }) => columns.filter((column) => column.name === name));
  return [domain, ...owns].find(
    (each) => named.length > 0 && named.every(({ pseudonym }) => pseudonym?.domain === each),
  );
}

/** Adds the domains that these rows of a version show. */
export async function learnDomains(
  { session, pipeline, tables }: Search,
  domains: Domains,
  version: Manifest,
  rows: string,
): Promise<void> {
  const declared = tables.find(({ table }) => table.name === version.name)?.table.columns ?? [];
  const values = textColumnsOf(version)
    .filter((name) => !domains.has(name) && !declared.some((column) => column.name === name))
    .map((name) => `{'name': ${literal(name)}, 'id': ${asBits(identifier(name))}}`);
  if (values.length === 0) return;
  await session.run(`CREATE OR REPLACE TEMP TABLE met AS
    SELECT DISTINCT * FROM (SELECT unnest([${values.join(', ')}], recursive := true) FROM (${rows})) WHERE id IS NOT NULL`);
  if ((await session.count('SELECT count(*) FROM met')) === 0) return;
  const found = await session.rows(`SELECT name, mode(domain) AS domain
    FROM met LEFT JOIN (FROM known SEMI JOIN met USING (id)) USING (id) GROUP BY name`);
  for (const row of found) {
    const domain = row.domain ?? domainByName(pipeline, String(row.name));
    if (domain) domains.set(String(row.name), String(domain));
  }
}

export function idColumnsOf({ pipeline, tables }: Search, domains: Domains, version: Manifest): IdColumn[] {
  const declared = tables.find(({ table }) => table.name === version.name)?.columns ?? [];
  const key = version.history?.key ?? tablesIn(pipeline, 'gold').find(({ name }) => name === version.name)?.key ?? [];
  return version.columns.flatMap(({ name }): IdColumn | [] => {
    const domain = domains.get(name);
    if (version.partitions.includes(name)) return [];
    const inKey = key.includes(name);
    const learnt = domain && { name, domain, isPerson: domain === subjectOf(pipeline).domain, inKey, required: inKey };
    return declared.find((column) => column.name === name) ?? (learnt || []);
  });
}
