import { whileRenewing } from '../lake/lease.js';
import type { Run } from '../lake/runs.js';
import { DataError, diskFullMessage, messageOf, RetryableError, SnapshotLostError } from '../pipeline/errors.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { needsKey } from '../silver/index.js';
import { checkLakeKey } from '../subject/key-check.js';
import { beginRun, type RunRequest } from './begin.js';
import { checkRun } from './check.js';
import type { RunContext } from './context.js';
import { failRun, publishRun } from './publish.js';
import { type Failure, type ScheduleOptions, schedule } from './scheduler.js';
import { type RunSummary, summariseRun } from './summary.js';

export type RunOptions = RunRequest & ScheduleOptions;

async function buildAndPublish(context: RunContext, run: Run, options: ScheduleOptions): Promise<Failure | undefined> {
  const { pipeline, key } = context;
  try {
    // A wrong key is known at once, not after the extraction.
    if (key && tablesIn(pipeline, 'silver').some(needsKey)) await checkLakeKey(context, await key(), run.id);
    const failure = await schedule(context, run, options);
    if (failure) return failure;
    await checkRun(context, run.id);
    await publishRun(context, run.id);
    return undefined;
  } catch (error) {
    return { error };
  }
}

/** A run that gave way to a change of the source's schema is started again, up to this many runs in all. */
const attempts = 3;

/** Runs and publishes in this process. A fault of the data or of a source gives the status `failed`; others throw. */
export async function runLocally(
  context: RunContext,
  options: RunOptions = {},
  validated?: Run['validated'],
): Promise<RunSummary> {
  const { pipeline, lake } = context;
  for (let attempt = 1; ; attempt += 1) {
    const run = await beginRun(context, options, { oneProcess: true, validated });
    const failure = await whileRenewing(lake, pipeline.name, run.id, () => buildAndPublish(context, run, options));
    if (!failure) return summariseRun(lake, run);
    const { task, error } = failure;
    await failRun(context, run.id, { task, message: messageOf(error) }).catch((unrecorded) => {
      // With no room to record the failure, it is still the failure that the user must see.
      throw diskFullMessage(unrecorded) ? new DataError(messageOf(error)) : unrecorded;
    });
    if (error instanceof SnapshotLostError && attempt < attempts) continue;
    if (error instanceof DataError || error instanceof RetryableError || diskFullMessage(error))
      return summariseRun(lake, run);
    throw error;
  }
}
