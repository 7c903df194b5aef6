import { RemovalPolicy, Stack } from 'aws-cdk-lib';
import { ManagedPolicy } from 'aws-cdk-lib/aws-iam';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { releaseIndexFolder } from '../lake/glue/releases.js';
import { currentDatabase, historyDatabase } from '../lake/glue/table.js';
import { acknowledge } from './acknowledge.js';
import type { Foundation } from './foundation.js';
import { allow, grantBucket, grantGlue, grantSecret, secretPattern } from './grants.js';
import { grantOperator, logActions, type Operated } from './operator-policy.js';
import { addOutput } from './output.js';
import { reportKeys } from './report.js';
import { machineName } from './workflow/machine.js';
import type { Workgroup } from './workgroup.js';

export interface PoliciesProps extends Pick<Foundation, 'zones' | 'pipelines' | 'databasePrefix'>, Operated {
  /** The Athena workgroup of people. */
  readonly analysts: Workgroup;
  /** The functions' logs. */
  readonly logGroups: readonly ILogGroup[];
}

const consoleActions = [
  'athena:GetQueryResultsStream',
  'athena:GetQueryRuntimeStatistics',
  'athena:ListQueryExecutions',
  'athena:BatchGetQueryExecution',
  'athena:ListNamedQueries',
  'athena:GetNamedQuery',
  'athena:BatchGetNamedQuery',
];
const catalogActions = [
  'athena:GetDataCatalog',
  'athena:ListDatabases',
  'athena:GetDatabase',
  'athena:ListTableMetadata',
  'athena:GetTableMetadata',
];
/** They take no resource, and show only names and descriptions. */
const listActions = ['athena:ListWorkGroups', 'athena:ListDataCatalogs', 'athena:ListEngineVersions'];
const releaseKeys = ['*/head.json', '*/releases/*'];

const currentDatabases = (props: PoliciesProps) => props.pipelines.map(({ name }) => currentDatabase(props, name));

function grantAnalyst(policy: ManagedPolicy, props: PoliciesProps): void {
  const { zones, analysts } = props;
  const stack = Stack.of(policy);
  analysts.grantQuery(policy);
  allow(policy, consoleActions, [analysts.arn]);
  allow(policy, catalogActions, [stack.formatArn({ service: 'athena', resource: 'datacatalog/AwsDataCatalog' })]);
  allow(policy, listActions, ['*']);
  const databases = currentDatabases(props).flatMap((name) => [name, historyDatabase(name)]);
  grantGlue(policy, stack, ['read'], databases);
  grantBucket(policy, zones.gold, ['read', 'athena']);
  grantBucket(policy, zones.results, ['read'], reportKeys);
  // `--stack` finds everything from the stack's outputs, and versions and counts from the releases.
  allow(
    policy,
    ['cloudformation:DescribeStacks'],
    [stack.formatArn({ service: 'cloudformation', resource: `stack/${stack.stackName}/*` })],
  );
  grantBucket(policy, zones.control, ['read'], releaseKeys);
}

/** Starting, following and stopping the runs of every pipeline. */
function grantRuns(policy: ManagedPolicy): void {
  const arn = (resource: string) => Stack.of(policy).formatArn({ service: 'states', resource });
  const names = machineName(policy, '*');
  const onMachines = ['states:StartExecution', 'states:ListExecutions', 'states:DescribeStateMachine'];
  allow(policy, onMachines, [arn(`stateMachine:${names}`)]);
  const onExecutions = ['states:DescribeExecution', 'states:GetExecutionHistory', 'states:StopExecution'];
  allow(policy, onExecutions, [arn(`execution:${names}`)]);
}

/** A rollback or an erasure is a release, which the command line shows in Glue by itself. */
function grantPointers(policy: ManagedPolicy, props: PoliciesProps): void {
  grantGlue(policy, Stack.of(policy), ['define'], currentDatabases(props));
}

function grantEngineer(policy: ManagedPolicy, props: PoliciesProps): void {
  const { landing, bronze, silver, gold, control } = props.zones;
  grantBucket(policy, landing, ['list', 'write']);
  for (const bucket of [silver, control]) grantBucket(policy, bucket, ['read']);
  grantRuns(policy);
  const logs = props.logGroups.map(({ logGroupArn }) => logGroupArn);
  allow(policy, logActions, logs);

  // What a rollback does.
  grantBucket(policy, bronze, ['list']);
  grantBucket(policy, control, ['write'], [...releaseKeys, '*/lease.json', '*/delta.json']);
  for (const bucket of [silver, gold]) grantBucket(policy, bucket, ['write', 'remove'], ['*/_delta_log/*']);
  grantBucket(policy, gold, ['write'], [`${releaseIndexFolder('*')}*`]);
  grantPointers(policy, props);
}

/** An erasure runs in the officer's own process, so that no patient number enters a log on AWS. */
function grantDataProtection(policy: ManagedPolicy, props: PoliciesProps): void {
  const { landing, accessLogs, bronze, silver, gold, control, results, pseudonymSecret } = props.zones;
  for (const bucket of [landing, accessLogs]) grantBucket(policy, bucket, ['read']);
  for (const bucket of [bronze, silver, gold, control, results]) {
    grantBucket(policy, bucket, ['read', 'write', 'remove', 'purge']);
  }
  grantSecret(policy, pseudonymSecret, { replace: true });
  // To bring back the key that a mistake replaced.
  allow(
    policy,
    ['secretsmanager:ListSecretVersionIds', 'secretsmanager:UpdateSecretVersionStage'],
    [secretPattern(pseudonymSecret)],
  );
  grantPointers(policy, props);
  // A release with new rows fits the history tables' partitions to them.
  const histories = currentDatabases(props).map(historyDatabase);
  grantGlue(policy, Stack.of(policy), ['define'], histories);
}

/**
 * Managed policies to attach to people's roles. Everyone needs the analyst's: the others add to it, since one
 * policy holds only 6,144 characters.
 */
export class Policies extends Construct {
  /** Queries gold, and nothing else. */
  readonly analyst: ManagedPolicy;
  /** Drops source files, starts runs, rolls back, and reads silver, the runs' records and the logs. */
  readonly engineer: ManagedPolicy;
  /** Reads every zone, the access logs and the pseudonym secret, and can erase a person from the lake. */
  readonly dataProtection: ManagedPolicy;
  /** On top of the engineer's: sees the alarms, and mends schedules, queues, landing files and blank secrets. */
  readonly operator: ManagedPolicy;

  constructor(scope: Construct, id: string, props: PoliciesProps) {
    super(scope, id);
    acknowledge(this, 'IAM5', 'Objects, Glue tables and executions are named at run time. No action has a wildcard.');
    const add = (name: string, description: string, grant: typeof grantAnalyst) => {
      // A new description replaces a policy, and people's roles would keep the old one.
      const policy = new ManagedPolicy(this, name, { description });
      // IAM refuses to delete a policy that is attached, which would make a destroy fail.
      policy.applyRemovalPolicy(RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE);
      grant(policy, props);
      addOutput(this, ['policy', name], policy.managedPolicyArn);
      return policy;
    };
    this.analyst = add('Analyst', 'Queries gold through Athena', grantAnalyst);
    this.engineer = add('Engineer', 'Uploads sources, runs pipelines, reads silver and gold', grantEngineer);
    this.dataProtection = add(
      'DataProtection',
      "Exports and erases a person's data; replaces the key",
      grantDataProtection,
    );
    this.operator = add('Operator', 'Answers alarms', grantOperator);
  }
}
