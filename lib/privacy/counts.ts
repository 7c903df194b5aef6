// The counts that an export and a receipt give. They name nobody.
import { attachTable } from '../engine/views.js';
import type { Release } from '../lake/releases.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { anyOf } from '../subject/conditions.js';
import type { Findings } from '../subject/find.js';
import { tablesWithPeople } from '../subject/links.js';
import { type Found, sumFound } from '../subject/matches.js';
import { findWithOwner } from '../subject/owned.js';
import { fileId, partId, standardId, storedId } from '../subject/search.js';
import { withStored } from '../subject/stored.js';

/** By table of a release, for those that have any. */
export function countRows(
  { found }: Findings,
  release: Release | undefined,
  kind: keyof Found,
): Record<string, number> {
  const counts = Object.values(release?.tables ?? {}).map(({ name, layer, parts, files }): [string, number] => {
    const ids = layer === 'bronze' ? parts.map(partId) : files.map((file) => fileId(name, file));
    return [name, sumFound(found, ids, kind)];
  });
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

/**
 * The other records, in the table of people, that share the person's identity. An identity is a pseudonymised column of
 * that table whose domain no other table uses, such as the hash of a name and a birth date.
 */
export async function countSameIdentity({ search }: Findings, release: Release | undefined): Promise<number> {
  const { session, lake, pipeline, tables } = search;
  let count = 0;
  for (const { table, identity, columns } of tables) {
    const version = release?.tables[table.name];
    const isStored = (name: string): boolean => version?.columns.some((column) => column.name === name) ?? false;
    if (!version || !identity?.isPerson || !isStored(identity.name)) continue;
    const elsewhere = tablesIn(pipeline, 'silver')
      .filter((other) => other !== table)
      .flatMap((other) => other.columns.map(({ pseudonym }) => pseudonym?.domain));
    const same = table.columns
      .filter(({ name, pseudonym }) => pseudonym && !elsewhere.includes(pseudonym.domain) && isStored(name))
      .filter(({ name }) => !columns.some((column) => column.name === name))
      .map(({ name }) => `${identifier(name)} IN (SELECT ${identifier(name)} FROM people WHERE _listed)`);
    if (same.length === 0) continue;
    await attachTable(session, lake, version, 'records');
    count +=
      await session.count(`WITH people AS (SELECT *, ${storedId(search, identity)} IN (FROM listed) AS _listed FROM records)
      SELECT count(*) FROM people WHERE NOT _listed AND (${same.join(' OR ')})`);
  }
  return count;
}

/** By domain: the numbers that the source gives both to the person and to someone else, as a repeated key can. */
export async function countContested({ search }: Findings): Promise<Record<string, number>> {
  const rows = await search.session.rows('SELECT domain, count(*) AS numbers FROM contested GROUP BY 1 ORDER BY 1');
  return Object.fromEntries(rows.map(({ domain, numbers }) => [domain, Number(numbers)]));
}

/**
 * A history that stores a consultation's number and not its patient's outlives the rows that said whose it was. This
 * counts, in each such table of a release, the rows that no longer lead to anybody. If it is made from people's rows and
 * stores no number at all, that is every row.
 */
export async function countOwnerless(
  { search, versions }: Findings,
  release: Release | undefined,
): Promise<Record<string, number>> {
  const aboutPeople = tablesWithPeople(search.pipeline);
  const histories = [...versions].filter(
    ([{ name, version, history }, columns]) =>
      history &&
      release?.tables[name]?.version === version &&
      (columns.length > 0 || aboutPeople.has(name)) &&
      !columns.some(({ isPerson }) => isPerson),
  );
  if (histories.length > 0) await findWithOwner(search);
  const counts: Record<string, number> = {};
  for (const [version, columns] of histories.filter(([{ files }]) => files.length > 0)) {
    const ids = columns.map((column, index) => `${storedId(search, column)} AS _id_${index}`);
    const owned = columns.map(
      ({ domain }, index) => `${standardId(search, domain, `_id_${index}`)} IN (FROM with_owner)`,
    );
    const count = await withStored(search, version, () =>
      search.session.count(
        `SELECT count(*) FROM (SELECT ${['_row', ...ids]} FROM stored) WHERE (${anyOf(owned)}) IS NOT TRUE`,
      ),
    );
    if (count > 0) counts[version.name] = count;
  }
  return counts;
}
