import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import aslValidator from 'asl-validator';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, test } from 'vitest';
import { taskGraph } from '../../lib/pipeline/graph.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { probe, synthesise } from './synthesis.js';

const chu = loadPipeline('chu');
const { app, stack, resources, definition } = synthesise({
  pipelines: ['chu', probe],
  demo: true,
  alarmEmail: 'ops@example.org',
});
const list = (value) => [value ?? []].flat();

test('cdk-nag finds nothing that is not acknowledged with a reason', () => {
  const { violations } = new AwsSolutionsChecks(app).validateScope(app);
  expect(
    violations.map(
      ({ ruleName, violatingResources }) => `${ruleName} ${violatingResources.map((each) => each.constructPath)}`,
    ),
  ).toEqual([]);
});

test('every bucket and key outlives the stack, under an id that must never change', () => {
  const stateful = [
    ...resources('AWS::S3::Bucket'),
    ...resources('AWS::KMS::Key'),
    ...resources('AWS::SecretsManager::Secret', 'Pseudonym'),
  ];
  const policies = [...resources('AWS::S3::BucketPolicy'), ...resources('AWS::IAM::ManagedPolicy')];
  expect(new Set([...stateful, ...policies].map((each) => each.DeletionPolicy))).toEqual(
    new Set(['RetainExceptOnCreate']),
  );
  expect(stateful.map(({ id }) => id.replace('LakehouseZones', '')).join(' ')).toBe(
    'AccessLogs8B2F3B84 Landing4BD65E4F Bronze11A43963 SilverD016F2A4 Gold6A4D13FD ControlEF73299F ResultsC5513E22 ' +
      'IdentifyingKeyB9A972EB AnalyticsKey48633B8B PseudonymSecretKey81CFC606 PseudonymSecret4702A825',
  );
});

test('a demo can be destroyed at once, and leaves no name that would stop the real stack', () => {
  expect(stack.terminationProtection).toBe(false);
  const named = [...resources('AWS::KMS::Alias'), ...resources('AWS::SSM::Parameter')];
  expect(named.map((each) => each.DeletionPolicy)).toEqual(['Delete', 'Delete', 'Delete', 'Delete']);
});

test('every state machine logs under /aws/vendedlogs/states/', () => {
  const [logs] = resources('AWS::Logs::LogGroup', 'LakehouseMachineLogs');
  expect(logs.LogGroupName['Fn::Join'][1][0]).toBe('/aws/vendedlogs/states/ChuLakehouse_');
  const destinations = resources('AWS::StepFunctions::StateMachine').map(
    ({ LoggingConfiguration }) =>
      LoggingConfiguration.Destinations[0].CloudWatchLogsLogGroup.LogGroupArn['Fn::GetAtt'][0],
  );
  expect(destinations).toEqual(Array(5).fill(logs.id));
});

test('the settings that draw the pseudonym key never change, since a deploy would then draw another', () => {
  expect(resources('AWS::SecretsManager::Secret', 'Pseudonym')[0].GenerateSecretString).toEqual({
    ExcludeCharacters: '!"#$%&\'()*+,-./:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`ghijklmnopqrstuvwxyz{|}~',
    PasswordLength: 64,
    RequireEachIncludedType: false,
  });
});

const keyOf = (bucket) =>
  bucket.BucketEncryption.ServerSideEncryptionConfiguration[0].ServerSideEncryptionByDefault.KMSMasterKeyID?.[
    'Fn::GetAtt'
  ][0];

test('landing and bronze have a key that nothing else is stored under', () => {
  const identifying = resources('AWS::S3::Bucket').filter((bucket) => keyOf(bucket)?.includes('Identifying'));
  expect(identifying.map(({ id }) => id.slice('LakehouseZones'.length, -8))).toEqual(['Landing', 'Bronze']);
});

