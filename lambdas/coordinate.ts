import { setTimeout as sleep } from 'node:timers/promises';
import { MetricUnit } from '@aws-lambda-powertools/metrics';
import * as z from 'zod';
import { stopQueries } from '../lib/engine/athena/journal.js';
import { type Waiting, waitingSince } from '../lib/engine/waiting.js';
import { findRun } from '../lib/lake/runs.js';
import { tablesIn } from '../lib/pipeline/pipeline.js';
import { beginRun } from '../lib/run/begin.js';
import { checkRun } from '../lib/run/check.js';
import type { RunContext } from '../lib/run/context.js';
import { failRun, publishRun } from '../lib/run/publish.js';
import { snapshotIsHeld } from '../lib/run/snapshot.js';
import { summariseRun } from '../lib/run/summary.js';
import { causeText } from '../lib/stack/cause.js';
import { findRunId, runIdOf } from '../lib/stack/run-id.js';
import { athenaUntil, withAthena } from './runtime/environment.js';
import { type Call, logger, pipelineHandler, stateEvent } from './runtime/handler.js';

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
  stateEvent.extend({ step: z.enum(['await-snapshot', 'check', 'publish', 'late-failure']) }),
  failureSchema,
]);

/** Soon leaves the waiting to the state machine, in case the holder needs this function's concurrency slot. */
async function awaitSnapshot({ context, deadline }: Call, run: string): Promise<Partial<Waiting>> {
  const began = Date.now();
  for (const limit = began + Math.min(30_000, (deadline - began) / 2); Date.now() < limit; await sleep(300)) {
    if (await snapshotIsHeld(context, run)) return {};
  }
  return waitingSince(began);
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
  // A query that cannot be stopped ends by itself, and must not hide the cause of the failure.
  await stopQueries(athenaUntil(), context.lake, { pipeline, id }).catch(() => logger.warn('A query was not stopped'));
  // The first failure is the cause: the tasks that run beside it fail next, because the lease is gone.
  const recorded = (await findRun(context.lake, { pipeline, id }))?.error;
  return { message: (recorded ?? message).slice(0, 30_000) };
}

export const handler = pipelineHandler(eventSchema, async (event, call) => {
  const { context } = call;
  if (event.step === 'fail') return fail(context, event);
  if (event.step === 'late-failure') {
    call.metrics.addMetric('FailuresAfterRelease', MetricUnit.Count, 1);
    return {};
  }
  const id = runIdOf(event.execution, event.started);
  if (event.step === 'publish') return publish(call, id);
  if (event.step === 'await-snapshot') return awaitSnapshot(call, id);
  if (event.step === 'begin') await beginRun(context, event.request, { id });
  else await checkRun(withAthena(context, id, call.deadline), id);
  return { run: id };
});
