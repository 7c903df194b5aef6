import { setTimeout as sleep } from 'node:timers/promises';
import { DescribeExecutionCommand, SFNClient, StartExecutionCommand } from '@aws-sdk/client-sfn';
import * as z from 'zod';
import { awsClientOptions } from '../lake/aws-client.js';
import { newId } from '../lake/control.js';
import { endedTasks, type Run, readRun, readTaskResult } from '../lake/runs.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import type { RunRequest } from '../run/begin.js';
import type { ScheduleOptions } from '../run/scheduler.js';
import { type RunSummary, summariseRun } from '../run/summary.js';
import { causeText } from './cause.js';
import type { DeployedStack } from './index.js';
import { findRunId } from './run-id.js';

export interface StackRunOptions extends RunRequest, ScheduleOptions {
  /** Given the execution's ARN. The execution goes on if this process ends. */
  readonly onStart?: ((execution: string) => void) | undefined;
}

let shared: SFNClient | undefined;

function client(): SFNClient {
  shared ??= new SFNClient(awsClientOptions({ maxAttempts: 8 }));
  return shared;
}

/** The name makes the start idempotent when the SDK sends it again. */
export async function startExecution(stateMachineArn: string, input: object): Promise<string> {
  const start = new StartExecutionCommand({ stateMachineArn, name: newId(), input: JSON.stringify(input) });
  return (await client().send(start)).executionArn ?? '';
}

/** Resolves when the execution has ended, well or not. */
export async function awaitExecution(executionArn: string, meanwhile: () => Promise<void> = async () => {}) {
  for (;;) {
    const described = await client().send(new DescribeExecutionCommand({ executionArn }));
    await meanwhile();
    if (described.status !== 'RUNNING') return described;
    await sleep(1000);
  }
}

const outputSchema = z.object({ afterReleaseError: z.object({ Cause: z.string() }) });

/** Tells of each task as it ends, from the run's own records, and gives what `run --json` prints. */
export async function followRun(
  { lake }: DeployedStack,
  pipeline: string,
  execution: string,
  { onProgress }: ScheduleOptions = {},
): Promise<RunSummary> {
  const told = new Set(['checks']);
  let run: Run | undefined;
  const { status, error, cause, output } = await awaitExecution(execution, async () => {
    const id = run?.id ?? (await findRunId(lake, pipeline, execution));
    run ??= id === undefined ? undefined : await readRun(lake, { pipeline, id });
    if (!run || !onProgress) return;
    for (const task of (await endedTasks(lake, run)).filter((name) => !told.has(name))) {
      const result = await readTaskResult(lake, run, task);
      if (result) onProgress({ task, status: result.status, done: told.size, total: run.tasks.length });
      told.add(task);
    }
  });
  const reason = cause || `The execution ended as ${status}.`;
  if (!run) throw new (error === 'UsageError' ? UsageError : DataError)(reason);
  const summary = await summariseRun(lake, run);
  if (summary.status === 'running') return { ...summary, status: 'failed', error: reason };
  const late = outputSchema.safeParse(JSON.parse(output ?? '{}')).data?.afterReleaseError;
  if (late)
    summary.notes.push({ table: pipeline, message: `a step after the release failed: ${causeText(late.Cause)}` });
  return summary;
}

/** Starts one of the pipeline's two state machines, and follows it to its end. */
export async function runOnStack(
  stack: DeployedStack,
  pipeline: string,
  options: StackRunOptions = {},
): Promise<RunSummary> {
  const { parameters, only, allowShrink, draft, sequential } = options;
  const machine = stack.output('machine', sequential ? 'sequential' : 'split', pipeline);
  const execution = await startExecution(machine, { parameters, only, allowShrink, draft });
  options.onStart?.(execution);
  return followRun(stack, pipeline, execution, options);
}