describe('what the rig cannot enforce', () => {
  const policies = [...resources('AWS::IAM::Policy'), ...resources('AWS::IAM::ManagedPolicy')].map(
    ({ id, PolicyDocument }) => ({
      id,
      PolicyDocument,
      may: (action: string, resource: string) =>
        PolicyDocument.Statement.some(
          (each) => list(each.Action).includes(action) && JSON.stringify(each.Resource).includes(resource),
        ),
    }),
  );

  test('every grant on a bucket or a secret comes with the grant on its key', () => {
    const needs = [
      ...resources('AWS::S3::Bucket')
        .filter(keyOf)
        .flatMap((bucket) => [
          { action: 's3:GetObject', on: bucket.id, key: keyOf(bucket), keyActions: ['kms:Decrypt'] },
          {
            action: 's3:PutObject',
            on: bucket.id,
            key: keyOf(bucket),
            keyActions: ['kms:Decrypt', 'kms:GenerateDataKey'],
          },
        ]),
      ...resources('AWS::SecretsManager::Secret')
        .filter((secret) => secret.KmsKeyId)
        .flatMap(({ id, KmsKeyId }) => [
          {
            action: 'secretsmanager:GetSecretValue',
            on: id,
            key: KmsKeyId['Fn::GetAtt'][0],
            keyActions: ['kms:Decrypt'],
          },
          {
            action: 'secretsmanager:PutSecretValue',
            on: id,
            key: KmsKeyId['Fn::GetAtt'][0],
            keyActions: ['kms:GenerateDataKey'],
          },
        ]),
    ];
    const grants = policies.flatMap((policy) =>
      needs.filter(({ action, on }) => policy.may(action, on)).map((need) => ({ policy, ...need })),
    );
    expect(grants.length).toBeGreaterThan(40);
    const lacking = grants.filter(
      ({ policy, key, keyActions }) => !keyActions.every((action) => policy.may(action, key)),
    );
    expect(lacking.map(({ policy, action, on }) => `${policy.id} ${action} ${on}`)).toEqual([]);
  });

  test('whoever calls Athena has the Glue, S3 and KMS rights that Athena borrows', () => {
    const callers = policies.filter((policy) => policy.may('athena:StartQueryExecution', 'workgroup/'));
    const reads = {
      Pseudonymise: ['Silver', 'probe_work'],
      Model: ['Silver', 'probe_work'],
      Coordinate: ['Gold', 'probe_work'],
      Benchmark: ['Gold', 'chu'],
      Analyst: ['Gold', 'chu_history'],
    };
    expect(callers).toHaveLength(Object.keys(reads).length);
    for (const [name, [bucket, database]] of Object.entries(reads)) {
      const needed = [
        ...[
          'GetBucketLocation',
          'GetObject',
          'ListBucket',
          'ListBucketMultipartUploads',
          'ListMultipartUploadParts',
          'AbortMultipartUpload',
          'PutObject',
        ].map((action) => [`s3:${action}`, 'ZonesResults']),
        ...['GetBucketLocation', 'GetObject', 'ListBucket'].map((action) => [`s3:${action}`, `Zones${bucket}`]),
        ...['kms:Decrypt', 'kms:GenerateDataKey'].map((action) => [action, 'AnalyticsKey']),
        ...['GetDatabase', 'GetTable', 'GetPartitions'].flatMap((action) =>
          [':catalog"', `:database/${database}"`, `:table/${database}/*`].map((on) => [`glue:${action}`, on]),
        ),
        ...(name === 'Model'
          ? [
              ['glue:BatchCreatePartition', ':table/probe_work/*'],
              ['s3:PutObject', 'ZonesGold'],
              ['s3:DeleteObject', 'ZonesGold'],
            ]
          : []),
      ];
      const caller = callers.find(({ id }) => id.includes(name));
      expect(
        needed.filter(([action, on]) => !caller?.may(action, on)),
        name,
      ).toEqual([]);
    }
  });

  test("an analyst has what Athena's console and drivers call to browse the catalog", () => {
    const analyst = policies.find(({ id }) => id.includes('PoliciesAnalyst'));
    const needed = [
      ...['ListWorkGroups', 'ListDataCatalogs', 'ListEngineVersions'].map((call) => [call, '"*"']),
      ...['GetDataCatalog', 'ListDatabases', 'GetDatabase', 'ListTableMetadata', 'GetTableMetadata'].map((call) => [
        call,
        'datacatalog/AwsDataCatalog',
      ]),
      ...['GetWorkGroup', 'GetQueryResultsStream', 'ListQueryExecutions'].map((call) => [
        call,
        'ChuLakehouse-analysts',
      ]),
    ];
    expect(needed.filter(([call, on]) => !analyst?.may(`athena:${call}`, on))).toEqual([]);
  });

  test("an operator reads why the functions' queries failed, and not their results", () => {
    const operator = policies.find(({ id }) => id.includes('PoliciesOperator'));
    expect(operator?.may('athena:GetQueryExecution', 'ChuLakehouse-functions')).toBe(true);
    expect(operator?.may('athena:GetQueryResults', '')).toBe(false);
  });

  test('only the pseudonymiser and the data protection officer can open the pseudonym secret', () => {
    const openers = policies.filter((policy) => policy.may('kms:Decrypt', 'PseudonymSecretKey'));
    expect(openers.map(({ id }) => /Pseudonymise|DataProtection/.exec(id)?.[0] ?? id)).toEqual([
      'Pseudonymise',
      'DataProtection',
    ]);
  });

  test('no action has a wildcard', () => {
    const actions = policies.flatMap(({ PolicyDocument }) =>
      PolicyDocument.Statement.flatMap((each) => list(each.Action)),
    );
    expect(actions.filter((action) => action.includes('*'))).toEqual([]);
  });
});

