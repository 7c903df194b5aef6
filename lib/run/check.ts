import pLimit from 'p-limit';
import { hidingValues } from '../engine/errors.js';
import { StillRunning } from '../engine/waiting.js';
import { checkTable } from '../gold/checks.js';
import type { Manifest } from '../lake/manifest.js';
import { type Run, writeTaskResult } from '../lake/runs.js';
import { DataError } from '../pipeline/errors.js';
import { rejectsAdvice } from '../pipeline/load/locate.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { type RunContext, releasedTables, resumeRun, versionsOf } from './context.js';

/** What the run would publish. Undefined when `--only` leaves a table that no release has either. */
export async function candidateTables(
  { lake, pipeline }: RunContext,
  run: Run,
): Promise<Record<string, Manifest> | undefined> {
  const released = await releasedTables(lake, run);
  const names = pipeline.tables.map(({ name }) => name);
  if (!names.every((name) => run.tasks.includes(name) || released[name])) return undefined;
  return Object.fromEntries((await versionsOf(lake, run, names)).map((manifest) => [manifest.name, manifest]));
}

/** Runs every model's checks, records them as the task `checks`, and throws when one fails. */
export async function checkRun(context: RunContext, runId: string): Promise<void> {
  const startedAt = new Date();
  const run = await resumeRun(context, runId);
  const versions = await candidateTables(context, run);
  if (!versions) return;
  // The other tables' checks go on while Athena works on one.
  const answers = await pLimit(2).map(tablesIn(context.pipeline, 'gold'), (table) =>
    hidingValues(`The checks of ${table.name}`, () => checkTable({ ...context, run }, table, versions)).catch(
      (error) => (error instanceof StillRunning ? error : Promise.reject(error)),
    ),
  );
  const outcomes = answers.map((answer) => {
    if (answer instanceof StillRunning) throw answer;
    return answer;
  });
  const checks = outcomes.flatMap((outcome) => outcome.results);
  const failed = checks.filter(({ status }) => status === 'failed');
  const error = [
    ...failed.map(
      ({ table, name, description, failing, rows }) =>
        `${table} fails its check ${name} (${description}): ${failing} of ${rows} rows.`,
    ),
    ...new Set(failed.map(({ table }) => rejectsAdvice(context.pipeline, table))),
  ].join('\n');
  await writeTaskResult(context.lake, run, {
    name: 'checks',
    status: error ? 'failed' : outcomes.every((outcome) => outcome.reused) ? 'reused' : 'built',
    startedAt: startedAt.toISOString(),
    seconds: (Date.now() - startedAt.getTime()) / 1000,
    error: error || undefined,
    checks,
    cached: outcomes.map((outcome) => outcome.cached),
  });
  if (error) throw new DataError(error);
}
