// An erasure on the deployed stack, by someone who has the data protection officer's policy on top of the analyst's.
import { GetObjectCommand, ListObjectVersionsCommand, S3Client } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { releaseIds } from '../../lib/lake/releases.js';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import { lakehouse as commandLine } from '../support/cli.js';
import { execute } from '../support/database.js';
import { writeFiles } from '../support/folders.js';
import { filesHolding } from '../support/scan.js';
import { stackName } from './rig/deployment.js';
import { demoRelease, lakehouse, rig, scratchFolder, stack, stackKey, trino } from './rig/fixture.js';
import { personEnvironment } from './rig/identities.js';

const s3 = new S3Client({ forcePathStyle: true });
const downloaded = new Map();
let person;
let marks;
let others;

/** The keys of the objects that hold a mark, in any version that S3 still has. */
async function objectsHolding() {
  const found = new Set();
  for (const zone of ['bronze', 'silver', 'gold', 'control', 'results']) {
    const request = { Bucket: stack.output('bucket', zone), Prefix: zone === 'results' ? '' : 'chu/' };
    for (let page = { IsTruncated: true }; page.IsTruncated; ) {
      const marker = { KeyMarker: page.NextKeyMarker, VersionIdMarker: page.NextVersionIdMarker };
      page = await s3.send(new ListObjectVersionsCommand({ ...request, ...marker }));
      for (const { Key, VersionId, ETag } of page.Versions ?? []) {
        if (!downloaded.has(ETag)) {
          const { Body } = await s3.send(new GetObjectCommand({ Bucket: request.Bucket, Key, VersionId }));
          const folder = writeFiles(scratchFolder(), { object: await Body.transformToByteArray() });
          downloaded.set(ETag, (await filesHolding(folder, marks)).length > 0);
        }
        if (downloaded.get(ETag)) found.add(`${zone}/${Key}`);
      }
    }
  }
  return [...found];
}

async function asOfficer(...args) {
  const env = await personEnvironment('DataProtection');
  const { code, stdout, stderr } = await commandLine([...args, '--stack', stackName], env);
  expect(code, stderr).toBe(0);
  return stdout;
}

const consultations = (where = 'true') =>
  trino('chu', `SELECT * FROM fait_consultation WHERE ${where} ORDER BY id_consultation`);

beforeAll(async () => {
  await demoRelease('chu');
  const sql = `SELECT "Id_patient" AS id, "Num_Secu" AS social, array_agg("Num_consultation") AS visits
    FROM "Patient" JOIN "Consultation" USING ("Id_patient") GROUP BY 1, 2 ORDER BY count(*), 1 LIMIT 1`;
  [person] = (await execute(rig.postgres.url, sql)).rows;
  const key = Buffer.from(await stackKey(), 'hex');
  person.pseudonym = pseudonymOf(key, 'patient', String(person.id));
  marks = [
    person.social,
    person.pseudonym,
    ...person.visits.map((visit) => pseudonymOf(key, 'consultation', String(visit))),
  ];
  others = await consultations(`id_patient <> '${person.pseudonym}'`);
  // An analyst's saved result, and a file that only an old S3 version still holds.
  await stack.results.write('analysts/saved.csv', person.pseudonym);
  await stack.lake.gold.write('chu/overwritten.txt', person.pseudonym);
  await stack.lake.gold.write('chu/overwritten.txt', '');
});

test("the export has the patient's rows", async () => {
  const { tables } = JSON.parse(await asOfficer('export-subject', 'chu', '--subject', String(person.id)));
  expect(tables.bronze_patient).toMatchObject([{ Num_Secu: person.social }]);
  expect(tables.fait_consultation).toHaveLength(person.visits.length);
});

test('after an erasure, only the suppression list holds the patient, old versions and query results included', async () => {
  expect(await objectsHolding()).toEqual(
    expect.arrayContaining(['results/analysts/saved.csv', 'gold/chu/overwritten.txt']),
  );
  const receipt = JSON.parse(await asOfficer('erase', 'chu', '--subject', String(person.id), '--json'));
  expect(receipt.rows).toMatchObject({ bronze_patient: 1, dim_patient: 1, fait_consultation: person.visits.length });
  expect(await objectsHolding()).toEqual(['control/chu/suppressed.json']);
  expect(await consultations()).toEqual(others);
});

test('neither a fresh extraction by the state machine nor a rollback brings the patient back', async () => {
  const { bronze } = stack.lake;
  await bronze.remove((await bronze.list('chu/bronze_patient/')).map(({ key }) => key));
  const run = await lakehouse('run', 'chu', '--only', 'bronze_patient', '--json');
  expect(JSON.parse(run.stdout), run.stderr).toMatchObject({
    status: 'published',
    tables: { silver_patient: { filtered: 1 } },
  });
  expect(await objectsHolding()).toEqual(['control/chu/suppressed.json']);

  const rollback = await lakehouse('rollback', 'chu', (await releaseIds(stack.lake, 'chu')).at(-1));
  expect(rollback.code, rollback.stderr).toBe(0);
  expect(await objectsHolding()).toEqual(['control/chu/suppressed.json']);
  expect(await consultations()).toEqual(others);
});
