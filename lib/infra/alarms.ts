import { Duration, Stack } from 'aws-cdk-lib';
import { Alarm, type AlarmProps, ComparisonOperator, Metric, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { acknowledge } from './acknowledge.js';

/** A metric that the functions write through Powertools. */
export function pipelineMetric(scope: Construct, pipeline: string, metricName: string, statistic = 'Sum'): Metric {
  const dimensionsMap = { service: Stack.of(scope).stackName, pipeline };
  return new Metric({ namespace: 'Lakehouse', metricName, dimensionsMap, statistic, period: Duration.hours(1) });
}

/** An alarm can look back over this many hours at most. */
export const longestDeadline = 168;

/**
 * How long a pipeline may go without a release, given its schedule's longest pause in hours. Two more hours allow for a
 * slow run and a change of the clocks. Undefined when no alarm could span the pause.
 */
export const deadlineFor = (pause: number): Duration | undefined =>
  pause > longestDeadline ? undefined : Duration.hours(Math.min(Math.max(pause, 24) + 2, longestDeadline));

export class Alarms extends Construct {
  readonly topic: Topic;
  readonly all: Alarm[] = [];

  constructor(scope: Construct, id: string, email: string | undefined) {
    super(scope, id);
    this.topic = new Topic(this, 'Topic', { enforceSSL: true });
    acknowledge(this.topic, 'SNS2', 'It carries the names of alarms, and CloudWatch cannot use the AWS managed key.');
    // Enforcing TLS replaces the topic's default policy, which is what lets alarms publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    if (email) this.topic.addSubscription(new EmailSubscription(email));
  }

  /** `name` is also the heading of the alarm's section in docs/runbook.md. By default it rings at 1 or more. */
  add(subject: string, name: string, meaning: string, props: Pick<AlarmProps, 'metric'> & Partial<AlarmProps>): void {
    const alarm = new Alarm(this, `${subject}-${name}`, {
      alarmName: `${Stack.of(this).stackName}-${subject}-${name}`,
      alarmDescription: `${meaning} See ${name} in chu-lakehouse's docs/runbook.md.`,
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...props,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
    this.all.push(alarm);
  }

  watchRuns(
    pipeline: string,
    machines: Readonly<Record<string, IStateMachine>>,
    releaseDeadline: Duration | undefined,
  ): void {
    for (const [kind, machine] of Object.entries(machines)) {
      this.add(`${pipeline}-${kind}`, 'RunFailed', 'A run failed.', { metric: machine.metricFailed() });
    }
    this.add(pipeline, 'FailedAfterRelease', 'A release is published, but its benchmark or its report failed.', {
      metric: pipelineMetric(this, pipeline, 'FailuresAfterRelease').with({ period: Duration.minutes(5) }),
    });
    if (!releaseDeadline) return;
    this.add(pipeline, 'NoRelease', `No run has published for ${releaseDeadline.toHours()} hours.`, {
      metric: pipelineMetric(this, pipeline, 'Releases'),
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      evaluationPeriods: releaseDeadline.toHours(),
      treatMissingData: TreatMissingData.BREACHING,
    });
  }
}
