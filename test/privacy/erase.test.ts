import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { localContext } from '../../lib/run/local.js';
import { rollBack } from '../../lib/run/rollback.js';
import { lakehouse } from '../support/cli.js';
import { execute } from '../support/database.js';
import { definitionOf } from '../support/definition.js';
import { laterVisit, markedHospital, marksOf, subject } from '../support/erasure.js';
import { folderWith } from '../support/folders.js';
import { consultation, hospital, insert, testKey } from '../support/hospital.js';
import { filesHolding } from '../support/scan.js';

const marks = marksOf(Buffer.from(testKey, 'hex'));
const onlyTheList = ['control/chu/suppressed.json'];
const tables =
  'silver_patient silver_consultation silver_adher silver_prescription silver_salle silver_hospitalisations dim_patient dim_patient_historique fait_consultation fait_hospitalisation fait_sejour'.split(
    ' ',
  );

let lake;
let firstRelease;
let others;
let untouched;

const contextOf = (location = lake.lake) => localContext(definitionOf('chu'), { lake: location, key: testKey });
const isMarked = (row) => marks.some((mark) => JSON.stringify(row).includes(mark));

const everyRow = tables.map((table) => `SELECT '${table}' AS origin, * FROM ${table}`).join(' UNION ALL BY NAME ');
const contents = (request = {}) => lake.query(`FROM (${everyRow}) ORDER BY ALL`, request);

function copyOfUntouched() {
  const copy = folderWith();
  cpSync(untouched, copy, { recursive: true });
  return copy;
}

beforeAll(async () => {
  lake = await hospital(markedHospital);
  firstRelease = (await lake.publish()).release;
  await execute(lake.postgres, `UPDATE "Patient" SET "Ville" = "Ville" || '-sur-Mer'`);
  await lake.publish();
  const withoutHer = (rows) => rows.filter((row) => !isMarked(row));
  others = { first: withoutHer(await contents({ release: firstRelease })), current: withoutHer(await contents()) };
  untouched = folderWith();
  cpSync(lake.lake, untouched, { recursive: true });
});

test('the export has all of her rows, rejected and older ones too, and nobody else', async () => {
  const exported = await exportSubject(await contextOf(), ` 0${subject}`);
  const sizes = Object.fromEntries(Object.entries(exported.tables).map(([name, rows]) => [name, rows.length]));
  expect(sizes).toMatchObject({
    bronze_patient: 1,
    bronze_consultation: 3,
    bronze_prescription: 2,
    silver_salle: 1,
    dim_patient_historique: 2,
    fait_consultation: 2,
    fait_hospitalisation: 1,
    fait_sejour: 1,
  });
  expect(exported.tables.bronze_patient[0]).toMatchObject({ Nom: 'Zzmarque', Tel: '0699887766' });
  expect(exported.otherVersions.dim_patient).toMatchObject([{ ville: 'Zzville' }]);
  expect(Object.values(exported.tables).flat().every(isMarked)).toBe(true);
});

test('after the erasure nothing in the lake holds her, and every other row is as it was', async () => {
  expect((await filesHolding(lake.lake, marks)).length).toBeGreaterThan(15);
  const { code, stdout, stderr } = await lakehouse(
    ['erase', 'chu', '--lake', lake.lake, '--subject', String(subject), '--json'],
    { LAKEHOUSE_KEY: testKey },
  );
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    rows: {
      bronze_patient: 1,
      bronze_consultation: 3,
      bronze_prescription: 2,
      dim_patient_historique: 2,
      fait_consultation: 2,
    },
    releasesRewritten: 2,
    notReached: expect.arrayContaining(['the source database', 'the landing files']),
  });
  expect(isMarked(stdout + stderr)).toBe(false);
  expect(await filesHolding(lake.lake, marks)).toEqual(onlyTheList);
  expect(await contents()).toEqual(others.current);
  expect(await contents({ release: firstRelease })).toEqual(others.first);
});

test('a run from the unchanged source does not bring her back, and counts her as filtered', async () => {
  const { tables: counts, tasks } = await lake.publish();
  expect(counts.silver_consultation).toEqual({ read: 7, written: 3, duplicates: 0, rejected: 1, filtered: 3 });
  expect(tasks.filter(({ status }) => status !== 'reused')).toEqual([]);
  expect(await filesHolding(lake.lake, marks)).toEqual(onlyTheList);
  expect(await contents()).toEqual(others.current);
});

test('nor does a new consultation of hers with its prescription, or a fresh extraction', async () => {
  await execute(
    lake.postgres,
    insert('Consultation', [consultation(laterVisit, subject, '2020-01-01')]) +
      insert('Prescription', [{ Num_consultation: laterVisit }]),
  );
  rmSync(join(lake.lake, 'bronze'), { recursive: true });
  await lake.publish();
  expect(await filesHolding(lake.lake, marks)).toEqual(onlyTheList);
  expect(await contents()).toEqual(others.current);
});

test('nor does a rollback', async () => {
  await rollBack(await contextOf(), firstRelease);
  expect(await filesHolding(lake.lake, marks)).toEqual(onlyTheList);
  expect(await contents()).toEqual(others.first);
});

test.each([
  ['between two releases', 'control', 'write', (key) => key.includes(`releases/${firstRelease}`)],
  ['while files are removed', 'gold', 'remove', () => true],
])('an erasure that dies %s blocks a rollback, and the same command finishes it', async (_, zone, method, dies) => {
  const location = copyOfUntouched();
  const context = await contextOf(location);
  const storage = context.lake[zone];
  const dying = {
    ...storage,
    [method]: (...args) => (dies(args[0]) ? Promise.reject(new Error('power cut')) : storage[method](...args)),
  };
  await expect(eraseSubject({ ...context, lake: { ...context.lake, [zone]: dying } }, String(subject))).rejects.toThrow(
    'power cut',
  );
  await expect(rollBack(context, firstRelease)).rejects.toThrow('was cut short');
  await eraseSubject(context, String(subject));
  expect(await filesHolding(location, marks)).toEqual(onlyTheList);
  expect(await contents({ lake: location })).toEqual(others.current);
});

test('a number that cannot be one is refused without being shown', async () => {
  await expect(eraseSubject(await contextOf(), 'Zzmarque')).rejects.toThrow(
    /^--subject takes the source's Id_patient, of the type bigint\.$/,
  );
});
