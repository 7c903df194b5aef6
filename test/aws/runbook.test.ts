// The runbook's steps, each under the policy that it names.
import { DeleteRolePolicyCommand, IAMClient, PutRolePolicyCommand } from '@aws-sdk/client-iam';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { releaseIds } from '../../lib/lake/releases.js';
import { type DeployedStack, findStack } from '../../lib/stack/index.js';
import { readPseudonymKey, writePseudonymKey } from '../../lib/stack/secrets.js';
import { roleOf } from './rig/identities.js';
import { deploySecond, publishClinic, secondName, shell, uploadNight } from './rig/second-stack.js';

let stack: DeployedStack;
const denied = /AccessDenied|not authorized/;

beforeAll(async () => {
  // destroy.test.ts leaves one.
  stack = await findStack(secondName).catch(async () => {
    const deployed = await deploySecond('first');
    await uploadNight(deployed, 3);
    await publishClinic(deployed);
    return deployed;
  });
});

test("a failed report leaves the release and writes its alarm's metric, and an operator finds the cause and rolls back", async () => {
  const [iam, policy] = [new IAMClient(), { RoleName: (await roleOf('Report', stack)).name, PolicyName: 'cut' }];
  const Statement = [{ Effect: 'Deny', Action: 's3:PutObject', Resource: '*' }];
  await iam.send(
    new PutRolePolicyCommand({ ...policy, PolicyDocument: JSON.stringify({ Version: '2012-10-17', Statement }) }),
  );
  onTestFinished(() => iam.send(new DeleteRolePolicyCommand(policy)));
  const [good] = await releaseIds(stack.lake, 'clinic');
  const summary = JSON.parse(await shell('npx lakehouse run clinic --stack $STACK --json', 'Operator'));
  expect(summary.status).toBe('published');
  expect(JSON.stringify(summary.notes)).toContain('a step after the release failed');

  const logGroup = (id: string) =>
    `$(aws cloudformation describe-stack-resources --stack-name $STACK --output text \\
      --query "StackResources[?starts_with(LogicalResourceId, 'Lakehouse${id}Logs')].PhysicalResourceId")`;
  const [report, coordinate] = (await shell(`echo ${logGroup('Report')} ${logGroup('Coordinate')}`)).trim().split(' ');
  const read = (name: string) =>
    `aws logs filter-log-events --log-group-name ${name} --query 'events[].message' --output text`;
  const machine = stack.output('machine', 'split', 'clinic');
  const seen = await shell(
    `aws cloudwatch describe-alarms --alarm-names Second-clinic-FailedAfterRelease --query 'MetricAlarms[].[Namespace, MetricName]' --output text
    execution=$(aws stepfunctions list-executions --state-machine-arn ${machine} --query 'executions[0].executionArn' --output text)
    aws stepfunctions describe-execution --execution-arn $execution --query output
    ${read(report)}
    ${read(coordinate)}
    npx lakehouse rollback clinic ${good} --stack $STACK`,
    'Operator',
  );
  expect(seen).toMatch(/^Lakehouse\tFailuresAfterRelease\n.*afterReleaseError.*"message":"Failed"/s);
  expect(seen).toMatch(/"Namespace":"Lakehouse".*"service":"Second","pipeline":"clinic","FailuresAfterRelease":1/);
  expect(await releaseIds(stack.lake, 'clinic')).toContain(summary.release);
  expect((await releaseIds(stack.lake, 'clinic'))[0]).not.toBe(summary.release);
});

test('an operator fills in the blank secret, enables a schedule, empties the dead letters and deletes a dropped file', async () => {
  const [secret, dead] = [stack.output('secret', 'database', 'probe'), stack.output('queue', 'dead', 'clinic')];
  await stack.landingOf('clinic').write('wrong.txt', '');
  const fill = `aws secretsmanager put-secret-value --secret-id ${secret} --secret-string '{"host": "care"}'`;
  const seen = await shell(
    `${fill}
    aws secretsmanager get-secret-value --secret-id ${secret} 2>&1 || true
    aws cloudwatch get-dashboard --query DashboardName --dashboard-name \\
      $(aws cloudwatch list-dashboards --dashboard-name-prefix Second --query 'DashboardEntries[0].DashboardName' --output text)
    name=$(aws scheduler list-schedules --name-prefix Second --query 'Schedules[0].Name' --output text)
    aws scheduler get-schedule --name $name --query '{Name: Name, Target: Target, ScheduleExpression: ScheduleExpression,
      ScheduleExpressionTimezone: ScheduleExpressionTimezone, FlexibleTimeWindow: FlexibleTimeWindow}' > schedule.json
    aws scheduler update-schedule --cli-input-json file://schedule.json --state ENABLED
    aws sqs receive-message --queue-url ${dead}
    aws s3 rm s3://${stack.output('bucket', 'landing')}/clinic/wrong.txt`,
    'Operator',
  );
  expect(seen).toMatch(/VersionId.*AccessDenied.*Dashboard.*ScheduleArn.*delete: /s);
  await expect(shell(fill, 'Engineer')).rejects.toThrow(denied);
});

test('the data protection officer brings back a replaced key, and reads the rejected rows', async () => {
  const secret = stack.output('secret', 'pseudonyms');
  const key = await readPseudonymKey(secret);
  await writePseudonymKey(secret, Buffer.alloc(32, 7));
  const rejected = await shell(
    `version() {
      aws secretsmanager list-secret-version-ids --secret-id ${secret} --output text \\
        --query "Versions[?contains(VersionStages, '$1')].VersionId"
    }
    aws secretsmanager update-secret-version-stage --secret-id ${secret} --version-stage AWSCURRENT \\
      --move-to-version-id $(version AWSPREVIOUS) --remove-from-version-id $(version AWSCURRENT)
    npx lakehouse rejects clinic --stack $STACK`,
    'DataProtection',
  );
  expect(await readPseudonymKey(secret)).toEqual(key);
  expect(rejected).toContain('visits-a.csv');
});
