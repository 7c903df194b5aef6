import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { initFromDatabase } from '../../lib/init/from-database.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { localContext } from '../../lib/run/local.js';
import { subjectWarnings } from '../../lib/subject/warnings.js';
import { alterDatabase, roleWith } from '../bronze/postgres-lake.js';
import { databaseWith, execute } from '../support/database.js';
import { definitionOf } from '../support/definition.js';
import { filesUnder, folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

async function generated(postgres, choice) {
  const folder = folderWith();
  const init = (again = {}) => initFromDatabase(folder, { connectionString: postgres }, again);
  const { review } = await init(choice);
  const lake = lakeFor(folder, { postgres });
  return {
    ...lake,
    init,
    review: (title) => review.find((item) => title.test(item.title))?.details,
    text: (name) => readFileSync(join(folder, name), 'utf8'),
    edit: (name, change) => writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8'))),
    context: () => localContext(definitionOf(folder), lake),
  };
}

const inSilver = (tables, count) =>
  Object.fromEntries(
    Object.entries(tables).flatMap(([name, value]) =>
      name.startsWith('silver_') ? [[name.slice(7), count(value)]] : [],
    ),
  );
const written = ({ tables }) => inSilver(tables, (counts) => counts.written);
const exported = async (lake, number) =>
  inSilver((await exportSubject(await lake.context(), number)).tables, (rows) => rows.length);

describe('an awkward database', () => {
  let clinic: Awaited<ReturnType<typeof generated>>;
  let rows: Record<string, number>;
  beforeAll(async () => {
    const postgres = await databaseWith(readFileSync(join(import.meta.dirname, 'clinic.sql'), 'utf8'));
    await alterDatabase(postgres, "TimeZone = 'Europe/Paris'");
    clinic = await generated(postgres, { subject: 'patients' });
    rows = written(await clinic.publish());
  });

  test('runs unedited, with no warning, and loses no row', async () => {
    const pipeline = loadPipeline(clinic.pipeline);
    expect(subjectWarnings(pipeline)).toEqual([]);
    expect(pipeline).toMatchObject({ timeZone: 'Europe/Paris', maskIdentifiers: true });
    expect(Object.keys(rows)).toHaveLength(13);
    for (const { source } of tablesIn(pipeline, 'silver')) {
      const counted = await execute(clinic.postgres, `SELECT count(*)::int FROM "${source.schema}"."${source.table}"`);
      expect(rows[source.name], source.name).toBe(counted.rows[0].count);
    }
  });

  test('has no identifier in silver, and no value, address or password in its files', async () => {
    for (const name of Object.keys(rows)) {
      const stored = JSON.stringify(await clinic.query(`FROM silver_${name}`));
      expect(stored.replace(/"[0-9a-f]{32}"/g, ''), name).not.toMatch(/zz|5a7a|9876|1980-04/i);
    }
    const { password, hostname, pathname } = new URL(clinic.postgres);
    const files = filesUnder(clinic.pipeline).filter((path) => path.endsWith('.yml'));
    const text = files.map((path) => readFileSync(path, 'utf8')).join();
    expect(text).not.toMatch(new RegExp(`Zz|9876|Cardio|${password}|${hostname}|${pathname.slice(1)}`));
  });

  test('joins as the database does, and keeps types, comments and reference data', async () => {
    expect(
      await clinic.query(`SELECT date_de_naissance_year AS born, sexe, v.code, v.nom, s."end", cost, sum(mg) AS mg,
          CAST(ratio AS VARCHAR) AS ratio, s.source_system
        FROM silver_dose JOIN silver_prescription r USING (prescription_key) JOIN silver_care_stay s ON s.id = r.stay_id
        JOIN silver_patients p ON p.id = s.patient_id JOIN silver_service v ON v.code = s.service
        WHERE p.ipp IN (SELECT ipp FROM silver_lab WHERE value = 1.25) GROUP BY ALL`),
    ).toEqual([
      {
        ...{ born: 1980, sexe: 'F', code: '0612345678', nom: 'Cardiologie', end: '2020-01-01 00:30:00' },
        ...{ cost: 10.5, mg: 1000, ratio: '0.333333333333333333330000', source_system: 'DPI' },
      },
    ]);
    const patients = tablesIn(loadPipeline(clinic.pipeline), 'silver').find(({ name }) => name === 'silver_patients');
    expect(patients).toMatchObject({ description: 'Everyone: seen, or expected', key: ['id'] });
    expect(patients.columns.find(({ name }) => name === 'sexe').description).toBe('At birth, {F, M} # not gender');
    expect(clinic.text('silver/care_stay.yml')).toMatch(/commentaire: { policy: drop } # .*free text.*redact/);
  });

  test('says what to review', () => {
    expect(clinic.review(/No foreign key links/)).toEqual(['archive.import', 'archive.stay', 'care.Unités']);
    expect(clinic.review(/guessed from names/)).toEqual(['archive.stay.id_patient → care.Patients.id']);
    expect(clinic.review(/left out$/)).toEqual([expect.stringMatching(/^care.mothers: it is a view/)]);
  });

  test("exports and erases a mother's rows at any depth, and none of her son's", async () => {
    const hers = {
      patients: 1,
      care_stay: 2,
      prescription: 1,
      dose: 2,
      diagnosis: 1,
      lab: 2,
      letter: 2,
      urgent_letter: 1,
      archive_stay: 1,
    };
    expect(await exported(clinic, '98761')).toEqual(hers);
    await eraseSubject(await clinic.context(), '98761');
    const left = Object.entries(rows).map(([name, count]) => [name, count - (hers[name] ?? 0)]);
    expect(written(await clinic.publish({ allowShrink: true }))).toEqual(Object.fromEntries(left));
  });
});

const small = `CREATE TABLE person (id int PRIMARY KEY, nom text); INSERT INTO person VALUES (1, 'Zz'), (2, 'Zz');
  CREATE TABLE visit (id int PRIMARY KEY, who int REFERENCES person); INSERT INTO visit VALUES (10, 1), (20, 2);
  CREATE TABLE act (visit int REFERENCES visit); INSERT INTO act VALUES (10), (20)`;

test('run again, it adds new tables under the domains in use, tells of new columns, and undoes no edit', async () => {
  const lake = await generated(await databaseWith(small), { subject: 'person' });
  rmSync(join(lake.pipeline, 'silver/act.yml'));
  lake.edit(
    'pipeline.yml',
    (text) => `# Ours\n${text.replace(/ {2}act:.*\n/, '').replace('- visit', '- venue # renamed')}`,
  );
  lake.edit('silver/visit.yml', (text) => text.replace('domain: visit', 'domain:   venue'));
  const [pipeline, visit] = [lake.text('pipeline.yml'), lake.text('silver/visit.yml')];
  await execute(
    lake.postgres,
    `ALTER TABLE visit ADD "Durée" int; CREATE TABLE bill (id int PRIMARY KEY, visit_id int REFERENCES visit);
     INSERT INTO bill VALUES (1, 10), (2, 20)`,
  );
  const { added, review } = await lake.init();
  expect(added).toEqual(['bill']);
  expect(review[0].details).toEqual(['duree: { from: Durée, type: integer, policy: keep }']);
  expect(lake.text('silver/visit.yml')).toBe(visit);
  expect(lake.text('pipeline.yml').replace(/.*bill.*\n/g, '')).toBe(pipeline);
  await lake.publish();
  expect(await exported(lake, '1')).toEqual({ person: 1, visit: 1, bill: 1 });
  expect((await lake.init()).added).toEqual([]);
});

test('it takes the tables, views and columns that are asked for and readable, and says what erasure then misses', async () => {
  const url = await databaseWith(`${small}; CREATE VIEW recent AS SELECT who AS person_id FROM visit`);
  const postgres = await roleWith(url, 'SELECT (id) ON person', 'SELECT ON act, recent');
  const lake = await generated(postgres, { subject: 'person', tables: ['public.act', 'recent'] });
  await lake.publish();
  expect(await exported(lake, '1')).toEqual({ person: 1, recent: 1 });
  expect(lake.review(/cannot reach/)).toEqual(['public.act']);
  await expect(lake.init({ tables: ['visit'] })).rejects.toThrow(
    'public.visit cannot be read: the role may not read it',
  );
  await expect(lake.init({ tables: ['visits'] })).rejects.toThrow(/no such table.*public\.visit/);
  await expect(lake.init({ schemas: ['ehr'] })).rejects.toThrow('The schemas with tables are: public.');
});

test('a person whose key has two columns is named by both', async () => {
  const lake = await generated(
    await databaseWith(`CREATE TABLE patient (site text, number int, PRIMARY KEY (site, number));
      CREATE TABLE visit (n int, s text, FOREIGN KEY (n, s) REFERENCES patient (number, site));
      INSERT INTO patient VALUES ('H1', 7), ('H2', 7); INSERT INTO visit VALUES (7, 'H1'), (7, 'H1'), (7, 'H2')`),
    { subject: 'patient' },
  );
  await lake.publish();
  expect(await exported(lake, 'H1|7')).toEqual({ patient: 1, visit: 2 });
});

test('without a subject, names are still dropped, and the review says that nobody can be erased', async () => {
  const lake = await generated(await databaseWith(small), {});
  await lake.publish();
  expect(await lake.query('FROM silver_person ORDER BY id')).toEqual([{ id: 1 }, { id: 2 }]);
  expect(lake.review(/no --subject/)).toEqual(['public.person']);
  await expect(lake.init({ subject: 'person' })).rejects.toThrow('in a new folder');
});

test('a number is linked to a key that has leading zeros, and so are ipp_mere, father_id and previous_stay_id', async () => {
  const lake = await generated(
    await databaseWith(`CREATE TABLE patient (ipp char(6) PRIMARY KEY, ipp_mere char(6), father_id char(6));
      CREATE TABLE stay (id int PRIMARY KEY, patient_ipp int, previous_stay_id int, at time);
      INSERT INTO patient VALUES ('000017', NULL, NULL), ('000018', '000017', '000017');
      INSERT INTO stay VALUES (1, 17, NULL, '24:00'), (2, 17, 1, '10:00:00.5'), (3, 18, NULL, NULL)`),
    { subject: 'patient' },
  );
  await lake.publish();
  expect(subjectWarnings(loadPipeline(lake.pipeline))).toEqual([]);
  expect(
    await lake.query(`SELECT a."at" AS earlier, b."at" AS later FROM silver_patient child
      JOIN silver_stay b ON b.patient_ipp = child.ipp_mere JOIN silver_stay a ON a.id = b.previous_stay_id`),
  ).toEqual([{ earlier: '24:00:00', later: '10:00:00.5' }]);
  await eraseSubject(await lake.context(), '000017');
  expect(await lake.query('SELECT ipp_mere, father_id FROM silver_patient')).toEqual([
    { ipp_mere: null, father_id: null },
  ]);
  expect(await lake.query('SELECT "at" FROM silver_stay')).toEqual([{ at: null }]);
});

test('when the zeros cannot be given back, erasure still finds the rows, and validate warns of the join', async () => {
  const lake = await generated(
    await databaseWith(`CREATE TABLE patient (ipp text PRIMARY KEY); CREATE TABLE letter (ipp int);
      INSERT INTO patient VALUES ('0017'), ('18'); INSERT INTO letter VALUES (17), (18)`),
    { subject: 'patient' },
  );
  await lake.publish();
  expect(await exported(lake, '0017')).toEqual({ patient: 1, letter: 1 });
  expect(subjectWarnings(loadPipeline(lake.pipeline))).toMatchObject([{ message: expect.stringMatching(/not join/) }]);
});

test("reference tables keep neither their staff's names nor people's homes", async () => {
  const lake = await generated(
    await databaseWith(`CREATE TABLE uf (id int PRIMARY KEY, libelle text, responsable text, cree_par text);
      CREATE TABLE location (id int PRIMARY KEY, address_1 text, city text, zip varchar(9), location_source_value text);
      CREATE TABLE person (id int PRIMARY KEY, uf int REFERENCES uf, home int REFERENCES location, deces date);
      INSERT INTO uf VALUES (1, 'Cardiologie', 'Zz', 'Zz'); INSERT INTO location VALUES (1, 'Zz', 'Zz', '98765', 'Zz');
      INSERT INTO person VALUES (1, 1, 1, '2020-03-04')`),
    { subject: 'person' },
  );
  await lake.publish();
  expect(await lake.query('FROM silver_uf')).toEqual([{ id: 1, libelle: 'Cardiologie' }]);
  expect(await lake.query('FROM silver_location')).toEqual([{ id: 1 }]);
  expect(await lake.query('SELECT * EXCLUDE (id) FROM silver_person')).toEqual([{ uf: 1, home: 1, deces_year: 2020 }]);
  expect(lake.review(/text columns are kept/)).toEqual(['public.uf: libelle']);
});

test("a mother's number links a table that nothing else does, and never takes a row from her baby", async () => {
  const lake = await generated(
    await databaseWith(`CREATE TABLE patient (ipp int PRIMARY KEY); CREATE TABLE delivery (ipp_mere int);
      CREATE TABLE newborn (ipp int, ipp_mere int NOT NULL);
      INSERT INTO patient VALUES (1), (2); INSERT INTO delivery VALUES (1); INSERT INTO newborn VALUES (2, 1)`),
    { subject: 'patient' },
  );
  await lake.publish();
  expect(await exported(lake, '1')).toEqual({ patient: 1, delivery: 1 });
  expect(await exported(lake, '2')).toEqual({ patient: 1, newborn: 1 });
});
