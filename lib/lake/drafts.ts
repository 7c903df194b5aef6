// A draft is what the last run built and did not publish, because it was asked not to or because it failed.
import type { Pipeline } from '../pipeline/pipeline.js';
import type { Lake } from './lake.js';
import type { Manifest } from './manifest.js';
import { type CheckResult, readRelease, releaseIds } from './releases.js';
import { lastRun, type Run, readTaskResults } from './runs.js';

export interface Draft {
  readonly run: Run;
  /** The tables that the run built or reused, and the current release's for those that `--only` left out. */
  readonly tables: Record<string, Manifest>;
  /** The tables that the run should have built and did not. They are not in `tables`. */
  readonly unbuilt: string[];
  /** Empty when the run stopped before its checks. */
  readonly checks: CheckResult[];
}

/** The last run, unless it was published, or a rollback, an erasure or a new key has come after it. */
export async function unpublishedRun(lake: Lake, pipeline: string): Promise<Run | undefined> {
  const run = await lastRun(lake, pipeline);
  const [current] = await releaseIds(lake, pipeline);
  return run && (run.kind ?? 'run') === 'run' && run.status !== 'published' && run.base === current ? run : undefined;
}

/** The last draft, or what the last run built before it failed. Undefined when the current release is newer. */
export async function lastDraft(lake: Lake, pipeline: Pick<Pipeline, 'name' | 'tables'>): Promise<Draft | undefined> {
  const run = await unpublishedRun(lake, pipeline.name);
  if (!run) return undefined;
  const released = run.base === undefined ? {} : (await readRelease(lake, pipeline.name, run.base)).tables;
  const leftOut = pipeline.tables.flatMap(({ name }) => (run.tasks.includes(name) ? [] : (released[name] ?? [])));
  const results = await readTaskResults(lake, run);
  const built = results.flatMap(({ manifest }) => manifest ?? []);
  const tables = Object.fromEntries([...leftOut, ...built].map((manifest) => [manifest.name, manifest]));
  return {
    run,
    tables,
    unbuilt: run.tasks.filter((name) => !tables[name]),
    checks: results.flatMap(({ checks }) => checks ?? []),
  };
}
