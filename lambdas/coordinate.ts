import { setTimeout as sleep } from 'node:timers/promises';
import { MetricUnit } from '@aws-lambda-powertools/metrics';
import * as z from 'zod';
import { findRun } from '../lib/lake/runs.js';
import { RetryableError } from '../lib/pipeline/errors.js';
import { tablesIn } from '../lib/pipeline/pipeline.js';
import { beginRun } from '../lib/run/begin.js';
import { checkRun } from '../lib/run/check.js';
import type { RunContext } from '../lib/run/context.js';
import { failRun, publishRun } from '../lib/run/publish.js';
import { snapshotIsHeld } from '../lib/run/snapshot.js';
import { summariseRun } from '../lib/run/summary.js';
import { causeText } from '../lib/stack/cause.js';
import { findRunId, runIdOf } from '../lib/stack/run-id.js';
import { type Call, pipelineHandler, stateEvent } from './runtime/handler.js';

const requestSchema = z.strictObject({
  parameters: z.record(z.string(), z.union([z.string(), z.number()]).transform(String)).optional(),
  only: z.array(z.string()).optional(),
  allowShrink: z.boolean().optional(),
  draft: z.boolean().optional(),
  // The console puts one in every new execution.
  Comment: z.string().optional(),
});

const failureSchema = stateEvent.extend({
  step: z.literal('fail'),
  // EventBridge, which tells of a stopped execution, gives none.
  started: z.string().optional(),
  error: z.object({ Error: z.string().nullish(), Cause: z.string().nullish() }),
});

const eventSchema = z.discriminatedUnion('step', [
  stateEvent.extend({ step: z.literal('begin'), request: requestSchema }),
  stateEvent.extend({ step: z.enum(['await-snapshot', 'check', 'publish']) }),
  failureSchema,
]);

/** Gives up after a while and is retried, in case the function that holds the snapshot is waiting for this one's concurrency slot. */
async function awaitSnapshot(context: RunContext, run: string): Promise<void> {
  for (const limit = Date.now() + 30_000; Date.now() < limit; await sleep(300)) {
    if (await snapshotIsHeld(context, run)) return;
  }
  throw new RetryableError("The run's database snapshot is not exported yet.");
}

async function publish({ context, metrics }: Call, id: string) {
  const run = await publishRun(context, id);
  const { status, release, tables } = await summariseRun(context.lake, run);
  if (run.draft) return { status, run: id, release };
  if (release) metrics.addMetric('Releases', MetricUnit.Count, 1);
  const counts = tablesIn(context.pipeline, 'silver').flatMap(({ name }) => tables[name] ?? []);
  const total = (field: 'read' | 'rejected') => counts.reduce((sum, each) => sum + each[field], 0);
  metrics.addMetric('RowsRead', MetricUnit.Count, total('read'));
  metrics.addMetric('RowsRejected', MetricUnit.Count, total('rejected'));
  return { status, run: id, release };
}

async function fail(context: RunContext, { pipeline, execution, started, error }: z.infer<typeof failureSchema>) {
  const cause = error.Cause || (error.Error ?? 'The run failed.');
  const task = context.pipeline.tables.find(({ name }) => cause.startsWith(`${name}: `))?.name;
  const text = causeText(cause);
  const message = task && !text.startsWith(task) ? `${task}: ${text}` : text;
  const id = started ? runIdOf(execution, started) : await findRunId(context.lake, pipeline, execution);
  if (id === undefined) return { message };
  await failRun(context, id, { task, message });
  // The first failure is the cause: the tasks that run beside it fail next, because the lease is gone.
  const recorded = (await findRun(context.lake, { pipeline, id }))?.error;
  return { message: (recorded ?? message).slice(0, 30_000) };
}

export const handler = pipelineHandler(eventSchema, async (event, call) => {
  const { context } = call;
  if (event.step === 'fail') return fail(context, event);
  const id = runIdOf(event.execution, event.started);
  if (event.step === 'publish') return publish(call, id);
  if (event.step === 'begin') await beginRun(context, event.request, { id });
  else await (event.step === 'check' ? checkRun : awaitSnapshot)(context, id);
  return { run: id };
});
