// What docs/runbook.md asks of whoever answers an alarm, beyond the engineer's rights.
import { Stack } from 'aws-cdk-lib';
import type { Dashboard } from 'aws-cdk-lib/aws-cloudwatch';
import { type ManagedPolicy, Role } from 'aws-cdk-lib/aws-iam';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import type { Schedule } from 'aws-cdk-lib/aws-scheduler';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Foundation } from './foundation.js';
import { allow, grantBucket, secretPattern } from './grants.js';
import type { Drops } from './stream.js';
import { machineName } from './workflow/machine.js';

export interface Operated extends Pick<Foundation, 'zones' | 'functionQueries'> {
  readonly machineLogs: ILogGroup;
  readonly dashboard: Dashboard;
  readonly schedules: readonly Schedule[];
  readonly drops: readonly Drops[];
  /** The database secrets that the stack made. */
  readonly blankSecrets: readonly ISecret[];
}

/** What the consoles call to list things and draw graphs. They cover the whole account, and show none of its data. */
const browsing = [
  'cloudwatch:DescribeAlarms',
  'cloudwatch:DescribeAlarmHistory',
  'cloudwatch:GetMetricData',
  'cloudwatch:ListDashboards',
  'logs:DescribeLogGroups',
  'scheduler:ListSchedules',
  'states:ListStateMachines',
];

export const logActions = ['logs:FilterLogEvents', 'logs:GetLogEvents', 'logs:DescribeLogStreams'];

export function grantOperator(policy: ManagedPolicy, operated: Operated): void {
  const { zones, schedules, drops, blankSecrets } = operated;
  const stack = Stack.of(policy);
  allow(policy, browsing, ['*']);
  // The CDK's own `dashboardArn` lacks the name when CloudFormation chooses it.
  const dashboard = { service: 'cloudwatch', region: '', resource: `dashboard/${operated.dashboard.dashboardName}` };
  allow(policy, ['cloudwatch:GetDashboard'], [stack.formatArn(dashboard)]);
  allow(policy, logActions, [operated.machineLogs.logGroupArn]);
  const executions = stack.formatArn({ service: 'states', resource: `execution:${machineName(policy, '*')}` });
  allow(policy, ['states:DescribeStateMachineForExecution'], [executions]);
  // The functions' queries and why they failed, but not their results.
  const history = ['GetWorkGroup', 'ListQueryExecutions', 'GetQueryExecution', 'BatchGetQueryExecution'];
  allow(
    policy,
    history.map((call) => `athena:${call}`),
    [operated.functionQueries.arn],
  );

  allow(
    policy,
    ['scheduler:GetSchedule', 'scheduler:UpdateSchedule'],
    schedules.map((each) => each.scheduleArn),
  );
  // An update passes the schedule's role again. That role can only start its state machine.
  const roles = stack.node.children
    .filter(Role.isRole)
    .filter(({ node }) => node.id.startsWith('SchedulerRoleForTarget'));
  allow(
    policy,
    ['iam:PassRole'],
    roles.map(({ roleArn }) => roleArn),
  );

  const redrive = [
    'StartMessageMoveTask',
    'ListMessageMoveTasks',
    'ReceiveMessage',
    'DeleteMessage',
    'GetQueueAttributes',
  ];
  allow(
    policy,
    redrive.map((call) => `sqs:${call}`),
    drops.map(({ dead }) => dead.queueArn),
  );
  allow(
    policy,
    ['sqs:SendMessage', 'sqs:GetQueueAttributes'],
    drops.map(({ queue }) => queue.queueArn),
  );
  grantBucket(policy, zones.landing, ['remove']);

  // It can be filled in, and not read back. The engineer's policy has the rights on its key, which is landing's.
  allow(policy, ['secretsmanager:PutSecretValue'], blankSecrets.map(secretPattern));
}