test('the functions fit a new account, and only those that reach PostgreSQL are in the VPC', () => {
  const functions = resources('AWS::Lambda::Function', 'Lakehouse');
  for (const each of functions) {
    expect(each).toMatchObject({ Runtime: 'nodejs24.x', Architectures: ['x86_64'] });
    expect(each.MemorySize).toBeLessThanOrEqual(3008);
    expect(each.ReservedConcurrentExecutions).toBeUndefined();
  }
  expect(functions.filter((each) => each.VpcConfig).map(({ id }) => id.slice(9, -8))).toEqual([
    'ExtractPostgres',
    'LoadDemo',
  ]);
  expect(resources('AWS::EC2::NatGateway')).toEqual([]);
});

test('CloudFormation owns the history tables, and none that analysts query', () => {
  const tables = resources('AWS::Glue::Table', 'chu');
  expect(tables.map(({ TableInput }) => TableInput.Name)).toEqual([
    ...tablesIn(chu, 'gold').map(({ name }) => name),
    'releases',
  ]);
  expect(tables.filter(({ DatabaseName }) => !DatabaseName.Ref.includes('History'))).toEqual([]);
  const { Parameters, PartitionKeys } = tables.find(
    ({ TableInput }) => TableInput.Name === 'fait_consultation',
  ).TableInput;
  expect(PartitionKeys.map(({ Name, Type }) => `${Name} ${Type}`)).toEqual(['version string', 'annee int', 'mois int']);
  expect(Parameters).toMatchObject({ 'projection.version.type': 'injected', 'projection.mois.range': '1,12' });
  expect(Parameters['storage.location.template']['Fn::Join'][1].at(-1)).toBe(
    `/chu/fait_consultation/version=\${version}/annee=\${annee}/mois=\${mois}/`,
  );
});

