import { hidingValues } from '../engine/errors.js';
import { cleanUp } from '../lake/cleanup.js';
import { keepLease, withLease } from '../lake/lease.js';
import { currentRelease, listReleases } from '../lake/releases.js';
import { type Run, readTaskResults, writeRun } from '../lake/runs.js';
import { DataError, messageOf } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { checkRun } from '../run/check.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { commitRun, showRelease } from '../run/publish.js';
import { schedule } from '../run/scheduler.js';
import { suppressErased } from '../run/suppress.js';
import { checkKey, readKeyRecord } from '../silver/key.js';
import { linksOf, subjectOf, tablesWithPeople } from '../subject/links.js';
import { rewriteReleases } from '../subject/rewrite.js';
import { subjectPseudonym, withOwnedInReleases } from '../subject/stored.js';
import { pseudonymsUnder, readSuppressions, withPseudonyms, writeSuppressions } from '../subject/suppression.js';
import { purge, type RightsOptions, rebuildable } from './rebuild.js';

/** Counts only: it names nobody, so it can be filed with the request. */
export interface Receipt {
  readonly status: 'erased';
  readonly pipeline: string;
  readonly erasedAt: string;
  readonly release: string | null;
  /** The rows taken from each table of the current release. */
  readonly rows: Record<string, number>;
  readonly releasesRewritten: number;
  readonly versionsRewritten: number;
  readonly objectsRemoved: number;
  readonly queryResultsRemoved: number;
  readonly oldObjectVersionsRemoved: number;
  readonly notReached: string[];
}

const notReached = [
  'the source database',
  'the landing files',
  "sources that do not carry the person's number",
  'copies made outside the lake, such as exports and backups',
];

async function recordRun(context: RunContext, id: string): Promise<Run> {
  const { lake, pipeline } = context;
  const base = await currentRelease(lake, pipeline.name);
  const silver = await rebuildable(context, base);
  const linked = tablesWithPeople(pipeline);
  // Totals in gold name nobody, and still count the person until they are made again.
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

/** Makes every reader see the rewritten releases, then removes all that they no longer name. */
async function removeUnnamed(context: RunContext, run: Run): Promise<number> {
  const { lake, pipeline } = context;
  await keepLease(lake, pipeline.name, run.id);
  const current = await currentRelease(lake, pipeline.name);
  if (current) await showRelease(context, current);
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

async function bronzeRowsRemoved({ lake, pipeline }: RunContext, run: Run): Promise<Record<string, number>> {
  const before = (await currentRelease(lake, pipeline.name))?.tables ?? {};
  const scrubbed = (await readTaskResults(lake, run)).flatMap(({ manifest }) => manifest ?? []);
  const linked = linksOf(pipeline).map(({ bronze }) => scrubbed.find(({ name }) => name === bronze.name));
  return Object.fromEntries(
    linked.flatMap((now) => (now ? [[now.name, (before[now.name]?.counts.written ?? 0) - now.counts.written]] : [])),
  );
}

/**
 * Lists the person first, so that no later load takes them in; then rewrites the kept releases, rebuilds, and removes
 * what held them. Each step can be done again, and acts on the whole list: after a crash, any erasure finishes it.
 */
export async function eraseSubject(context: RunContext, number: string, options: RightsOptions = {}): Promise<Receipt> {
  const { lake, pipeline } = context;
  const { domain } = subjectOf(pipeline);
  if (!(await readKeyRecord(lake, pipeline.name)))
    throw new DataError(`${lake.control.locate(pipeline.name)} holds no run of ${pipeline.name}.`);
  const key = await keyOfContext(context);
  const pseudonym = await subjectPseudonym(pipeline, key, number);

  const erase = async (id: string): Promise<Receipt> => {
    await checkKey(lake, { pipeline: pipeline.name }, key);
    const earlier = (await readSuppressions(lake, pipeline.name))?.generations ?? [];
    const listed = withPseudonyms({ unfinished: true, generations: earlier }, key, domain, [pseudonym]);
    await writeSuppressions(lake, pipeline.name, listed);
    await writeSuppressions(
      lake,
      pipeline.name,
      await withOwnedInReleases(context, await listReleases(lake, pipeline.name), key, listed),
    );

    const run = await recordRun(context, id);
    await suppressErased(context, id);
    const list = (await readSuppressions(lake, pipeline.name)) ?? listed;
    const bronzeRows = await bronzeRowsRemoved(context, run);
    const rewritten = await rewriteReleases(context, Object.values(pseudonymsUnder(list, key)).flat());
    const { release, error } = await rebuild(context, run, options);
    // Whether or not the rebuild passed, no release names the person now, and what held them can go.
    const objectsRemoved = await removeUnnamed(context, run);
    const purged = await purge(context, options.results);
    await writeSuppressions(lake, pipeline.name, { ...list, unfinished: false });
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
    return {
      status: 'erased',
      pipeline: pipeline.name,
      erasedAt: endedAt,
      release: release ?? null,
      rows: Object.fromEntries(Object.entries({ ...bronzeRows, ...rewritten.rows }).filter(([, count]) => count > 0)),
      releasesRewritten: rewritten.releases,
      versionsRewritten: rewritten.versions,
      objectsRemoved,
      queryResultsRemoved: purged.queryResults,
      oldObjectVersionsRemoved: purged.oldObjectVersions,
      notReached,
    };
  };
  return withLease(lake, pipeline.name, (id) => hidingValues('The erasure', () => erase(id)));
}
