// Every kind of task has this handler, and a role of its own.
import * as z from 'zod';
import { doctorEvent, examineInWorker } from '../lib/doctor/worker.js';
import { DataError, UsageError } from '../lib/pipeline/errors.js';
import type { RunContext } from '../lib/run/context.js';
import { failRun } from '../lib/run/publish.js';
import { holdSnapshot } from '../lib/run/snapshot.js';
import { suppressErased } from '../lib/run/suppress.js';
import { finishTask, runParts, startTask } from '../lib/run/task.js';
import { batchesOf } from '../lib/stack/batches.js';
import { runIdOf } from '../lib/stack/run-id.js';
import { readDatabaseSecret } from '../lib/stack/secrets.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

const eventSchema = z.discriminatedUnion('step', [
  stateEvent.extend({ step: z.literal('hold') }),
  stateEvent.extend({ step: z.literal('suppress') }),
  stateEvent.extend({ step: z.enum(['start', 'finish']), task: z.string() }),
  stateEvent.extend({ step: z.literal('parts'), task: z.string(), parts: z.array(z.int()) }),
  doctorEvent,
]);

/** Only the PostgreSQL extractor is told of a secret. It is read at each call, since it may have been rotated. */
async function withDatabase(context: RunContext): Promise<RunContext> {
  const secret = process.env[`LAKEHOUSE_DATABASE_${context.pipeline.name.toUpperCase()}`];
  return secret ? { ...context, postgres: await readDatabaseSecret(secret) } : context;
}

async function hold(context: RunContext, run: string): Promise<void> {
  try {
    await holdSnapshot(await withDatabase(context), run);
  } catch (error) {
    // The function that waits for the snapshot watches the run.
    if (error instanceof DataError || error instanceof UsageError) await failRun(context, run, error);
    throw error;
  }
}

export const handler = pipelineHandler(eventSchema, async (event, call) => {
  if (event.step === 'doctor') return examineInWorker(await withDatabase(call.context), event.part);
  const run = runIdOf(event.execution, event.started);
  if (event.step === 'hold') return hold(call.context, run).then(() => ({}));
  if (event.step === 'suppress') return suppressErased(call.context, run).then(() => ({}));
  const context = await withDatabase(call.context);
  if (event.step === 'parts') return runParts(context, run, event.task, event.parts).then(() => ({}));
  const { status, pending } = await (event.step === 'start' ? startTask : finishTask)(context, run, event.task);
  return status === 'pending' ? { status, batches: batchesOf(pending).map((batch) => batch.flat()) } : { status };
});
