import { keepHistories } from '../gold/history/index.js';
import { cleanUp } from '../lake/cleanup.js';
import { keepLease, releaseLease } from '../lake/lease.js';
import { commitRelease, type Release, readRelease, releaseIds } from '../lake/releases.js';
import { findRun, type Run, readRun, readTaskResult, writeRun, writeTaskResult } from '../lake/runs.js';
import { DataError } from '../pipeline/errors.js';
import { candidateTables } from './check.js';
import { type RunContext, releasedTables } from './context.js';
import { releasedDefinition } from './definition.js';
import { syncDeltaLogs } from './delta.js';
import { syncViewsFile } from './views-file.js';

/** Points Glue, the Delta logs and the DuckDB file at a committed release. A later call finishes an interrupted one. */
export async function syncCatalogs({ catalog, lake, pipeline }: RunContext, release: Release): Promise<void> {
  await catalog?.publish(release);
  await syncDeltaLogs(lake, release.pipeline);
  await syncViewsFile(lake, pipeline);
}

/** The release that a run would publish, or undefined when `--only` left tables unbuilt. Throws if it may not be published. */
async function checkedRelease(context: RunContext, run: Run): Promise<Release | undefined> {
  const { lake, pipeline } = context;
  const tables = await candidateTables(context, run);
  if (!tables) return undefined;
  const checked = await readTaskResult(lake, run, 'checks');
  if (!checked?.checks || checked.status === 'failed')
    throw new DataError(`The run ${run.id} has not passed its checks.`);
  if (!run.allowShrink) keepHistories(await releasedTables(lake, run), tables);
  return {
    id: run.id,
    pipeline: pipeline.name,
    createdAt: new Date().toISOString(),
    kind: run.kind ?? 'run',
    parent: run.base,
    run: run.id,
    parameters: run.parameters,
    definition: await releasedDefinition(context, run),
    tables,
    checks: checked.checks,
  };
}

export async function commitRun(context: RunContext, run: Run): Promise<Release | undefined> {
  const { lake, pipeline } = context;
  if ((await releaseIds(lake, pipeline.name)).includes(run.id)) return readRelease(lake, pipeline.name, run.id);
  const release = await checkedRelease(context, run);
  if (!release) return undefined;
  await context.catalog?.prepare(release);
  await keepLease(lake, pipeline.name, run.id);
  await commitRelease(lake, release, pipeline.keepReleases);
  return release;
}

async function finish(context: RunContext, run: Run): Promise<Run['status']> {
  if (run.draft) return (await checkedRelease(context, run)) ? 'draft' : 'partial';
  const release = await commitRun(context, run);
  if (!release) return 'partial';
  await syncCatalogs(context, release);
  await cleanUp(context.lake, run.pipeline);
  return 'published';
}

/**
 * Commits the release, whose id is the run's, updates the catalogs, cleans up and frees the lease. For a draft it only
 * frees the lease. It can be tried again.
 */
export async function publishRun(context: RunContext, runId: string): Promise<Run> {
  const { lake, pipeline } = context;
  let run = await readRun(lake, { pipeline: pipeline.name, id: runId });
  if (run.status === 'running' || run.status === 'failed') {
    await keepLease(lake, pipeline.name, runId);
    run = { ...run, status: await finish(context, run), endedAt: new Date().toISOString() };
    await writeRun(lake, run);
  }
  await releaseLease(lake, pipeline.name, runId);
  return run;
}

/** Records why a run failed, and frees its lease. */
export async function failRun(
  context: RunContext,
  runId: string,
  { task, message }: { task?: string; message: string },
): Promise<void> {
  const { lake, pipeline } = context;
  try {
    const run = await findRun(lake, { pipeline: pipeline.name, id: runId });
    if (run?.status !== 'running') return;
    const now = new Date().toISOString();
    if (task && !(await readTaskResult(lake, run, task))) {
      await writeTaskResult(lake, run, { name: task, status: 'failed', startedAt: now, seconds: 0, error: message });
    }
    await writeRun(lake, { ...run, status: 'failed', error: message, endedAt: now });
  } finally {
    await releaseLease(lake, pipeline.name, runId);
  }
}
