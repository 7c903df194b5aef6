// A stack in a hospital's own account, with every setting that such an account calls for.
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, test } from 'vitest';
import { refuseHarm, removals } from '../../lib/infra/removals.js';
import { kept, probe, synthesise } from './synthesis.js';

const secretArn = 'arn:aws:secretsmanager:eu-west-3:123456789012:secret:rds!db-0123-AbCdEf';
const keyArn = 'arn:aws:kms:eu-west-3:123456789012:key/0123abcd-0123-4567-89ab-0123456789ab';
const subnets = { vpcId: 'vpc-0123abcd', subnetIds: ['subnet-0123abcd'] };

const { app, stack, template, resources } = synthesise({
  pipelines: [probe, 'sales'],
  network: {
    ...subnets,
    routeTableIds: ['rtb-0123abcd'],
    securityGroupId: 'sg-0123abcd',
    port: 6432,
    endpointPolicies: true,
  },
  databaseSecrets: JSON.stringify({
    probe: { arn: secretArn, keyArn, host: 'care.example.org', port: 6432, dbname: 'care' },
  }),
  databasePrefix: 'test_',
  schedule: 'false',
  schedules: '{"sales":"cron(30 2 ? * MON *)"}',
  timeZone: 'Indian/Reunion',
  adopt: kept,
  auditTrail: 'true',
  alarmEmail: 'ops@example.org',
  bronzeRetentionDays: '90',
  tags: '{"cost-centre":"data"}',
});
/** Its VPC has an S3 endpoint already, and shares the other one. */
const plain = synthesise({
  pipelines: probe,
  network: { ...subnets, addS3Endpoint: false, addressRange: '10.0.0.0/16' },
});
const [extractor] = resources('AWS::Lambda::Function', 'ExtractPostgres');

test('cdk-nag finds nothing', () => {
  const { violations } = new AwsSolutionsChecks(app).validateScope(app);
  expect(
    violations.map(
      ({ ruleName, violatingResources }) => `${ruleName} ${violatingResources.map((each) => each.constructPath)}`,
    ),
  ).toEqual([]);
});

test("the database is reached from its VPC, with its secret, that secret's key and the address beside it", () => {
  expect(extractor.VpcConfig.SubnetIds).toEqual(['subnet-0123abcd']);
  expect(resources('AWS::EC2::SecurityGroupIngress')).toContainEqual(
    expect.objectContaining({ GroupId: 'sg-0123abcd', FromPort: 6432 }),
  );
  expect(JSON.parse(extractor.Environment.Variables.LAKEHOUSE_ADDRESS_PROBE)).toEqual({
    host: 'care.example.org',
    port: 6432,
    dbname: 'care',
  });
  for (const arn of [secretArn, keyArn]) {
    const policies = [...resources('AWS::IAM::Policy'), ...resources('AWS::IAM::ManagedPolicy')];
    const granted = policies.filter((policy) => JSON.stringify(policy).includes(arn));
    expect(granted.map(({ id }) => id)).toEqual([expect.stringContaining('ExtractPostgres')]);
  }
});

