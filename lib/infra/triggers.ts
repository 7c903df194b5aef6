import { Duration, TimeZone } from 'aws-cdk-lib';
import { EventField, Rule, RuleTargetInput } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Schedule, ScheduleExpression, ScheduleTargetInput } from 'aws-cdk-lib/aws-scheduler';
import { StepFunctionsStartExecution } from 'aws-cdk-lib/aws-scheduler-targets';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import type { Timing } from './schedule.js';

export function scheduleRuns(scope: Construct, { expression, timeZone }: Timing, machine: IStateMachine): Schedule {
  return new Schedule(scope, 'Schedule', {
    schedule: ScheduleExpression.expression(expression, TimeZone.of(timeZone)),
    target: new StepFunctionsStartExecution(machine, {
      input: ScheduleTargetInput.fromObject({}),
      // Later than this, the run would load the source database during the working day.
      maxEventAge: Duration.hours(1),
    }),
  });
}

/** An execution that is stopped, or that times out, skips its Catch. This frees its lease before it expires. */
export function releaseWhenStopped(
  scope: Construct,
  pipeline: string,
  machines: readonly IStateMachine[],
  coordinator: IFunction,
): void {
  const event = RuleTargetInput.fromObject({
    step: 'fail',
    pipeline,
    execution: EventField.fromPath('$.detail.executionArn'),
    error: { Error: EventField.fromPath('$.detail.status'), Cause: 'The execution was stopped before its end.' },
  });
  new Rule(scope, 'Stopped', {
    eventPattern: {
      source: ['aws.states'],
      detailType: ['Step Functions Execution Status Change'],
      detail: { status: ['ABORTED', 'TIMED_OUT'], stateMachineArn: machines.map((each) => each.stateMachineArn) },
    },
    targets: [new LambdaFunction(coordinator, { event })],
  });
}
