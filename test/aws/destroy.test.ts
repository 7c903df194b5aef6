// A stack's life, in order: deployed, backed up, destroyed, adopted, removed for good, and restored from its backup.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CloudFormationClient, DeleteStackCommand } from '@aws-sdk/client-cloudformation';
import { GetBucketPolicyCommand, ListBucketsCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateSecretCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { beforeAll, expect, test } from 'vitest';
import { glueTables } from '../../lib/lake/glue/catalog.js';
import { releaseIds } from '../../lib/lake/releases.js';
import { runOnStack } from '../../lib/stack/execution.js';
import { type DeployedStack, findStack } from '../../lib/stack/index.js';
import { readPseudonymKey } from '../../lib/stack/secrets.js';
import { erasedPatient } from '../released/clinic.js';
import { widePipeline } from '../support/wide.js';
import { rig, trino } from './rig/fixture.js';
import { createMeters } from './rig/probe.js';
import { until } from './rig/processes.js';
import {
  deployAgain,
  deploySecond,
  procedures,
  publishClinic,
  secondFolder,
  secondName,
  secondPipelines,
  shell,
  uploadNight,
} from './rig/second-stack.js';

const [destroy, unprotect, removeKept] = procedures('destroy.md');
const [findBuckets, backUp, restore] = procedures('backups.md');
const s3 = new S3Client({ forcePathStyle: true });
const kept = () => JSON.parse(readFileSync(join(secondFolder, 'kept.json'), 'utf8'));
const keyOf = (stack: DeployedStack) => readPseudonymKey(stack.output('secret', 'pseudonyms'));

/** Every town of the history table. The erased patient lives in Nantes, and the first one moves each night. */
async function towns(): Promise<string> {
  const rows = await trino('second_clinic', 'SELECT town, is_current FROM dim_patient ORDER BY town');
  return rows.map(({ town, is_current }) => (is_current === 'true' ? town : `(${town})`)).join(' ');
}
const streamed = async () => (await trino('second_clinic', 'SELECT sum(amount) AS total FROM reading_feed'))[0]?.total;

let first: DeployedStack;
let key: Buffer;
let releases: string[];

beforeAll(async () => {
  // A rig that is kept has the stack of the last run.
  if (await findStack(secondName).catch(() => undefined)) await shell(`${destroy}\n${removeKept}`);
  first = await deploySecond('first', { alarmEmail: 'ops@example.org' });
  key = await keyOf(first);
  await uploadNight(first, 1);
  await publishClinic(first);
  expect(await towns()).toBe('Brest Dijon Lille Nantes');
  await until('the stream', async () => (await streamed().catch(() => undefined)) === '321');
  const erase = `npx lakehouse erase clinic --subject ${erasedPatient} --stack $STACK`;
  await shell([erase, findBuckets, backUp].join('\n'), 'DataProtection');
  releases = await releaseIds(first.lake, 'clinic');
});

test('a deploy that forgets alarmEmail is refused', async () => {
  await expect(deploySecond('forgetful')).rejects.toThrow(
    /would remove from Second:\n- the alarms' subscription of ops@example.org \(alarmEmail\)\nIf/,
  );
});

test('neither a deletion nor the clean-up touches a protected stack', async () => {
  const deletion = new CloudFormationClient().send(new DeleteStackCommand({ StackName: secondName }));
  await expect(deletion).rejects.toThrow('TerminationProtection');
  // Whatever the shell's stack and region, it is the file that says what would be removed.
  const elsewhere = `${destroy.split('\n')[0]}\nunset STACK; export AWS_REGION=eu-west-1 AWS_DEFAULT_REGION=eu-west-1`;
  await expect(shell(`${elsewhere}\n${removeKept}`)).rejects.toThrow('\nA deployed stack uses this lake');
});

test('a restore from a mistyped backup deletes nothing', async () => {
  await expect(shell(`${findBuckets}\nBACKUP=backups/frist\n${restore}`, 'DataProtection')).rejects.toThrow(
    'no release',
  );
  expect(await releaseIds(first.lake, 'clinic')).toEqual(releases);
});

test('a destroy leaves the buckets their policies, and a plain deploy cannot start an empty lake', async () => {
  await shell(destroy);
  await expect(findStack(secondName)).rejects.toThrow('There is no stack');
  const { Policy } = await s3.send(new GetBucketPolicyCommand({ Bucket: kept().bronze }));
  expect(Policy).toContain('aws:SecureTransport');
  await expect(deployAgain('first')).rejects.toThrow('ParameterAlreadyExists');
  await shell(unprotect);
});

let adopting: DeployedStack;

test('a stack that adopts the lake has its releases, its history and its stream, and the erased patient stays out', async () => {
  const { username, password, ca, ...address } = rig.postgres.secret;
  const managed = { Name: `rds!db-${Date.now()}`, SecretString: JSON.stringify({ username, password, ca }) };
  const { ARN: arn } = await new SecretsManagerClient().send(new CreateSecretCommand(managed));
  const settings = {
    adopt: JSON.stringify(kept()),
    databaseSecrets: JSON.stringify({ probe: { arn, ...address } }),
    pipelines: [...secondPipelines, widePipeline(17, secondFolder)].join(','),
  };
  adopting = await deploySecond('adopting', settings, '--import-existing-resources');
  expect([await keyOf(adopting), await releaseIds(adopting.lake, 'clinic')]).toEqual([key, releases]);

  await shell('npx lakehouse verify clinic --repair --stack $STACK', 'DataProtection');
  expect([await towns(), await streamed()]).toEqual(['Brest Dijon Lille', '321']);
  await uploadNight(adopting, 2);
  expect((await publishClinic(adopting)).tables.silver_patients).toMatchObject({ read: 4, written: 3 });
  expect(await towns()).toBe('Arras Brest Dijon (Lille)');
  await until('the stream', async () => (await streamed()) === '4321');
});

test("it reads a database whose secret has no host, for a pipeline that the region's other stack also runs", async () => {
  await createMeters();
  const summary = await runOnStack(adopting, 'probe', { only: ['bronze_meters'] });
  expect(summary.status, summary.error).toBe('partial');
  expect(summary.tasks).toMatchObject([{ name: 'bronze_meters', status: 'built' }]);
  expect(await glueTables('second_probe_history')).toHaveLength((await glueTables('probe_history')).length);
});

test('the many tables of a wide pipeline share their states, and a failure still names its table', async () => {
  const landing = adopting.landingOf('wide');
  for (let table = 1; table < 17; table++) await landing.write(`t${table}_a.csv`, `id\n${table}\n`);
  await landing.write('t2_b.csv', 'id\n200\n201\n');
  const failed = await runOnStack(adopting, 'wide');
  expect(failed.error).toMatch(/^bronze_t17: The source t17 is missing/);
  await landing.write('t17_a.csv', 'id\n17\n');
  const summary = await runOnStack(adopting, 'wide');
  expect(summary.status, summary.error).toBe('published');
  expect(summary.tasks.find(({ name }) => name === 'silver_t2').parts).toEqual({ built: 2, reused: 0 });
  expect(await trino('second_wide', 'SELECT total FROM everything')).toEqual([{ total: String(153 + 401) }]);
});

test('the clean-up removes the lake, after which a new stack deploys, and takes the backup', async () => {
  await shell(`${destroy}\n${removeKept}`);
  const { Buckets = [] } = await s3.send(new ListBucketsCommand());
  expect(Buckets.map(({ Name }) => Name).filter((name) => Object.values(kept()).includes(name))).toEqual([
    kept().accessLogs,
  ]);
  await expect(keyOf(first)).rejects.toThrow(/delet/);

  const fresh = await deployAgain('first');
  expect(await keyOf(fresh)).not.toEqual(key);
  await shell(`${findBuckets}\n${restore}`, 'DataProtection');
  expect([await towns(), await streamed()]).toEqual(['Brest Dijon Lille', '321']);
  await uploadNight(fresh, 3);
  await publishClinic(fresh);
  expect(await towns()).toBe('Brest Dijon Douai (Lille) Metz');
});
