// `lakehouse doctor --stack`, as someone who has the engineer's policy.
import { SNSClient, SubscribeCommand, UnsubscribeCommand } from '@aws-sdk/client-sns';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { runOnStack } from '../../lib/stack/execution.js';
import { writePseudonymKey } from '../../lib/stack/secrets.js';
import { lakehouse } from '../support/cli.js';
import { execute } from '../support/database.js';
import { probeFolder, setDatabaseSecret, stackName } from './rig/deployment.js';
import { rig, stack, stackKey } from './rig/fixture.js';
import { asPerson } from './rig/identities.js';

const landing = stack.landingOf('probe');
const createMeters = () =>
  execute(
    rig.postgres.url,
    "DROP TABLE IF EXISTS probe_meters; CREATE TABLE probe_meters AS SELECT 1 AS meter_id, 'Owner' AS owner, 'gas' AS kind",
  );
const emptyLanding = async () => landing.remove((await landing.list('')).map(({ key }) => key));

async function doctor(policy = 'Engineer') {
  const { accessKeyId, secretAccessKey, sessionToken } = await asPerson(policy);
  const { code, stdout, stderr } = await lakehouse(['doctor', probeFolder(rig), '--stack', stackName, '--json'], {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: sessionToken,
  });
  expect(stderr).not.toContain('error:');
  const lines = JSON.parse(stdout).checks.map(({ status, name, message }) => `${status} ${name}: ${message}`);
  return { code, lines, failures: lines.filter((line) => line.startsWith('failed')) };
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

beforeAll(async () => {
  await createMeters();
  await emptyLanding();
  await landing.write('readings.csv', 'reading_id,meter_id,taken_at,amount\n1,1,2010-01-09 08:30:00,1.25\n');
  const summary = await runOnStack(stack, 'probe', { allowShrink: true });
  expect(summary.status, summary.error).toBe('published');
});

test('a sound stack passes and is left as it was, and an analyst may not ask', async () => {
  const sns = new SNSClient();
  // A function's subscription needs no confirmation.
  const { SubscriptionArn } = await sns.send(
    new SubscribeCommand({
      TopicArn: stack.output('topic', 'alarms'),
      Protocol: 'lambda',
      Endpoint: 'arn:aws:lambda:eu-west-3:000000000000:function:pager',
    }),
  );
  onTestFinished(() => sns.send(new UnsubscribeCommand({ SubscriptionArn })));
  const stored = () => Promise.all(Object.values(stack.lake).map((zone) => zone.list('probe/')));
  const before = await stored();
  const names = ['database: .* with TLS', 'connections', 'tables', 'network', 'files', 'lake', "key: .*is the lake's"];
  expect(await doctor()).toMatchObject({
    lines: matching(...[...names, 'alarms'].map((name) => `^passed ${name}`)),
    code: 0,
  });
  expect(await stored()).toEqual(before);
  expect((await doctor('Analyst')).failures).toEqual(matching(...Array(4).fill(/AccessDenied|AuthorizationError/)));
});

test('a missing table, missing files, another key and no subscriber are all named at once', async () => {
  const [key, secret] = [await stackKey(), stack.output('secret', 'pseudonyms')];
  onTestFinished(() => Promise.all([createMeters(), writePseudonymKey(secret, Buffer.from(key, 'hex'))]));
  await execute(rig.postgres.url, 'DROP TABLE probe_meters');
  await emptyLanding();
  await writePseudonymKey(secret, Buffer.alloc(32, 7));
  expect(await doctor()).toMatchObject({
    failures: matching(/tables: .*no table probe_meters/, /files: .*missing/, /key: .*not the one/, /alarmEmail/),
    code: 1,
  });
});

test.each([
  [{ password: 'wrong' }, /^failed database: .*password authentication failed/],
  [{ password: '' }, /^failed database: .*fill in password/],
])('a secret with %o fails the check of the database', async (change, message) => {
  onTestFinished(() => setDatabaseSecret(rig));
  await setDatabaseSecret(rig, change);
  expect((await doctor()).failures[0]).toMatch(message);
});
