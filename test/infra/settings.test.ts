import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { expect, test } from 'vitest';
import { Lakehouse } from '../../lib/infra/index.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { kept, probe, synthesise } from './synthesis.js';

test('every wrong setting is reported at once, with its value', () => {
  const wrong = {
    demo: 'maybe',
    logRetentionDays: '42',
    shedule: 'x',
    tags: '{"owner":"R&D"}',
    network: '{"vpcId":"vpc-1","subnetIds":["subnet-1"]}',
  };
  expect(() => synthesise(wrong)).toThrow(
    /shedule is not a setting.*tags: expected letters.*demo: expected true or false \(demo is "maybe"\).*network: the S3 endpoint needs in routeTableIds.*logRetentionDays: expected one of 1, 3/s,
  );
});

test('settings that cannot work are reported at once, with the definitions that do not load', () => {
  const wrong = {
    pipelines: `${probe},${probe},nowhere`,
    schedule: 'cron(30 2 * * ? *)',
    databasePrefix: 'Test-',
    databaseSecrets: { probe: { arn: kept.pseudonymSecret, host: 'care.example.org:5432' } },
    memoryMegabytes: '128',
    snapshotLimitMinutes: '721',
    bronzeRetentionDays: '0',
  };
  expect(() => synthesise(wrong)).toThrow(
    /No pipeline nowhere.*Glue database probe.*no 02:00 to 02:59.*databasePrefix is.*memoryMegabytes is 128.*snapshotLimit is 721 minutes.*bronzeRetention is 0 days.*host of probe/s,
  );
});

test('an adoption that would mix up the zones, or could not work, is refused', () => {
  expect(() => synthesise({ adopt: JSON.stringify({ ...kept, gold: undefined }) })).toThrow('adopt.gold');
  const adopt = {
    ...kept,
    gold: kept.bronze,
    analyticsKey: 'alias/analytics',
    identifyingKey: kept.identifyingKey.replace('eu-west-3', 'eu-west-1'),
  };
  expect(() => synthesise({ pipelines: probe, adopt, demo: true })).toThrow(
    /demo would mix.*both bronze and gold.*made for bronze.*identifyingKey is in eu-west-1.*analyticsKey is "alias/s,
  );
});

test("in an app with no feature flag, the construct bundles a pipeline's definition and none of its sample data or tests", () => {
  const folder = join(folderWith(), 'meters');
  cpSync(probe, folder, { recursive: true });
  writeFiles(folder, {
    'samples/readings.csv': 'Durand',
    '.lake/control/secret.yml': 'Durand',
    'tests/totals.yml': '',
  });
  const app = new App({ outdir: folderWith(), treeMetadata: false });
  const stack = new Stack(app, 'Mine');
  new Lakehouse(stack, 'Data', { pipelines: [folder] });
  const template = Template.fromStack(stack);
  template.hasOutput('LakehouseMachineSplitMeters', {});
  template.hasOutput('LakehouseSecretDatabaseMeters', {});
  template.hasResource('AWS::SSM::Parameter', { DeletionPolicy: 'RetainExceptOnCreate' });
  const bundled = readdirSync(app.outdir, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /^asset\.\w+\/sql\/.*\.\w+$/.test(path),
  );
  expect(bundled.map((path) => path.split('/sql/meters/')[1]).sort()).toEqual([
    'gold/monthly.sql',
    'gold/monthly.yml',
    'gold/totals.sql',
    'gold/totals.yml',
    'pipeline.yml',
    'silver/meters.yml',
    'silver/readings.yml',
  ]);
});