describe('the endpoints', () => {
  const [s3, secrets] = resources('AWS::EC2::VPCEndpoint');

  test("leave the VPC's DNS alone: the extractor is admitted, and told the endpoint's own name", () => {
    expect([s3, secrets]).toMatchObject([{ RouteTableIds: ['rtb-0123abcd'] }, { PrivateDnsEnabled: false }]);
    expect(JSON.stringify(extractor.Environment.Variables.AWS_ENDPOINT_URL_SECRETS_MANAGER)).toContain(
      `["${secrets.id}","DnsEntries"]`,
    );
    expect(resources('AWS::EC2::SecurityGroupIngress', 'SecretsManager')).toMatchObject([
      {
        GroupId: secrets.SecurityGroupIds[0],
        SourceSecurityGroupId: extractor.VpcConfig.SecurityGroupIds[0],
        FromPort: 443,
      },
    ]);
  });

  test("serve only the account's callers, and only the lake's buckets", () => {
    const Condition = { StringEquals: { 'aws:PrincipalAccount': { Ref: 'AWS::AccountId' } } };
    expect(secrets.PolicyDocument.Statement).toMatchObject([{ Action: 'secretsmanager:GetSecretValue', Condition }]);
    expect(s3.PolicyDocument.Statement).toMatchObject([{ Condition }]);
    const named = s3.PolicyDocument.Statement[0].Resource.map(
      (each) => /Zones([A-Z][a-z]+)/.exec(JSON.stringify(each))?.[1],
    );
    expect([...new Set(named)].sort()).toEqual(['Bronze', 'Control', 'Gold', 'Landing', 'Results', 'Silver']);
  });

  test('are chosen apart, and addressRange shares one with the VPC, as in the first release', () => {
    expect(plain.resources('AWS::EC2::VPCEndpoint')).toMatchObject([{ id: secrets.id, PrivateDnsEnabled: true }]);
    expect(plain.resources('AWS::EC2::SecurityGroup', 'SecretsManager')[0].SecurityGroupIngress).toMatchObject([
      { CidrIp: '10.0.0.0/16' },
    ]);
  });
});

test('with a prefix, no database, grant or named query has the bare name of a pipeline', () => {
  const names = resources('AWS::Glue::Database').map(({ DatabaseInput }) => DatabaseInput.Name);
  expect(names.join(' ')).toBe('test_probe test_probe_history test_probe_work test_sales test_sales_history');
  const granted = [...JSON.stringify(template).matchAll(/:(?:database|table)\/(\w+)/g)].map(([, name]) => name);
  expect(new Set(granted)).toEqual(new Set(names));
  expect(new Set(resources('AWS::Athena::NamedQuery').map(({ Database }) => Database))).toEqual(
    new Set(['test_sales']),
  );
});

test('a pipeline has its own schedule, in the time zone, and one with none has no deadline', () => {
  expect(resources('AWS::Scheduler::Schedule')).toMatchObject([
    { ScheduleExpression: 'cron(30 2 ? * MON *)', ScheduleExpressionTimezone: 'Indian/Reunion' },
  ]);
  expect(resources('AWS::CloudWatch::Alarm', 'NoRelease')).toMatchObject([
    { AlarmName: 'ChuLakehouse-sales-NoRelease', EvaluationPeriods: 168 },
  ]);
});

test('an adoption makes no key and no secret, and gives each bucket and its policy the name that an import needs', () => {
  expect([...resources('AWS::KMS::Key'), ...resources('AWS::SecretsManager::Secret')]).toEqual([]);
  const names = Object.values(kept)
    .filter((value) => !value.startsWith('arn:'))
    .sort();
  expect(
    resources('AWS::S3::Bucket')
      .map(({ BucketName }) => BucketName)
      .sort(),
  ).toEqual(names);
  expect(
    resources('AWS::S3::BucketPolicy')
      .map(({ Bucket }) => Bucket)
      .sort(),
  ).toEqual(names);
  expect(new Set(resources('AWS::S3::Bucket').map(({ DeletionPolicy }) => DeletionPolicy))).toEqual(
    new Set(['Retain']),
  );
  const opening = resources('AWS::IAM::Policy').filter((policy) =>
    JSON.stringify(policy).includes(kept.pseudonymSecretKey),
  );
  expect(opening.map(({ id }) => id)).toEqual([expect.stringContaining('Pseudonymise')]);
});

test('the stack is protected, and what outlives it has tags and aliases to be found by', () => {
  expect(stack.terminationProtection).toBe(true);
  for (const type of ['S3::Bucket', 'KMS::Key', 'SecretsManager::Secret', 'Logs::LogGroup', 'Lambda::Function']) {
    for (const { id, Tags } of plain.resources(`AWS::${type}`)) {
      expect(Tags, id).toContainEqual({ Key: 'lakehouse:stack', Value: 'ChuLakehouse' });
    }
  }
  expect(resources('AWS::S3::Bucket', 'Gold')[0].Tags).toContainEqual({ Key: 'cost-centre', Value: 'data' });
  expect(resources('AWS::KMS::Alias').map(({ AliasName, TargetKeyId }) => [AliasName, TargetKeyId])).toEqual([
    ['alias/lakehouse/ChuLakehouse/identifying', kept.identifyingKey],
    ['alias/lakehouse/ChuLakehouse/analytics', kept.analyticsKey],
    ['alias/lakehouse/ChuLakehouse/pseudonym-secret', kept.pseudonymSecretKey],
  ]);
});

