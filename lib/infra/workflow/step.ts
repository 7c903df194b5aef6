import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { JsonPath, type RetryProps, TaskInput } from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import type { Construct } from 'constructs';
import { whenKilled, whenThrottled, whenUnavailable, whenWaking } from './retries.js';

export interface StepOptions {
  /** @default - the result is dropped, and the state passes its input on */
  readonly resultPath?: string;
  /** @default - every passing fault */
  readonly retries?: readonly RetryProps[];
}

/** Makes a state that calls a function. Its event is `payload`, with the pipeline's name and what names the run. */
export type Step = (
  name: string,
  target: IFunction,
  payload: Readonly<Record<string, unknown>>,
  options?: StepOptions,
) => LambdaInvoke;

const execution = { execution: JsonPath.executionId, started: JsonPath.executionStartTime };

export function stepsOf(scope: Construct, pipeline: string): Step {
  return (name, target, payload, options = {}) => {
    const state = new LambdaInvoke(scope, name, {
      lambdaFunction: target,
      payload: TaskInput.fromObject({ ...payload, pipeline, ...execution }),
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
      resultPath: options.resultPath ?? JsonPath.DISCARD,
    });
    const { retries = [whenThrottled, whenUnavailable, whenWaking, whenKilled] } = options;
    for (const retry of retries) state.addRetry(retry);
    return state;
  };
}
