import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics } from '@aws-lambda-powertools/metrics';
import type { Context } from 'aws-lambda';
import * as z from 'zod';
import { StillRunning, type Waiting } from '../../lib/engine/waiting.js';
import { awsFault } from '../../lib/lake/aws-fault.js';
import { codeOf, DataError, RetryableError, UsageError } from '../../lib/pipeline/errors.js';
import { name } from '../../lib/pipeline/schema/fields.js';
import type { RunContext } from '../../lib/run/context.js';
import { runContext } from './environment.js';

export const logger = new Logger({ serviceName: process.env.LAKEHOUSE_STACK });

/** What every state sends: see lib/infra/workflow/step.ts. */
export const stateEvent = z.object({ pipeline: name, execution: z.string(), started: z.string() });

export interface Call {
  readonly context: RunContext;
  readonly metrics: Metrics;
  /** When Lambda will end the call, in epoch milliseconds. */
  readonly deadline: number;
}

const loggedFields = z.object({ pipeline: z.string(), execution: z.string(), step: z.string(), task: z.string() });

/** Only messages known to hold no personal value reach the log and the execution's history. */
function reportable(thrown: unknown): Error {
  const ours = thrown instanceof DataError || thrown instanceof UsageError || thrown instanceof RetryableError;
  const known = ours ? thrown : awsFault(thrown);
  const kind = codeOf(thrown) ?? (thrown instanceof Error ? thrown.name : 'error');
  const error = new Error(known?.message ?? `Unexpected ${kind}. Its text could quote data; the log has its place.`);
  error.name = known?.name ?? 'UnexpectedError';
  const frames =
    thrown instanceof Error ? thrown.stack?.split('\n').filter((line) => /^ {4}at .*\d\)?$/.test(line)) : [];
  error.stack = [`${error.name}: ${error.message}`, ...(frames ?? [])].join('\n');
  return error;
}

/** Parses the event, opens its pipeline, and logs how the call ended. Events and results are never logged. */
export function pipelineHandler<Event extends { pipeline: string }, Result>(
  schema: z.ZodType<Event>,
  work: (event: Event, call: Call) => Promise<Result>,
) {
  return async (received: unknown, lambda: Context): Promise<Result | Waiting> => {
    const began = Date.now();
    const fields = { ...loggedFields.partial().safeParse(received).data, requestId: lambda.awsRequestId };
    const metrics = new Metrics({ namespace: 'Lakehouse', serviceName: process.env.LAKEHOUSE_STACK });
    try {
      const parsed = schema.safeParse(received);
      if (!parsed.success) throw new UsageError(`The input is not understood: ${z.prettifyError(parsed.error)}`);
      const { pipeline } = parsed.data;
      const deadline = began + lambda.getRemainingTimeInMillis();
      metrics.addDimension('pipeline', pipeline);
      const result = await work(parsed.data, { context: runContext(pipeline), metrics, deadline }).catch((thrown) =>
        thrown instanceof StillRunning ? thrown.waiting : Promise.reject(thrown),
      );
      logger.info('Done', { ...fields, seconds: (Date.now() - began) / 1000 });
      return result;
    } catch (thrown) {
      const error = reportable(thrown);
      logger[error.name === 'RetryableError' ? 'warn' : 'error']('Failed', { ...fields, error });
      throw error;
    } finally {
      if (metrics.hasStoredMetrics()) metrics.publishStoredMetrics();
    }
  };
}
