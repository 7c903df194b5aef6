import { type Session, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { cleanUp } from '../lake/cleanup.js';
import { refuseDamagedReleases } from '../lake/integrity.js';
import { keepLease, withLease } from '../lake/lease.js';
import { currentRelease, listReleases } from '../lake/releases.js';
import { type Run, writeRun } from '../lake/runs.js';
import { counted } from '../pipeline/counted.js';
import { DataError, messageOf, UsageError } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { checkRun } from '../run/check.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { definitionDigest } from '../run/definition.js';
import { commitRun, syncCatalogs } from '../run/publish.js';
import { schedule } from '../run/scheduler.js';
import { landedVersions, replaceBronze } from '../run/suppress.js';
import { readKeyRecord } from '../silver/key.js';
import { findPeople } from '../subject/find.js';
import { checkLakeKey } from '../subject/key-check.js';
import { subjectOf, tablesWithPeople, unreachedSources } from '../subject/links.js';
import { compareList, droppedDomains, listError, recordErasure, refuseDroppedDomains } from '../subject/list-check.js';
import { forgetListed } from '../subject/owners.js';
import { entriesOfPerson } from '../subject/person.js';
import { rewriteReleases } from '../subject/rewrite.js';
import { unseal } from '../subject/sealed-keys.js';
import {
  emptyList,
  readSuppressions,
  revisionOf,
  type SuppressionList,
  withEntries,
  writeSuppressions,
} from '../subject/suppression.js';
import { countContested, countOwnerless, countRows, countSameIdentity } from './counts.js';
import { purge, type RightsOptions, rebuildable } from './rebuild.js';

/** Counts only: it names nobody, so it can be filed with the request. */
export interface Receipt {
  readonly status: 'erased';
  /** Whether the lake held anything on the person. They are listed either way. */
  readonly found: boolean;
  readonly pipeline: string;
  readonly erasedAt: string;
  readonly release: string | null;
  /** The rows taken from each table of the current release. */
  readonly rows: Record<string, number>;
  /** Other people's rows that named the person. They are kept, without that number. */
  readonly sharedRows: Record<string, number>;
  /** How many other records have the same identity. They are not erased. */
  readonly sameIdentity: number;
  /** By history table: the rows whose owner the lake no longer knows. They stay, and some may be this person's. */
  readonly ownerlessRows: Record<string, number>;
  /** By domain: the numbers that the source gives to this person and to another. Rows that have only those stay. */
  readonly contestedNumbers: Record<string, number>;
  readonly releasesRewritten: number;
  readonly versionsRewritten: number;
  readonly objectsRemoved: number;
  readonly queryResultsRemoved: number;
  readonly oldObjectVersionsRemoved: number;
  readonly notReached: string[];
  /** The sources in which nothing says whose a row is. */
  readonly sourcesNotReached: string[];
}

export interface ErasureOptions extends RightsOptions {
  /** Goes on with a suppression list that is missing, older than the lake, or made for other domains. Whoever it lacks comes back. */
  readonly acceptList?: boolean | undefined;
}

type Counts = Pick<Receipt, 'ownerlessRows' | 'contestedNumbers'>;

const notReached = (sources: readonly string[], counts: Counts, hasOtherDefinition: boolean): string[] => [
  'the source database',
  'the landing files',
  ...(sources.length > 0 ? [`sources that do not carry the person's number: ${sources.join(', ')}`] : []),
  ...Object.entries(counts.ownerlessRows).map(
    ([table, rows]) => `rows of ${table} whose owner is no longer known: ${rows}`,
  ),
  ...Object.entries(counts.contestedNumbers).map(
    ([domain, numbers]) =>
      `rows that refer to ${counted(numbers, 'number')} of ${domain}, which the source also gives to someone else: correct it, run the pipeline, and erase again`,
  ),
  ...(hasOtherDefinition
    ? [
        'totals in gold, until the next run: this definition is not the one that made the current release, so nothing was rebuilt',
      ]
    : []),
  'copies made outside the lake, such as exports and backups',
];

async function recordRun(context: RunContext, id: string): Promise<Run> {
  const { lake, pipeline } = context;
  const base = await currentRelease(lake, pipeline.name);
  const silver = await rebuildable(context, base);
  const linked = tablesWithPeople(pipeline);
  // Totals in gold hold no pseudonym, but count the person until they are rebuilt.
  const tasks = [...silver, ...tablesIn(pipeline, 'gold').map(({ name }) => name)].filter(
    (name) => base && linked.has(name),
  );
  const run: Run = {
    id,
    pipeline: pipeline.name,
    kind: 'erasure',
    startedAt: new Date().toISOString(),
    status: 'running',
    parameters: { ...resolveParameters(pipeline.parameters), ...base?.parameters },
    base: base?.id,
    tasks,
    allowShrink: true,
  };
  await writeRun(lake, run);
  return run;
}

/** Makes every reader see the rewritten releases, then deletes the files that no release refers to, drafts included. */
async function deleteReplaced(context: RunContext, run: Run): Promise<number> {
  const { lake, pipeline } = context;
  await keepLease(lake, pipeline.name, run.id);
  const current = await currentRelease(lake, pipeline.name);
  if (current) await syncCatalogs(context, current);
  return cleanUp(lake, pipeline.name);
}

async function rebuild(
  context: RunContext,
  run: Run,
  options: RightsOptions,
): Promise<{ release?: string | undefined; error?: unknown }> {
  try {
    if (run.base === undefined) return {};
    const failure = await schedule(context, run, options);
    if (failure) return failure;
    await checkRun(context, run.id);
    return { release: (await commitRun(context, run))?.id };
  } catch (error) {
    return { error };
  }
}

/** The list to add to. One that is newer than the lake is fine, since an erasure acts on the whole list. */
async function listToExtend({ lake, pipeline }: RunContext, acceptList = false): Promise<SuppressionList | undefined> {
  const stored = await readSuppressions(lake, pipeline.name);
  const state = await compareList(lake, pipeline.name, stored);
  const goesWithLake = state.status === 'current' || state.status === 'newer';
  if (!acceptList && !goesWithLake) throw listError(lake, pipeline.name, state);
  if (!acceptList) refuseDroppedDomains(pipeline, stored);
  const list = { ...(stored ?? emptyList), droppedDomains: droppedDomains(pipeline, stored ?? emptyList) };
  return goesWithLake ? stored && list : { ...list, revision: Math.max(state.seen, revisionOf(list)) + 1 };
}

/** Lists what the people own, then takes their rows out of bronze and out of every kept release. */
async function removeRows(session: Session, context: RunContext, id: string, key: Buffer, listed: SuppressionList) {
  const { lake, pipeline } = context;
  const releases = await listReleases(lake, pipeline.name);
  const [current] = releases;
  const findings = await findPeople(session, context, key, releases, listed);
  const { list, search, found } = findings;
  await writeSuppressions(lake, pipeline.name, list);
  const sameIdentity = await countSameIdentity(findings, current);
  const ownerlessRows = await countOwnerless(findings, current);
  const contestedNumbers = await countContested(findings);
  const run = await recordRun(context, id);
  const landed = await landedVersions(context, run);
  const emptied = landed.filter(({ link, manifest }) => !link.ownership && manifest.counts.written > 0);
  await replaceBronze(context, run, search, list, landed);
  const rewritten = await rewriteReleases(findings, releases);
  await forgetListed(search);
  const counts = {
    rows: {
      ...Object.fromEntries(emptied.map(({ manifest }) => [manifest.name, manifest.counts.written])),
      ...countRows(findings, current, 'own'),
    },
    sharedRows: countRows(findings, current, 'shared'),
    sameIdentity,
    ownerlessRows,
    contestedNumbers,
    releasesRewritten: rewritten.releases,
    versionsRewritten: rewritten.versions,
  };
  return { run, list, found: found.size > 0, counts };
}

async function erase(
  context: RunContext,
  id: string,
  number: string | undefined,
  options: ErasureOptions,
): Promise<Receipt> {
  const { lake, pipeline } = context;
  const key = await keyOfContext(context);
  await checkLakeKey(context, key);
  await refuseDamagedReleases(lake, pipeline.name);
  const earlier = await listToExtend(context, options.acceptList);
  // A list made under another key is refused before anything is written to it.
  for (const generation of earlier?.generations ?? []) unseal(generation, key);
  if (number === undefined && !earlier) throw new UsageError(`Nobody has been erased from ${pipeline.name}.`);
  const person = number === undefined ? { pseudonyms: [] } : await entriesOfPerson(lake, pipeline, key, number);
  const listed = withEntries({ ...(earlier ?? emptyList), unfinished: true }, key, person);
  await writeSuppressions(lake, pipeline.name, listed);

  const { run, list, found, counts } = await withSession((session) => removeRows(session, context, id, key, listed));
  // A rebuild would publish that definition for everyone, though it may be unfinished, or have been rolled back.
  const published = (await currentRelease(lake, pipeline.name))?.definition;
  const hasOtherDefinition = published !== undefined && published !== definitionDigest(pipeline);
  const { release, error } = hasOtherDefinition ? {} : await rebuild(context, run, options);
  // Whether or not the rebuild passed, no release refers to a file that holds the person now.
  const objectsRemoved = await deleteReplaced(context, run);
  const purged = await purge(context, options.results);
  await recordErasure(lake, pipeline.name, list);
  const endedAt = new Date().toISOString();
  const ending = error
    ? { status: 'failed' as const, error: messageOf(error) }
    : { status: release ? ('published' as const) : ('partial' as const) };
  await writeRun(lake, { ...run, ...ending, endedAt });
  if (error) {
    throw new DataError(
      `The person's rows are erased from every release, but totals in gold may still count them, since the rebuild failed: ${messageOf(error)}\n` +
        'Mend that, then run the same command again.',
    );
  }
  const sourcesNotReached = unreachedSources(pipeline, { emptied: true });
  return {
    status: 'erased',
    // An erasure that was cut short may have removed all that there was to find.
    found: found || (earlier?.unfinished ?? false),
    pipeline: pipeline.name,
    erasedAt: endedAt,
    release: release ?? null,
    ...counts,
    objectsRemoved,
    queryResultsRemoved: purged.queryResults,
    oldObjectVersionsRemoved: purged.oldObjectVersions,
    notReached: notReached(sourcesNotReached, counts, hasOtherDefinition),
    sourcesNotReached,
  };
}

/**
 * Lists the person first, so that no later load takes them in; then rewrites the kept releases, rebuilds, and deletes
 * the files that held them. Each step can be done again, and acts on the whole list: after a crash, any erasure finishes
 * it. Without a number it only applies the list again, as is needed after a restore.
 */
export async function eraseSubject(
  context: RunContext,
  number: string | undefined,
  options: ErasureOptions = {},
): Promise<Receipt> {
  const { lake, pipeline } = context;
  subjectOf(pipeline);
  if (!(await readKeyRecord(lake, pipeline.name)) && !(await currentRelease(lake, pipeline.name)))
    throw new DataError(`${lake.control.locate(pipeline.name)} holds no run of ${pipeline.name}.`);
  return withLease(lake, pipeline.name, (id) => hidingValues('The erasure', () => erase(context, id, number, options)));
}
