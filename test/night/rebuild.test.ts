// Whatever the nights before, a run leaves what a first run would make of the same sources.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { currentRelease, releaseIds } from '../../lib/lake/releases.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { localContext } from '../../lib/run/local.js';
import { rollBack } from '../../lib/run/rollback.js';
import { runs } from '../engine/values/fuzzing.js';
import { startLakehouse } from '../support/cli.js';
import { databaseWith, execute } from '../support/database.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

const key = 'ab'.repeat(32);

// The rebuild reads views, which are never cut into ranges, and which leave out the erased as a source could have.
const schema = `
  CREATE TABLE erased (id int);
  CREATE TABLE patients AS SELECT id, 1950 + id AS born, '06' || id AS phone FROM generate_series(1, 30) AS id;
  CREATE TABLE visits (id int, patient int, year int, cost text, padding char(200) DEFAULT '');
  INSERT INTO visits SELECT n, 1 + n % 30, 2018 + n / 30, (n % 7)::text FROM generate_series(1, 100) AS n;
  CREATE SCHEMA whole;
  CREATE VIEW whole.patients AS SELECT * FROM patients WHERE id NOT IN (SELECT id FROM erased);
  CREATE VIEW whole.visits AS SELECT * FROM visits WHERE patient NOT IN (SELECT id FROM erased)`;

const facts = ({ age = 'visit.year - born', layout = '' } = {}) => ({
  'gold/facts.sql': `SELECT visit.*, ${age} AS age FROM silver_visits AS visit
    LEFT JOIN silver_patients AS known ON known.id = visit.patient`,
  'gold/facts.yml': `key: [id]
layout: { partitions: { year: { from: 2000, to: 2030 } }, ${layout} }
columns: { id: { type: integer }, patient: { type: text }, cost: { type: integer }, age: { type: integer }, year: { type: integer } }`,
});

const definition = (from) => ({
  'pipeline.yml': `name: nights
keep_releases: 3
limits: { rejected: 0.5 }
subject: { domain: patient }
sources:
  patients: { table: patients, ${from} }
  visits: { table: visits, ${from} }`,
  'silver/patients.yml': `key: [id]
columns:
  id: { type: integer, policy: pseudonymise, domain: patient }
  born: { type: integer, policy: keep }
  phone: { policy: drop }`,
  'silver/visits.yml': `key: [id]
columns:
  id: { type: integer, policy: keep }
  patient: { type: integer, policy: pseudonymise, domain: patient }
  year: { type: integer, policy: keep }
  cost: { type: integer, source_type: text, policy: keep }
  padding: { policy: drop }`,
  ...facts(),
  'gold/totals.sql': 'SELECT year, sum(cost) AS cost, max(age) AS oldest FROM facts GROUP BY year',
  'gold/totals.yml': `columns: { year: { type: integer }, cost: { type: bigint }, oldest: { type: integer } }
checks: { cheap: { require: cost < 90, action: warn } }`,
});

const sql = (write) => (world, n) => execute(world.postgres, write(n));
const edit = (options) => (world, n) => {
  for (const { pipeline } of [world.nightly, world.whole]) writeFiles(pipeline, facts(options(n)));
};
const contextOf = ({ nightly }) => localContext(definitionOf(nightly.pipeline), nightly);

