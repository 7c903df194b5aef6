// Finds a person in the silver and gold versions of the kept releases.
import { type Session, withSession } from '../engine/duckdb.js';
import { cleanText, parseValue } from '../engine/values/index.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { pseudonymOf } from '../silver/pseudonym.js';
import { domainOf, linksOf, subjectOf, tablesWithPeople, textList } from './links.js';
import { pseudonymsUnder, type SuppressionList, withPseudonyms } from './suppression.js';

/** A person's pseudonym. Their number is read as its source column is, so `007` is the integer 7. */
export async function subjectPseudonym(pipeline: Pipeline, key: Buffer, number: string): Promise<string> {
  const { domain } = subjectOf(pipeline);
  const [column] = linksOf(pipeline).flatMap(({ silver, deciding }) =>
    (silver?.sourceColumns ?? []).filter(({ name }) =>
      deciding.some((each) => each.name === name && domainOf(each) === domain),
    ),
  );
  const spec = column?.value ?? { type: 'text' };
  const text = `${column?.letterCase ?? ''}(CAST(${parseValue('given', spec)} AS VARCHAR))`;
  const [row] = await withSession((session) =>
    session.rows(
      `SELECT ${text} AS value FROM (SELECT ${cleanText('raw', spec)} AS given FROM (SELECT CAST($1 AS VARCHAR) AS raw))`,
      [number],
    ),
  );
  if (typeof row?.value !== 'string')
    throw new UsageError(`--subject takes the source's ${column?.from ?? domain}, of the type ${spec.type}.`);
  return pseudonymOf(key, domain, row.value);
}

/** Each distinct version that can hold a person, newest first. A table that the definition no longer has may. */
export function versionsWithPeople(pipeline: Pipeline, releases: readonly Release[]): Manifest[] {
  const linked = tablesWithPeople(pipeline);
  const canHold = ({ name, layer }: Manifest): boolean =>
    layer !== 'bronze' && (linked.has(name) || !pipeline.tables.some((table) => table.name === name));
  const all = releases.flatMap(({ tables }) => Object.values(tables).filter(canHold));
  return all.filter(
    (one, index) => all.findIndex(({ name, version }) => name === one.name && version === one.version) === index,
  );
}

/** Attaches a version as `stored`, and gives the condition for a row to hold one of the pseudonyms, alone or within a text. */
export async function holding(
  session: Session,
  lake: Lake,
  manifest: Manifest,
  pseudonyms: readonly string[],
): Promise<string> {
  await attachTable(session, lake, manifest, 'stored');
  await session.run(`CREATE OR REPLACE TEMP TABLE sought AS SELECT unnest(${textList(pseudonyms)}) AS pseudonym`);
  const tests = manifest.columns
    .filter(({ type }) => type === 'text')
    .map(({ name }) => identifier(name))
    .flatMap((column) => [
      `${column} IN (FROM sought)`,
      `CASE WHEN strlen(${column}) > 32 THEN list_has_any(regexp_extract_all(${column}, '[0-9a-f]{32}'), (SELECT list(pseudonym) FROM sought)) END`,
    ]);
  return `((${[...tests, 'false'].join(' OR ')}) IS TRUE)`;
}

/** The list, with what its people own in any kept release: the source may no longer have it. */
export async function withOwnedInReleases(
  { lake, pipeline }: { lake: Lake; pipeline: Pipeline },
  releases: readonly Release[],
  key: Buffer,
  given: SuppressionList,
): Promise<SuppressionList> {
  let list = given;
  const people = pseudonymsUnder(given, key)[subjectOf(pipeline).domain] ?? [];
  for (const manifest of versionsWithPeople(pipeline, releases)) {
    const owned = linksOf(pipeline).find(({ silver }) => silver?.name === manifest.name)?.owned ?? [];
    for (const column of owned.filter(({ name }) => manifest.columns.some((each) => each.name === name))) {
      const found = await withSession(async (session) => {
        const condition = await holding(session, lake, manifest, people);
        return session.rows(`SELECT DISTINCT ${identifier(column.name)} AS pseudonym FROM stored WHERE ${condition}`);
      });
      list = withPseudonyms(
        list,
        key,
        domainOf(column),
        found.flatMap(({ pseudonym }) => (pseudonym ? String(pseudonym) : [])),
      );
    }
  }
  return list;
}
