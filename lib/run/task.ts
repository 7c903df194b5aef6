// A task plans its parts, builds those that no earlier run has built, and combines them into a version of its table.
// On this machine that is one call. On AWS it is three steps, so that the parts can be spread over several Lambdas.
import pLimit from 'p-limit';
import * as z from 'zod';
import type { Build, Builder, PlannedPart } from '../engine/build.js';
import { hidingValues } from '../engine/errors.js';
import { readControl, writeControl } from '../lake/control.js';
import { findVersion, type Manifest, type Part, partSchema, saveManifest } from '../lake/manifest.js';
import { runFolder, type TaskResult, writeTaskResult } from '../lake/runs.js';
import { DataError, messageOf, UsageError } from '../pipeline/errors.js';
import { onAthena, type Table } from '../pipeline/pipeline.js';
import { limitProblem } from '../silver/limits.js';
import { builderBatch, inBatches, lambdaBatch } from './batches.js';
import { builderOf, buildOf } from './builders.js';
import { type RunContext, resumeRun } from './context.js';

export interface TaskProgress {
  /** `skipped`: `--only` left the task out, or the run has failed elsewhere. */
  readonly status: 'built' | 'reused' | 'skipped' | 'pending';
  /** The numbers of the parts to give to `runParts`, a batch at a time, before `finishTask`. */
  readonly pending: number[][];
}

const skipped: TaskProgress = { status: 'skipped', pending: [] };

/** Runs a piece of a task when its turn comes. Once the run has failed, it gives undefined without running it. */
export type InTurn = <T>(work: () => Promise<T>) => Promise<T | undefined>;

const planSchema = z.object({
  startedAt: z.string(),
  parts: z.array(z.object({ name: z.string(), fingerprint: z.string(), bytes: z.number().optional() })),
});

interface Step {
  readonly table: Table;
  readonly build: Build;
  readonly builder: Builder;
  /** The task's result so far. */
  readonly result: { startedAt: string; manifest?: Manifest };
}

/** A planned part, with its number in the plan, and what was made of it if it is built. */
interface PartState extends PlannedPart {
  readonly index: number;
  built: Part | undefined;
}

const planKey = ({ build, table }: Step): string => `${runFolder(build.run)}plans/${table.name}.json`;

async function readPlan(step: Step): Promise<PlannedPart[]> {
  const plan = await readControl(step.build.lake.control, planKey(step), planSchema);
  if (!plan) throw new DataError(`${step.table.name} was not started.`);
  step.result.startedAt = plan.startedAt;
  return plan.parts;
}

const findParts = ({ build }: Step, planned: readonly PlannedPart[]): Promise<PartState[]> =>
  pLimit(16).map(planned, async (part, index) => ({
    ...part,
    index,
    built: await findVersion(build.place, part.fingerprint, partSchema),
  }));

const pendingOf = (parts: readonly PartState[]): PartState[] => parts.filter(({ built }) => !built);

/** A part is saved as soon as it is built, so that a run that fails later need not build it again. */
async function buildBatch({ build, builder }: Step, batch: readonly PartState[]): Promise<void> {
  const save = async (state: PartState, part: Part | undefined): Promise<void> => {
    if (part) await saveManifest(build.place, state.fingerprint, part);
    state.built = part;
  };
  if (batch.length > 1 && builder.buildParts) {
    const parts = await builder.buildParts(batch);
    await pLimit(16).map(batch, (state, position) => save(state, parts[position]));
  } else {
    for (const state of batch) await save(state, await builder.buildPart(state));
  }
}

async function buildPending(step: Step, parts: readonly PartState[]): Promise<void> {
  for (const batch of inBatches(pendingOf(parts), builderBatch)) await buildBatch(step, batch);
}

/** Makes the table of its parts, and judges it. */
async function conclude(step: Step, states: readonly PartState[]): Promise<TaskProgress> {
  const { table, build, builder, result } = step;
  const parts = states.flatMap(({ built }) => built ?? []);
  if (parts.length < states.length)
    throw new DataError(`${table.name}: ${states.length - parts.length} of its parts were not built.`);
  const manifest = await builder.combine(parts);
  result.manifest = manifest;
  const { read, written, duplicates, rejected, filtered } = manifest.counts;
  if (read !== written + duplicates + rejected + filtered) {
    throw new DataError(`${table.name} does not account for its rows: ${JSON.stringify(manifest.counts)}.`);
  }
  // A reused version is judged again too: the limits and the last release may have changed.
  if (table.layer === 'silver') {
    const problem = limitProblem(table, manifest, build.run.allowShrink ? undefined : await build.released());
    if (problem) throw new DataError(problem);
  }
  return { status: [manifest, ...parts].some((each) => each.run === build.run.id) ? 'built' : 'reused', pending: [] };
}

