// The clinic's life, as commands. A release lives its first part, and its lake is stored; this code must live the rest.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { writeFiles } from '../support/write-files.js';

const here = fileURLToPath(new URL('.', import.meta.url));
export const clinic = join(here, 'clinic');
/** It protects invented people only. */
export const clinicKey = '5a'.repeat(32);
export const erasedPatient = 2;

/** Unpacks the lake that a release stored: three releases, history, an erased patient, and a stream of three files. */
export const unpackLake = (folder: string, release = 'f670f02') =>
  writeFiles(folder, unzipSync(readFileSync(join(here, release, 'lake.zip'))));

const csv = (...lines) => `${lines.join('\n')}\n`;

/** The source files on a night from 1 to 3. The erased patient stays in them. */
export function clinicFiles(night: number) {
  const from = (first, ...lines) => (night >= first ? lines : []);
  return {
    'patients.csv': csv(
      'patient,name,town,born',
      `1,Patient One,${['Lille', 'Arras', 'Douai'][night - 1]},1950-03-04`,
      '2,Patient Two,Nantes,1961-07-08',
      '3,Patient Three,Brest,1972-11-12',
      '4,Patient Four,Dijon,1983-01-02',
      ...from(3, '5,Patient Five,Metz,1994-05-06'),
    ),
    'visits-a.csv': csv('visit,patient,day,cost', '10,1,2019-01-05,25.00', '11,2,2019-02-06,30.50', '12,3,never,1.00'),
    'visits-b.csv': csv(
      'visit,patient,day,cost',
      '13,3,2020-03-07,41.25',
      '14,4,2020-04-08,12.00',
      ...from(2, '15,2,2020-05-09,99.00'),
      ...from(3, '16,2,2021-06-10,7.00', '17,5,2021-07-11,18.75'),
    ),
    'readings-1.csv': csv('year,amount', '2019,1', '2020,20'),
    'readings-2.csv': csv('year,amount', night < 3 ? '2020,300' : '2021,301'),
    ...(night >= 2 && { 'readings-3.csv': csv('year,amount', '2019,4000') }),
    ...(night >= 3 && { 'readings-4.csv': csv('year,amount', '2019,50000') }),
  };
}

const questions = {
  dim_patient: 'patient, town, birth_year, is_current',
  hub_patient: 'hash_key, patient',
  sat_patient: 'hash_key, town',
  fact_visit: '*',
  silver_patients: '*',
  silver_visits: '*',
};
const streamQuestions = { reading_feed: '*', reading_totals: '*' };

/** `call` runs a command on the clinic's lake and returns what it prints; `query` is the library's `queryPipeline`. */
export function clinicOn({ call, query, files }) {
  const json = async (...args) => JSON.parse(await call(...args));
  const rowsOf = async (asked, release?) => {
    const tables = {};
    for (const [table, columns] of Object.entries(asked)) {
      const rows = await query({ sql: `SELECT ${columns} FROM ${table}`, release });
      tables[table] = rows.map((row) => Object.values(row).join(' ')).sort();
    }
    return tables;
  };
  const night = async (number) => {
    writeFiles(files, clinicFiles(number));
    await call('watch', '--files', files, '--once', '--settle', '0.01');
    return json('run', '--files', files, '--json');
  };
  const contents = async () => ({ ...(await rowsOf(questions)), ...(await rowsOf(streamQuestions)) });
  return {
    async begin() {
      await night(1);
      await night(2);
      await call('erase', '--subject', String(erasedPatient));
    },
    /** Returns the rows seen at each step, and the JSON that the commands printed. */
    async goOn() {
      const releases = await json('releases', '--json');
      const rows = { opened: await contents() };
      for (const [index, { id }] of releases.entries()) rows[`release ${index}`] = await rowsOf(questions, id);
      const printed = { releases, plan: await json('plan', '--json') };
      printed.exportOfStoredLake = await json('export-subject', '--subject', '3');
      printed.inventory = await json('inventory', '--format', 'json');
      printed.rejects = await json('rejects', '--values', '--format', 'json');
      printed.run = await night(3);
      rows['third night'] = await contents();
      printed.query = await json('query', '--name', 'cost_by_year', '--set', 'since=2020', '--format', 'json');
      rows['named query'] = printed.query;
      printed.erase = await json('erase', '--subject', '4', '--json');
      rows['second erasure'] = await rowsOf(questions);
      await call('rollback', releases.at(-1).id);
      rows.rollback = await rowsOf(questions);
      return { rows, printed };
    },
  };
}
