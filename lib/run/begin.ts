import { deleteOldDrafts } from '../lake/cleanup.js';
import { newId } from '../lake/control.js';
import { checkSizes, damagedReleaseRemedy, describeDamage, inspectReleases } from '../lake/integrity.js';
import { acquireLease, prepareToWrite, releaseLease } from '../lake/lease.js';
import { isWhole } from '../lake/manifest.js';
import { currentRelease, type Release } from '../lake/releases.js';
import { findRun, type Run, writeRun } from '../lake/runs.js';
import { selectTasks } from '../pipeline/graph.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { checkSuppressionList, refuseDroppedDomains } from '../subject/list-check.js';
import { readSuppressions } from '../subject/suppression.js';
import type { RunContext } from './context.js';
import { syncCatalogs } from './publish.js';

export interface RunRequest {
  /** Values for the pipeline's parameters. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** Tasks, tables or groups. Default: all of them. */
  readonly only?: readonly string[] | undefined;
  /** Publishes tables that shrank past their limit. */
  readonly allowShrink?: boolean | undefined;
  /** Builds and checks, and publishes nothing. A later run reuses the work. */
  readonly draft?: boolean | undefined;
}

/**
 * The chosen tasks; the tables that the last release has damaged; the inputs that it cannot supply; and, when there is
 * a release, the tables made from all those, since gold must never be published beside a silver that it was not made from.
 */
async function tasksToRun(
  { pipeline, lake }: RunContext,
  chosen: Set<string>,
  base: Release | undefined,
): Promise<string[]> {
  const isUsable = async (name: string): Promise<boolean> => {
    const released = base?.tables[name];
    return released !== undefined && (await isWhole({ lake, layer: released.layer }, released));
  };
  for (const { name, layer } of pipeline.tables) {
    const left = chosen.has(name) || layer === 'bronze' ? undefined : base?.tables[name];
    // Its quarantine may have expired, which is no damage.
    if (left && !(await isWhole({ lake, layer }, { ...left, quarantine: [] }))) chosen.add(name);
  }
  for (let size = -1; size !== chosen.size; ) {
    size = chosen.size;
    for (const { name, inputs } of pipeline.tables) {
      if (base && inputs.some((input) => chosen.has(input))) chosen.add(name);
      for (const input of chosen.has(name) ? inputs.filter((each) => !chosen.has(each)) : []) {
        if (!(await isUsable(input))) chosen.add(input);
      }
    }
  }
  return pipeline.tables.map(({ name }) => name).filter((name) => chosen.has(name));
}

/** A damaged older release does not stop a run, which builds on the current one alone. */
async function notesOnOlderReleases({ pipeline: { name }, lake }: RunContext): Promise<Run['notes']> {
  const [, ...older] = await inspectReleases(lake, name, { check: checkSizes });
  return older
    .flatMap((kept) => describeDamage(lake, name, kept) ?? [])
    .map((damage) => ({ table: name, message: `${damage} ${damagedReleaseRemedy(name)}` }));
}

/** Takes the lease and records what the run will do. Given the same id again, it returns the same run. */
export async function beginRun(
  context: RunContext,
  request: RunRequest,
  {
    id = newId(),
    oneProcess = false,
    validated,
  }: Partial<Pick<Run, 'id' | 'validated'>> & { oneProcess?: boolean } = {},
): Promise<Run> {
  const { pipeline, lake } = context;
  const parameters = resolveParameters(pipeline.parameters, request.parameters);
  const chosen = request.only?.length ? selectTasks(pipeline, request.only) : undefined;
  await acquireLease(lake, pipeline.name, id, oneProcess);
  try {
    const begun = await findRun(lake, { pipeline: pipeline.name, id });
    if (begun) return begun;
    await prepareToWrite(lake, pipeline.name);
    await checkSuppressionList(lake, pipeline.name);
    refuseDroppedDomains(pipeline, await readSuppressions(lake, pipeline.name));
    const base = await currentRelease(lake, pipeline.name);
    if (base && !request.draft) await syncCatalogs(context, base);
    await deleteOldDrafts(lake, pipeline);
    // The tables that --only leaves as they are were made with the last release's parameters.
    const inherited = Object.entries(chosen ? (base?.parameters ?? {}) : {}).filter(
      ([name]) => name in parameters && request.parameters?.[name] === undefined,
    );
    const run: Run = {
      id,
      pipeline: pipeline.name,
      startedAt: new Date().toISOString(),
      status: 'running',
      draft: request.draft || undefined,
      parameters: { ...parameters, ...Object.fromEntries(inherited) },
      base: base?.id,
      tasks: chosen ? await tasksToRun(context, chosen, base) : pipeline.tables.map(({ name }) => name),
      allowShrink: request.allowShrink ?? false,
      validated,
      notes: await notesOnOlderReleases(context),
    };
    await writeRun(lake, run);
    return run;
  } catch (error) {
    await releaseLease(lake, pipeline.name, id);
    throw error;
  }
}