/** Ends the task if it has at most one part to build. Otherwise it returns the parts, for the caller to spread. */
async function begin(step: Step): Promise<TaskProgress | PartState[]> {
  const parts = await findParts(step, await step.builder.plan());
  if (pendingOf(parts).length > 1) return parts;
  await buildPending(step, parts);
  return conclude(step, parts);
}

/** Every part may ask for the last release, whose size grows with the number of parts. */
function readingReleaseOnce(build: Build): Build {
  let released: Promise<Manifest | undefined> | undefined;
  return {
    ...build,
    released() {
      released ??= build.released();
      return released;
    },
  };
}

/** Runs a step, and records the task's result when the step ends it, well or badly. */
async function inStep(
  context: RunContext,
  runId: string,
  name: string,
  work: (step: Step) => Promise<TaskProgress>,
): Promise<TaskProgress> {
  const result: Step['result'] = { startedAt: new Date().toISOString() };
  const run = await resumeRun(context, runId);
  const table = context.pipeline.tables.find((each) => each.name === name);
  if (!table) throw new UsageError(`${context.pipeline.name} has no task ${name}.`);
  if (!run.tasks.includes(name)) return skipped;
  const record = (status: TaskResult['status'], error?: string): Promise<void> =>
    writeTaskResult(context.lake, run, {
      name,
      status,
      error,
      seconds: (Date.now() - Date.parse(result.startedAt)) / 1000,
      ...result,
    });
  try {
    const progress = await hidingValues(table.layer === 'bronze' ? name : `${name} (${table.file})`, async () => {
      const build = readingReleaseOnce(await buildOf(context, run, table));
      return work({ table, build, builder: await builderOf(context, build, table), result });
    });
    if (progress.status === 'built' || progress.status === 'reused') await record(progress.status);
    return progress;
  } catch (error) {
    // Any other fault may pass, and the task has not ended while its scheduler may try it again.
    if (error instanceof DataError || error instanceof UsageError) await record('failed', messageOf(error));
    throw error;
  }
}

/** Does the whole task in this process. Its time counts from its first turn. */
export function runTask(context: RunContext, runId: string, name: string, inTurn: InTurn): Promise<TaskProgress> {
  return inStep(context, runId, name, async (step) => {
    const parts = await inTurn(() => {
      step.result.startedAt = new Date().toISOString();
      return begin(step);
    });
    if (!Array.isArray(parts)) return parts ?? skipped;
    const batches = inBatches(pendingOf(parts), builderBatch).map((batch) => inTurn(() => buildBatch(step, batch)));
    // The other batches are waited for, so that nothing writes to the lake after the task has failed.
    for (const ended of await Promise.allSettled(batches)) if (ended.status === 'rejected') throw ended.reason;
    return (await inTurn(() => conclude(step, parts))) ?? skipped;
  });
}

/**
 * Does the whole task, unless it has several parts to build: those are returned in batches, one for each Lambda. A table
 * that says `engine: athena` is always left to `finishTask`, the step that can be called until Athena is done.
 */
export function startTask(context: RunContext, runId: string, name: string): Promise<TaskProgress> {
  return inStep(context, runId, name, async (step) => {
    const parts = onAthena(step.table) ? await findParts(step, await step.builder.plan()) : await begin(step);
    if (!Array.isArray(parts)) return parts;
    const planned = parts.map(({ name, fingerprint, bytes }) => ({ name, fingerprint, bytes }));
    await writeControl(context.lake.control, planKey(step), { startedAt: step.result.startedAt, parts: planned });
    const pending = inBatches(pendingOf(parts), lambdaBatch).map((batch) => batch.map(({ index }) => index));
    return { status: 'pending', pending };
  });
}

export async function runParts(context: RunContext, runId: string, name: string, numbers: number[]): Promise<void> {
  await inStep(context, runId, name, async (step) => {
    const plan = await readPlan(step);
    const planned = numbers.flatMap((index) => plan[index] ?? []);
    if (planned.length < numbers.length) throw new UsageError(`${name} has only ${plan.length} parts.`);
    await buildPending(step, await findParts(step, planned));
    return { status: 'pending', pending: [] };
  });
}

export function finishTask(context: RunContext, runId: string, name: string): Promise<TaskProgress> {
  return inStep(context, runId, name, async (step) => conclude(step, await findParts(step, await readPlan(step))));
}
