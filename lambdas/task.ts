// Every kind of task has this handler, and a role of its own.
import * as z from 'zod';
import { doctorEvent, examineInWorker } from '../lib/doctor/worker.js';
import type { RunContext } from '../lib/run/context.js';
import { defaultSnapshotMinutes, takeTurn } from '../lib/run/relay.js';
import { suppressErased } from '../lib/run/suppress.js';
import { finishTask, runParts, startTask } from '../lib/run/task.js';
import { batchesOf } from '../lib/stack/batches.js';
import { runIdOf } from '../lib/stack/run-id.js';
import { sourceDatabase, withAthena } from './runtime/environment.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

const eventSchema = z.discriminatedUnion('step', [
  stateEvent.extend({
    step: z.literal('hold'),
    limitMinutes: z.number().default(defaultSnapshotMinutes),
    standby: z.boolean().optional(),
  }),
  stateEvent.extend({ step: z.literal('suppress') }),
  stateEvent.extend({ step: z.enum(['start', 'finish']), task: z.string() }),
  stateEvent.extend({ step: z.literal('parts'), task: z.string(), parts: z.array(z.int()) }),
  doctorEvent,
]);

async function withDatabase(context: RunContext): Promise<RunContext> {
  return { ...context, postgres: await sourceDatabase(context.pipeline.name) };
}

export const handler = pipelineHandler(eventSchema, async (event, call) => {
  if (event.step === 'doctor') return examineInWorker(await withDatabase(call.context), event.part);
  const run = runIdOf(event.execution, event.started);
  if (event.step === 'suppress') return suppressErased(call.context, run).then(() => ({}));
  const context = withAthena(await withDatabase(call.context), run, call.deadline);
  if (event.step === 'hold') return (await takeTurn(context, run, { ...event, deadline: call.deadline })) ?? {};
  if (event.step === 'parts') return runParts(context, run, event.task, event.parts).then(() => ({}));
  const { status, pending } = await (event.step === 'start' ? startTask : finishTask)(context, run, event.task);
  return status === 'pending' ? { status, batches: batchesOf(pending).map((batch) => batch.flat()) } : { status };
});