test('the audit trail records the objects of every zone, in a bucket that admits it alone', () => {
  const [trail] = resources('AWS::CloudTrail::Trail');
  const [logs] = resources('AWS::S3::BucketPolicy', 'AccessLogs');
  expect(trail.DependsOn).toContain(logs.id);
  expect(trail.AdvancedEventSelectors[0].FieldSelectors.at(-1).StartsWith).toHaveLength(6);
  const admitted = logs.PolicyDocument.Statement.filter(
    ({ Principal }) => Principal.Service === 'cloudtrail.amazonaws.com',
  );
  expect(admitted.map(({ Action }) => Action)).toEqual(['s3:GetBucketAcl', 's3:PutObject']);
  for (const { Condition } of admitted) expect(JSON.stringify(Condition)).toContain(`:trail/${trail.TrailName}"`);
  expect(plain.resources('AWS::CloudTrail::Trail')).toEqual([]);
});

test('a deploy that forgets settings is told everything that it would remove', () => {
  expect(removals(template, template)).toEqual([]);
  const lost = removals(template, plain.template).join('\n');
  for (const part of [
    'subscription of ops@example.org',
    'Glue database test_sales_history',
    `bucket ${kept.gold} (adopt)`,
    'the audit trail',
    'ZonesBronze11A43963 that are over 30 days old',
    'the schedule Lakehousesales',
    'the endpoint LakehouseSourceAccessS3',
  ]) {
    expect(lost).toContain(part);
  }
  expect(removals(plain.template, template).join('\n')).toMatch(
    /the secret LakehouseZonesPseudonymSecret.*private DNS/s,
  );
});

test('a real stack never becomes a demo, even with allowRemoval', () => {
  const demo = synthesise({ pipelines: 'sales', demo: true }).template;
  expect(() => refuseHarm('Care', plain.template, demo, true)).toThrow('Care is deployed and is no demo');
  expect(() => refuseHarm('Care', demo, demo)).not.toThrow();
  expect(() => refuseHarm('Care', template, plain.template)).toThrow('would remove from Care');
  expect(() => refuseHarm('Care', template, plain.template, true)).not.toThrow();
});

test("the operator's policy names the dashboard", () => {
  const [{ id }] = resources('AWS::CloudWatch::Dashboard');
  const [{ PolicyDocument }] = resources('AWS::IAM::ManagedPolicy', 'Operator');
  const { Resource } = PolicyDocument.Statement.find(({ Action }) => String(Action).includes('GetDashboard'));
  expect(JSON.stringify(Resource)).toContain(`":dashboard/",{"Ref":"${id}"}`);
});

test('an event that keeps failing ends in a dead-letter queue that has an alarm', () => {
  const [dead] = resources('AWS::SQS::Queue', 'DeadLetters');
  const [queue] = resources('AWS::SQS::Queue', 'dropsQueue');
  const [taker] = resources('AWS::Lambda::Function', 'Stream');
  const deadArn = { 'Fn::GetAtt': [dead.id, 'Arn'] };
  expect(queue.RedrivePolicy.deadLetterTargetArn).toEqual(deadArn);
  expect(resources('AWS::Events::Rule', 'Dropped')[0].Targets[0].DeadLetterConfig).toEqual({ Arn: deadArn });
  expect(resources('AWS::CloudWatch::Alarm', 'DropsFailed')[0].Dimensions[0].Value['Fn::GetAtt'][0]).toBe(dead.id);
  expect(queue.VisibilityTimeout).toBeGreaterThan(taker.Timeout);
  expect(taker.ReservedConcurrentExecutions).toBeUndefined();
});
