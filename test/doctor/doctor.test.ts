import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import pg from 'pg';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { judgeSubscriptions } from '../../lib/doctor/alarms.js';
import { examineLocally } from '../../lib/doctor/local.js';
import { examineInWorker } from '../../lib/doctor/worker.js';
import { localContext } from '../../lib/run/local.js';
import { lakehouse } from '../support/cli.js';
import { databaseWith, execute } from '../support/database.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { smallLake } from '../support/small-pipeline.js';

const definition = {
  'pipeline.yml': `name: care
sources:
  people: { table: people }
  wards: { table: open_wards }
  visits: { files: "visits*.csv", from_name: { year: 'visits(\\d{4})' } }
  extras: { files: extras.csv, optional: true }
`,
  'silver/people.yml':
    'columns:\n  id: { policy: pseudonymise, domain: person }\n  born: { type: date, policy: keep }\n',
  'silver/wards.yml': 'columns:\n  code: { policy: keep }\n',
  'silver/visits.yml': 'columns:\n  id: { type: integer, policy: keep }\n  year: { type: integer, policy: keep }\n',
  'silver/extras.yml': 'columns:\n  id: { type: integer, policy: keep }\n',
};

/** A sound source, read by a role of its own. `change` is SQL for the database's owner, with $role and $database. */
async function care(change = '') {
  const role = `reader_${randomBytes(6).toString('hex')}`;
  const owner = await databaseWith(`CREATE TABLE people AS SELECT 'p1' AS id, DATE '1980-01-01' AS born;
    CREATE TABLE wards AS SELECT 'A' AS code;
    CREATE VIEW open_wards WITH (security_invoker) AS TABLE wards;
    CREATE ROLE ${role} LOGIN PASSWORD 'sesame';
    GRANT SELECT ON ALL TABLES IN SCHEMA public TO ${role}`);
  const url = new URL(owner);
  if (change) await execute(owner, change.replaceAll('$role', role).replaceAll('$database', url.pathname.slice(1)));
  Object.assign(url, { username: role, password: 'sesame' });
  const files = folderWith({ 'visits2019.csv': 'id\n1\n' });
  return { owner, ...lakeFor(folderWith(definition), { postgres: url.href, files }) };
}

const examine = (source, options = {}) => examineLocally(definitionOf(source.pipeline), { ...source, ...options });
const lines = (checks) => checks.map(({ status, name, message }) => `${status} ${name}: ${message}`);
const troubles = async (source, options = {}) =>
  lines(await examine(source, options)).filter((line) => !line.startsWith('passed'));
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const contents = (folder) => filesUnder(folder).map((path) => [path, readFileSync(path, 'base64')]);

async function occupy(url) {
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
}

