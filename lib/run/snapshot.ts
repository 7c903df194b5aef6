import { readSnapshot } from '../bronze/postgres/snapshot-record.js';
import type { Run } from '../lake/runs.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { PostgresSource } from '../pipeline/source.js';
import { type RunContext, resumeRun } from './context.js';

export function postgresTasks(pipeline: Pipeline, run: Run): { name: string; source: PostgresSource }[] {
  return tablesIn(pipeline, 'bronze').flatMap(({ name, source }) =>
    source.kind === 'postgres' && run.tasks.includes(name) ? [{ name, source }] : [],
  );
}

/** Holds the snapshot that the run's PostgreSQL tasks share, while `extract` runs them in this process. */
export async function holdSnapshot(context: RunContext, runId: string, extract: () => Promise<void>): Promise<void> {
  const { lake, pipeline, postgres } = context;
  const run = await resumeRun(context, runId);
  // The driver takes a while to load, and many commands and pipelines have no use for it.
  const { holdOpen } = await import('../bronze/postgres/holder.js');
  const sources = postgresTasks(pipeline, run).map(({ source }) => source);
  await holdOpen(postgres, { lake, run, sources }, () => extract().then(() => undefined));
}

/** Whether the run's PostgreSQL tasks can start. Throws when the run has lost its lease. */
export async function snapshotIsHeld(context: RunContext, runId: string): Promise<boolean> {
  const { lake, pipeline } = context;
  const run = await resumeRun(context, runId);
  return postgresTasks(pipeline, run).length === 0 || (await readSnapshot({ lake, run })) !== undefined;
}