test('analysts get every named query, in a workgroup that enforces encryption and a scan limit', () => {
  const named = resources('AWS::Athena::NamedQuery');
  expect(named.map(({ Name }) => Name)).toEqual(chu.queries.map(({ name }) => `chu.${name}`));
  expect(named.filter(({ QueryString }) => QueryString.includes('{{'))).toEqual([]);
  expect(resources('AWS::Athena::WorkGroup', 'Analysts')[0].WorkGroupConfiguration).toMatchObject({
    EnforceWorkGroupConfiguration: true,
    BytesScannedCutoffPerQuery: 10e9,
    ResultConfiguration: { EncryptionConfiguration: { EncryptionOption: 'SSE_KMS' } },
  });
});

test('runs are scheduled in Paris time, and each alarm has its section in the runbook', () => {
  expect(resources('AWS::Scheduler::Schedule', 'chu')).toMatchObject([
    { ScheduleExpression: 'cron(30 3 * * ? *)', ScheduleExpressionTimezone: 'Europe/Paris' },
  ]);
  const runbook = readFileSync(join(packageRoot(), 'docs/runbook.md'), 'utf8');
  const alarms = resources('AWS::CloudWatch::Alarm');
  expect(alarms).toHaveLength(9);
  for (const { AlarmName } of alarms) expect(runbook).toContain(`\n## ${AlarmName.split('-').at(-1)}\n`);
});

describe.each(['Split', 'Sequential'])('the state machine %s', (kind) => {
  const machine = definition(`chu${kind}`);
  const walk = ({ States }, within: string[]) =>
    Object.entries(States).flatMap(([name, state]) => [
      { name, within, ...state },
      ...[...list(state.Branches), ...list(state.ItemProcessor)].flatMap((inner) => walk(inner, [...within, name])),
    ]);
  const states = walk(machine, []);

  test('passes asl-validator', () => {
    expect(aslValidator(machine).errors).toEqual([]);
  });

  test("has a state for each table, inside its group's, on the function of its kind", () => {
    const functions = { postgres: 'ExtractPostgres', files: 'ExtractFiles', silver: 'Pseudonymise', gold: 'Model' };
    for (const task of taskGraph(chu).tasks) {
      const state = states.find(({ name }) => name === task.name);
      expect(state.within).toContain(`Group ${task.group}`);
      expect(state.Resource).toContain(functions[task.kind]);
    }
    const widest = Math.max(...states.map(({ Branches }) => Branches?.length ?? 0));
    // One at a time, beside the two states that hold the snapshot in turn.
    expect(widest).toBe(kind === 'Split' ? 13 : 3);
  });

  test('retries throttles and a sleeping function everywhere, and never an error of the data', () => {
    for (const { name, Retry } of states.filter(({ Type }) => Type === 'Task')) {
      const errors = Retry.flatMap(({ ErrorEquals }) => ErrorEquals);
      expect(errors, name).toEqual(
        expect.arrayContaining(['Lambda.TooManyRequestsException', 'Lambda.ENINotReadyException']),
      );
      // A snapshot dies with its holder.
      expect(errors.includes('Runtime.OutOfMemory'), name).toBe(!/^(Hold|Relieve) snapshot$/.test(name));
      expect(
        errors.filter((error) => /^States\.|DataError|UsageError|BusyError/.test(error)),
        name,
      ).toEqual([]);
    }
  });

  test('records any failure up to the publish, and outlives any failure after it', () => {
    const onFailure = (name: string) =>
      machine.States[name].Catch.map(({ ErrorEquals, Next }) => `${ErrorEquals} ${Next}`);
    for (const name of ['Begin run', 'Build tables', 'Check', 'Publish'])
      expect(onFailure(name)).toEqual(['States.ALL Record failure']);
    for (const name of ['Benchmarks', 'Report']) {
      expect(onFailure(name)).toEqual([`States.ALL ${name} failed`]);
      expect(machine.States[`${name} failed`].Parameters.step).toBe('late-failure');
      expect(onFailure(`${name} failed`)).toEqual([`States.ALL ${machine.States[name].Next}`]);
    }
  });
});

test('the demo machine passes asl-validator', () => {
  expect(aslValidator(definition('Demo')).errors).toEqual([]);
});
