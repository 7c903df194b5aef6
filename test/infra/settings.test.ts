import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { expect, test } from 'vitest';
import { Lakehouse } from '../../lib/infra/index.js';
import { scheduleProblems } from '../../lib/infra/schedule.js';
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

const problemsOf = (props) => [...scheduleProblems(props)].join('\n');

test.each([
  'cron(0/15 8-17 ? * MON-FRI *)',
  'cron(30 3 L * ? *)',
  'cron(30 3 15W jan,JUL ? 2030-2040)',
  'cron(0 4 ? * 6L *)',
  'cron(0 4 ? * SUN#1 *)',
  'cron(0 */2 29 2 ? *)',
  'rate(6 hours)',
])('the schedule %s is taken', (schedule) => {
  expect(problemsOf({ schedule })).toBe('');
});

test.each([
  ['30 3 * * *', 'give six fields'],
  ['cron(30 3 * * *)', 'give six fields'],
  ['rate(0 hours)', 'give six fields'],
  ['cron(3 30 * * ? *)', 'the hour cannot be 30: it goes from 0 to 23'],
  ['cron(60 3 * * ? *)', 'the minute cannot be 60'],
  ['cron(1,,2 3 * * ? *)', 'the minute cannot be 1,,2'],
  ['cron(? 3 * * ? *)', 'the minute cannot be ?'],
  ['cron(30 3 ? * 0 *)', 'the day of the week cannot be 0'],
  ['cron(30 3 ? * LUN *)', 'the day of the week cannot be LUN'],
  ['cron(30 3 ? * 3#1,6#3 *)', 'the day of the week cannot be'],
  ['cron(30 3 * * ? 26)', 'the year cannot be 26'],
  ['cron(30 3 * * * *)', 'exactly one of'],
  ['cron(30 3 ? * ? *)', 'exactly one of'],
  ['cron(30 3 31 APR ? *)', 'that month has no day 31'],
])('the schedule %s is refused: %s', (schedule, reason) => {
  expect(problemsOf({ schedules: { chu: schedule } })).toContain(`schedules.chu is "${schedule}": ${reason}`);
});

test("the hour that is refused is the one that the time zone skips, and the zone's name must be exact", () => {
  const at = (hour: number, timeZone: string) => problemsOf({ schedule: `cron(30 ${hour} * * ? *)`, timeZone });
  expect([at(2, 'Indian/Reunion'), at(2, 'Europe/London'), at(2, 'UTC')]).toEqual(['', '', '']);
  expect(at(1, 'Europe/London')).toContain('Europe/London has no 01:00 to 01:59');
  for (const zone of ['Paris', 'Europe/paris', '+01:00']) expect(at(4, zone)).toContain(`timeZone is "${zone}"`);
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
