import { deleteOldDrafts } from '../lake/cleanup.js';
import { newId } from '../lake/control.js';
import { acquireLease, releaseLease } from '../lake/lease.js';
import { isWhole } from '../lake/manifest.js';
import { currentRelease, type Release } from '../lake/releases.js';
import { findRun, type Run, writeRun } from '../lake/runs.js';
import { selectTasks } from '../pipeline/graph.js';
import { resolveParameters } from '../pipeline/parameters.js';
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
 * The chosen tasks; those of their inputs that the last release cannot supply; and, when there is a release, the tables
 * made from them, since gold must never be published beside a silver that it was not made from.
 */
async function widen(
  { pipeline, lake }: RunContext,
  chosen: Set<string>,
  base: Release | undefined,
): Promise<string[]> {
  for (let size = -1; size !== chosen.size; ) {
    size = chosen.size;
    for (const { name, inputs } of pipeline.tables) {
      if (base && inputs.some((input) => chosen.has(input))) chosen.add(name);
      for (const input of chosen.has(name) ? inputs.filter((each) => !chosen.has(each)) : []) {
        const released = base?.tables[input];
        if (!released || !(await isWhole({ lake, layer: released.layer }, released))) chosen.add(input);
      }
    }
  }
  return pipeline.tables.map(({ name }) => name).filter((name) => chosen.has(name));
}

/** Takes the lease and records what the run will do. Given the same id again, it returns the same run. */
export async function beginRun(
  context: RunContext,
  request: RunRequest,
  { id = newId(), oneProcess = false }: { id?: string; oneProcess?: boolean } = {},
): Promise<Run> {
  const { pipeline, lake } = context;
  const parameters = resolveParameters(pipeline.parameters, request.parameters);
  const chosen = request.only?.length ? selectTasks(pipeline, request.only) : undefined;
  await acquireLease(lake, pipeline.name, id, oneProcess);
  try {
    const begun = await findRun(lake, { pipeline: pipeline.name, id });
    if (begun) return begun;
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
      tasks: chosen ? await widen(context, chosen, base) : pipeline.tables.map(({ name }) => name),
      allowShrink: request.allowShrink ?? false,
    };
    await writeRun(lake, run);
    return run;
  } catch (error) {
    await releaseLease(lake, pipeline.name, id);
    throw error;
  }
}
