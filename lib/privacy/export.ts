import { type Session, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { objectsOf, type Value } from '../engine/result.js';
import { select } from '../engine/select.js';
import { refuseDamagedReleases } from '../lake/integrity.js';
import type { Manifest, Part } from '../lake/manifest.js';
import { chooseRelease, listReleases, type Release } from '../lake/releases.js';
import type { IdColumn, Ownership } from '../pipeline/ownership.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { openMatched } from '../subject/bronze.js';
import { type Findings, findPeople } from '../subject/find.js';
import { checkLakeKey } from '../subject/key-check.js';
import { unreachedSources } from '../subject/links.js';
import { fileRows, matchedRows } from '../subject/matches.js';
import { entriesOfPerson } from '../subject/person.js';
import { fileId, partId } from '../subject/search.js';
import { emptyList, withEntries } from '../subject/suppression.js';
import { countContested, countOwnerless, countRows, countSameIdentity } from './counts.js';
import { rebuildable } from './rebuild.js';

type Rows = Record<string, Value>[];

export interface SubjectExport {
  readonly pipeline: string;
  readonly release: string;
  readonly pseudonym: string;
  /** Whether the lake holds any row of this person's. */
  readonly found: boolean;
  /** The person's rows in the current release. Bronze has them as they were received: rejected ones too, and text unredacted. */
  readonly tables: Record<string, Rows>;
  /** Rows that differ from those: in older releases, in a draft, or left by a failed run. */
  readonly otherVersions: Record<string, Rows>;
  /** How many rows of each table name this person but belong to another, and so are not given. */
  readonly sharedRows: Record<string, number>;
  /** How many other records have the same identity: this person may have another number. */
  readonly sameIdentity: number;
  /** The sources in which nothing says whose a row is. */
  readonly sourcesNotReached: string[];
  /** By history table: the rows whose owner the lake no longer knows. Some may be this person's. */
  readonly ownerlessRows: Record<string, number>;
  /** By domain: the numbers that the source gives to this person and to another. Rows that have only those are not given. */
  readonly contestedNumbers: Record<string, number>;
  /** The sources whose rows as received are no longer all in the lake. A run reads them again. */
  readonly sourcesWithoutBronze: string[];
}

const rowsOf = async (session: Session, sql: string): Promise<Rows> =>
  objectsOf(await select(session, `SELECT * EXCLUDE (_line) FROM (${sql}) ORDER BY ALL`));

async function bronzeRows({ search, found }: Findings, ownership: Ownership, parts: readonly Part[]): Promise<Rows> {
  const rows: Rows[] = [];
  for (const part of parts.filter((each) => found.get(partId(each))?.own)) {
    const masks = await openMatched(search, ownership, part, null);
    rows.push(await rowsOf(search.session, matchedRows('FROM bronze', partId(part), masks, 'own')));
  }
  return rows.flat();
}

async function storedRows({ search, found }: Findings, version: Manifest, columns: readonly IdColumn[]): Promise<Rows> {
  const { session, lake } = search;
  const masks = columns
    .filter(({ isPerson }) => isPerson)
    .map(({ name }) => ({ idColumn: name, stored: name, value: null }));
  const rows: Rows[] = [];
  for (const file of version.files.filter((each) => found.get(fileId(version.name, each))?.own)) {
    const all = await fileRows(session, lake, version, file);
    rows.push(await rowsOf(session, matchedRows(all, fileId(version.name, file), masks, 'own')));
  }
  return rows.flat();
}

async function gatherRows(
  findings: Findings,
  current: Release,
): Promise<Pick<SubjectExport, 'tables' | 'otherVersions'>> {
  const tables: Record<string, Rows> = {};
  const otherVersions: Record<string, Rows> = {};
  const add = (table: string, rows: Rows, isCurrent: boolean): void => {
    const known = new Set(
      [...(tables[table] ?? []), ...(otherVersions[table] ?? [])].map((row) => JSON.stringify(row)),
    );
    const fresh = rows.filter((row) => !known.has(JSON.stringify(row)));
    const section = isCurrent ? tables : otherVersions;
    if (fresh.length > 0) section[table] = [...(section[table] ?? []), ...fresh];
  };
  for (const isCurrent of [true, false]) {
    for (const ownership of findings.search.tables) {
      const name = ownership.table.inputs[0] ?? '';
      const released = new Set(current.tables[name]?.parts.map(partId));
      const parts = new Map(
        findings.states.flatMap(({ bronze }) => bronze.get(name) ?? []).map((part) => [partId(part), part]),
      );
      const chosen = [...parts.values()].filter((part) => released.has(partId(part)) === isCurrent);
      add(name, await bronzeRows(findings, ownership, chosen), isCurrent);
    }
    for (const [version, columns] of findings.versions) {
      if ((version.version === current.tables[version.name]?.version) === isCurrent)
        add(version.name, await storedRows(findings, version, columns), isCurrent);
    }
  }
  return { tables, otherVersions };
}

async function gather(session: Session, context: RunContext, number: string): Promise<SubjectExport> {
  const { lake, pipeline } = context;
  const sourcesNotReached = unreachedSources(pipeline, { emptied: false });
  const current = await chooseRelease(lake, pipeline.name);
  const key = await keyOfContext(context);
  await checkLakeKey(context, key);
  await refuseDamagedReleases(lake, pipeline.name);
  const person = await entriesOfPerson(lake, pipeline, key, number);
  const releases = await listReleases(lake, pipeline.name);
  const findings = await findPeople(session, context, key, releases, withEntries(emptyList, key, person));
  const withBronze = await rebuildable(context, current);
  return {
    pipeline: pipeline.name,
    release: current.id,
    pseudonym: person.pseudonyms[0]?.pseudonym ?? '',
    found: findings.found.size > 0,
    ...(await gatherRows(findings, current)),
    sharedRows: countRows(findings, current, 'shared'),
    sameIdentity: await countSameIdentity(findings, current),
    sourcesNotReached,
    ownerlessRows: await countOwnerless(findings, current),
    contestedNumbers: await countContested(findings),
    sourcesWithoutBronze: findings.search.tables.flatMap(({ table }) =>
      withBronze.includes(table.name) ? [] : table.source.name,
    ),
  };
}

/** All that the lake holds on one person. It changes nothing. */
export function exportSubject(context: RunContext, number: string): Promise<SubjectExport> {
  return hidingValues('The export', () => withSession((session) => gather(session, context, number)));
}