/** What can happen between two runs, given a random number. */
const events = {
  append: sql(
    (n) => `INSERT INTO visits SELECT (SELECT max(id) FROM visits) + i, 1 + i * ${n} % 30, 2021 + ${n % 3}, '3'
      FROM generate_series(1, ${1 + (n % 50)}) AS i`,
  ),
  repeat: sql((n) => `INSERT INTO visits SELECT * FROM visits WHERE id % 40 = ${n % 40}`),
  conflict: sql((n) => `INSERT INTO visits SELECT id, patient, year, '99' FROM visits WHERE id % 60 = ${n % 60}`),
  update: sql(
    (n) => `UPDATE visits SET year = ${2018 + (n % 5)}, cost = '${n % 4 ? n : '?'}' WHERE id % 45 = ${n % 45}`,
  ),
  birth: sql((n) => `UPDATE patients SET born = born - 1 WHERE id = ${1 + (n % 30)}`),
  phone: sql((n) => `UPDATE patients SET phone = '07${n}' WHERE id % 3 = ${n % 3}`),
  delete: sql(
    (n) => `DELETE FROM visits WHERE id > 20 AND ${n % 2 ? `id % 9 = ${n % 9}` : `year = ${2018 + (n % 5)}`}`,
  ),
  vacuum: sql((n) => (n % 3 ? 'VACUUM FULL' : 'VACUUM')),
  model: edit((n) => ({ age: `least(visit.year - born, ${60 + (n % 12)})` })),
  layout: edit((n) => ({ layout: ['sort: [id desc]', 'files: 2', ''][n % 3] })),
  async erase(world, n) {
    await execute(world.postgres, `INSERT INTO erased VALUES (${1 + (n % 30)})`);
    await eraseSubject(await contextOf(world), String(1 + (n % 30)));
  },
  async rollback(world, n) {
    const context = await contextOf(world);
    const older = (await releaseIds(context.lake, 'nights')).slice(1);
    if (older.length > 0) await rollBack(context, older[n % older.length]);
  },
  async kill({ nightly: { pipeline, lake, postgres } }, n) {
    const args = ['run', pipeline, '--lake', lake, '--postgres', postgres, '--allow-shrink'];
    const { child, output, ended } = startLakehouse(args, { LAKEHOUSE_KEY: key });
    child.stderr.on('data', () => {
      if (output.stderr.includes(`[${1 + (n % 6)}/`)) setTimeout(() => child.kill('SIGKILL'), n % 40);
    });
    await ended;
  },
};

/** Flips a bit of a released file. Erasure and rollback refuse a damaged release, so this happens on the last night. */
async function damage(world, n) {
  const { tables } = await currentRelease((await contextOf(world)).lake, 'nights');
  const paths = Object.values(tables).flatMap(({ layer, files }) =>
    files.map((file) => join(world.nightly.lake, layer, file.key)),
  );
  const [path, bytes] = [paths[n % paths.length], readFileSync(paths[n % paths.length])];
  writeFileSync(path, bytes.with(n % bytes.length, bytes[n % bytes.length] ^ 1));
}

async function outcome(lake) {
  const { checks } = await lake.publish({ allowShrink: true });
  const rows = {};
  for (const table of ['silver_patients', 'silver_visits', 'facts', 'totals'])
    rows[table] = await lake.query(`SELECT * FROM ${table} ORDER BY ALL`);
  return { rows, checks };
}

const names = Object.keys(events);
const eventsANight = 3;
/** Every kind of event happens once, in any order, and then some again. */
const histories = fc.record({
  order: fc.shuffledSubarray(names, { minLength: names.length }),
  more: fc.array(fc.constantFrom(...names), { minLength: 5, maxLength: 5 }),
  numbers: fc.infiniteStream(fc.noBias(fc.nat(999))),
});

test('after appends, updates, deletes, vacuums, edits, erasures, rollbacks, kills and damage, a night equals a rebuild', async () => {
  const property = fc.asyncProperty(histories, async ({ order, more, numbers }) => {
    const postgres = await databaseWith(schema);
    const nightly = lakeFor(folderWith(definition('range_megabytes: 0.01')), { postgres, key });
    const world = { postgres, nightly, whole: { pipeline: folderWith(definition('schema: whole')) } };
    const first = await nightly.publish();
    expect(first.tasks.find(({ name }) => name === 'bronze_visits').parts.built).toBeGreaterThan(1);
    for (const waiting = [...order, ...more]; waiting.length > 0; ) {
      for (const name of waiting.splice(0, eventsANight)) await events[name](world, numbers.next().value);
      if (waiting.length === 0) await damage(world, numbers.next().value);
      expect(await outcome(nightly)).toEqual(await outcome(lakeFor(world.whole.pipeline, { postgres, key })));
    }
  });
  const { seed, numRuns } = runs(1);
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
}, 3_600_000);