test('sound sources pass and nothing is written, before the first run and after it', async () => {
  const source = await care();
  expect(lines(await examine(source))).toEqual(
    matching(
      /^passed database: reader_\w+ reaches test_\w+ on PostgreSQL \d+\.\d+ at 127\.0\.0\.1:\d+, without TLS/,
      /^passed connections: \d+ connections are free/,
      /^passed tables: The role can read 2 tables/,
      /^passed files: The source visits has 1 file, last changed on 20/,
      /^passed files: The source extras has no file, and is optional/,
      /^passed lake: It has no release yet/,
      /^passed key: There is no pseudonym key yet/,
    ),
  );
  expect(await troubles(source, { key: 'ab'.repeat(32) })).toEqual([]);
  expect([existsSync(source.lake), existsSync(`${source.lake}.key`)]).toEqual([false, false]);

  const { release } = await source.publish();
  const before = contents(dirname(source.lake));
  expect(lines(await examine(source)).slice(-2)).toEqual(matching(`passed lake: .*${release}`, /is the lake's/));
  expect(contents(dirname(source.lake))).toEqual(before);
});

describe('the database', () => {
  test.each([
    ['DROP TABLE people', /no table people.*Correct or remove it/],
    ['ALTER TABLE people DROP born', /people has no column born/],
    ['ALTER TABLE people ALTER born TYPE text', /has born as text, not date/],
    ['REVOKE SELECT ON people FROM $role', /grant it SELECT on "public"."people"/],
    ['REVOKE SELECT ON wards FROM $role', /open_wards: permission denied for table wards\. Grant the role/],
    ['ALTER TABLE people ENABLE ROW LEVEL SECURITY', /row-level security.*BYPASSRLS/],
  ])('fails, in the words of the run that would fail, after %s', async (change, message) => {
    const source = await care(change);
    expect(await troubles(source)).toEqual([`failed tables: ${(await source.run()).error}`]);
    expect(await troubles(source)).toEqual(matching(message));
  });

  test('a refused password is not shown, and the other checks are still made', async () => {
    const checks = lines(await examine(await care("ALTER ROLE $role PASSWORD 'other'")));
    expect(checks).toEqual(matching(/^failed database: .*password authentication/, 'files', 'files', 'lake', 'key'));
    expect(checks.join()).not.toContain('sesame');
  });

  test.each(['ROLE $role', 'DATABASE $database'])('the connections that the limit of %s leaves', async (what) => {
    const source = await care(`ALTER ${what} CONNECTION LIMIT 5`);
    expect(lines(await examine(source))[1]).toBe('passed connections: 5 connections are free.');
    await occupy(source.postgres);
    const limit = `CONNECTION LIMIT of the ${what.split(' ')[0].toLowerCase()}`;
    expect(await troubles(source)).toEqual(matching(`^failed connections: 4 .* needs 5. Raise the ${limit}`));
    expect(await troubles(source, { sequential: true })).toEqual([]);
  });

  test("other roles' sessions count against a database's limit, which does not bind a superuser", async () => {
    const source = await care('ALTER DATABASE $database CONNECTION LIMIT 5');
    await occupy(source.owner);
    expect(await troubles(source)).toEqual(matching(/^failed connections: 4 /));
    expect(await troubles(source, { postgres: source.owner })).toEqual([]);
  });

  test("with no other limit, the server's applies, less what it keeps for superusers", async () => {
    const source = await care();
    const { rows } = await execute(inject('postgres'), 'SHOW max_connections');
    await occupy(source.owner);
    expect(Number.parseInt((await examine(source))[1].message, 10)).toBeLessThanOrEqual(
      rows[0].max_connections - 3 - 1,
    );
  });

  test.each([
    [2, 'failed'],
    [3, 'warning'],
    [4, 'passed'],
  ])('for the extractor of a stack, %i connections for two tables: %s', async (limit, status) => {
    const source = await care(`ALTER ROLE $role CONNECTION LIMIT ${limit}`);
    const checks = await examineInWorker(await localContext(definitionOf(source.pipeline), source), 'database');
    expect(checks[1]).toMatchObject({ name: 'connections', status });
  });
});

test('missing files, a name that lacks its year and a missing folder each fail with their remedy', async () => {
  const source = await care();
  expect(await troubles(source, { files: folderWith() })).toEqual(matching(/visits is missing: .* visits\*\.csv/));
  expect(await troubles(source, { files: join(source.files, 'none') })).toEqual(matching(/none is not a folder/));
  expect(await troubles(source, { files: undefined })).toEqual(matching(/^failed files: .* with --files/));
  writeFiles(source.files, { 'visits.csv': 'id\n2\n' });
  expect(await troubles(source)).toEqual(matching(/visits\.csv: its name does not give year.*Rename/));
});

test("a key that is not the lake's fails, even when its record is lost, and so do a lost key and a lost head", async () => {
  const source = smallLake();
  await source.publish();
  const [other, control] = [{ key: 'ab'.repeat(32) }, join(source.lake, 'control/small')];
  expect(await troubles(source, other)).toEqual(matching(/^failed key: .*not the one that the lake was built with/));
  const key = readFileSync(`${source.lake}.key`, 'utf8');
  rmSync(`${source.lake}.key`);
  expect(await troubles(source)).toEqual(matching(/^failed key: .*set LAKEHOUSE_KEY, or restore/));
  rmSync(join(control, 'key.json'));
  expect(await troubles(source, other)).toEqual(matching(/^failed key: .*key\.json is missing/));
  expect(await troubles(source)).toEqual(matching(/^failed key: /));
  expect(await troubles(source, { key })).toEqual([]);
  expect(existsSync(join(control, 'key.json'))).toBe(false);
  rmSync(join(control, 'head.json'));
  expect(await troubles(source, { key })).toEqual(matching(/^failed lake: .*head\.json.*--repair/));
});

test('a lake that cannot be made fails', async () => {
  const source = smallLake();
  const lake = join(source.files, 'visits.csv/lake');
  expect(await troubles(source, { lake })).toEqual(matching(/^failed lake: .*visits\.csv \(ENOTDIR\).*--lake/));
});

test('only a confirmed subscription hears the alarms', () => {
  const judge = (...arns) =>
    judgeSubscriptions(
      'topic',
      arns.map((SubscriptionArn) => ({ SubscriptionArn })),
    );
  expect(() => judge()).toThrow(/alarmEmail/);
  expect(() => judge('Deleted')).toThrow(/alarmEmail/);
  expect(() => judge('PendingConfirmation')).toThrow(/Follow the link/);
  expect(judge('PendingConfirmation', 'arn:aws:sns:eu-west-3:123456789012:topic:1')).toMatch(/1 confirmed subscriber/);
});

test('the command prints every failure at once and exits 1, or 0 when all is well, and 2 for a wrong call', async () => {
  const { pipeline, lake, files, postgres } = await care('DROP VIEW open_wards; ALTER TABLE people DROP born');
  const doctor = (...flags) => lakehouse(['doctor', pipeline, '--lake', lake, ...flags]);
  const failed = await doctor('--postgres', postgres);
  expect(failed).toMatchObject({ code: 1, stderr: 'care is not ready: 3 checks failed.\n' });
  expect(failed.stdout.match(/^failed +\w+/gm)).toEqual(['failed   tables', 'failed   tables', 'failed   files']);

  const passed = await doctor('--postgres', (await care()).postgres, '--files', files, '--json');
  expect([passed.code, JSON.parse(passed.stdout)]).toMatchObject([0, { status: 'passed', pipeline: 'care' }]);
  const unreached = await doctor('--files', files, '--json');
  expect([unreached.code, JSON.parse(unreached.stdout).checks[0]]).toEqual([
    1,
    { name: 'database', status: 'failed', message: expect.stringContaining('give --postgres URL') },
  ]);
  expect((await doctor('--postgres', 'care')).code).toBe(2);
});
