// A run's record, and its tasks' results: how steps in different processes find each other's work.
import * as z from 'zod';
import { DataError } from '../pipeline/errors.js';
import { checkResultSchema } from './check-result.js';
import { readControl, readDisposable, writeControl } from './control.js';
import type { Lake } from './lake.js';
import { manifestSchema } from './manifest.js';

const runSchema = z.object({
  id: z.string(),
  pipeline: z.string(),
  kind: z.enum(['run', 'erasure', 'new-key']).optional(),
  startedAt: z.string(),
  endedAt: z.string().optional(),
  /**
   * `draft`: it passed its checks, and was asked not to publish. `partial`: `--only` left tables unbuilt, so there was
   * nothing to publish. A killed run stays `running`.
   */
  status: z.enum(['running', 'published', 'draft', 'partial', 'failed']),
  /** It builds and checks, and publishes nothing. */
  draft: z.boolean().optional(),
  error: z.string().optional(),
  parameters: z.record(z.string(), z.string()),
  /** The release that was current when it began. */
  base: z.string().optional(),
  /** Versions that stand in for the base release's, while the key is replaced. */
  replaced: z.record(z.string(), manifestSchema).optional(),
  /** The tasks that it runs. Other tables come from the base release. */
  tasks: z.array(z.string()),
  allowShrink: z.boolean(),
  /** The fingerprint of its definition, if validation found nothing in it. */
  validated: z.string().optional(),
  /** What it noticed as it began, such as a damaged old release. */
  notes: z.array(z.object({ table: z.string(), message: z.string() })).optional(),
});
export type Run = z.infer<typeof runSchema>;

const taskResultSchema = z.object({
  name: z.string(),
  status: z.enum(['built', 'reused', 'failed']),
  startedAt: z.string(),
  seconds: z.number(),
  error: z.string().optional(),
  manifest: manifestSchema.optional(),
  checks: z.array(checkResultSchema).optional(),
  /** Control files that spare a later run this work. */
  cached: z.array(z.string()).optional(),
});
export type TaskResult = z.infer<typeof taskResultSchema>;

export type RunName = Pick<Run, 'pipeline' | 'id'>;

export const runFolder = ({ pipeline, id }: RunName): string => `${pipeline}/runs/${id}/`;

/** Names the run that began last. Ids cannot tell, since a clock can go back. */
const lastRunKey = (pipeline: string): string => `${pipeline}/runs/last.json`;

/** A run that is recorded as `running` becomes the pipeline's last run, so call it under the lease. */
export async function writeRun(lake: Lake, run: Run): Promise<void> {
  if (run.status === 'running') await writeControl(lake.control, lastRunKey(run.pipeline), { run: run.id });
  await writeControl(lake.control, `${runFolder(run)}run.json`, run);
}

export function findRun(lake: Lake, name: RunName): Promise<Run | undefined> {
  return readControl(lake.control, `${runFolder(name)}run.json`, runSchema);
}

/** As `findRun`, for a past run: a record that is damaged counts as absent. */
export function findPastRun(lake: Lake, name: RunName): Promise<Run | undefined> {
  return readDisposable(lake.control, `${runFolder(name)}run.json`, runSchema);
}

export async function readRun(lake: Lake, name: RunName): Promise<Run> {
  const run = await findRun(lake, name);
  if (!run) throw new DataError(`${name.pipeline} has no record of the run ${name.id}.`);
  return run;
}

/** Newest first, by the clock that gave them their ids. */
export async function runIds(lake: Lake, pipeline: string): Promise<string[]> {
  return (await lake.control.folders(`${pipeline}/runs/`)).sort().reverse();
}

/** The run that began last, whatever became of it. */
export async function lastRun(lake: Lake, pipeline: string): Promise<Run | undefined> {
  const recorded = await readDisposable(lake.control, lastRunKey(pipeline), z.object({ run: z.string() }));
  // Format 1 did not record it.
  const id = recorded?.run ?? (await runIds(lake, pipeline))[0];
  return id === undefined ? undefined : findPastRun(lake, { pipeline, id });
}

export function writeTaskResult(lake: Lake, run: RunName, result: TaskResult): Promise<void> {
  return writeControl(lake.control, `${runFolder(run)}tasks/${result.name}.json`, result);
}

export function readTaskResult(lake: Lake, run: RunName, task: string): Promise<TaskResult | undefined> {
  return readControl(lake.control, `${runFolder(run)}tasks/${task}.json`, taskResultSchema);
}

export async function endedTasks(lake: Lake, run: RunName): Promise<string[]> {
  const stored = await lake.control.list(`${runFolder(run)}tasks/`);
  return stored.flatMap(({ key }) => /\/(\w+)\.json$/.exec(key)?.[1] ?? []);
}

export async function readTaskResults(lake: Lake, run: RunName): Promise<TaskResult[]> {
  const results = await Promise.all((await endedTasks(lake, run)).map((task) => readTaskResult(lake, run, task)));
  return results.filter((result) => result !== undefined);
}
