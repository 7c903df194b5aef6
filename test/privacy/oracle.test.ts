// Over histories of moves, merges, deletes, erasures, rollbacks and new keys, the lake agrees with the model in ward.ts.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { digestFile } from '../../lib/engine/digest.js';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { inspectReleases } from '../../lib/lake/integrity.js';
import { listReleases } from '../../lib/lake/releases.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { rotateKey } from '../../lib/privacy/rotate-key.js';
import { beginRun } from '../../lib/run/begin.js';
import { localContext } from '../../lib/run/local.js';
import { rollBack } from '../../lib/run/rollback.js';
import { runLocally } from '../../lib/run/run.js';
import { suppressErased } from '../../lib/run/suppress.js';
import { startTask } from '../../lib/run/task.js';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import { runs } from '../engine/values/fuzzing.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';
import { definition, Ward } from './ward.js';

const sorted = (marks) => [...new Set(marks)].sort();
const marksIn = (value) => sorted(JSON.stringify(value).match(/zz\d+/g) ?? []);

/** The rows of every data file, as text, by path. */
const readLake = (folder) =>
  withSession(async (session) => {
    const paths = filesUnder(folder).filter((path) => /version=.*\.parquet$/.test(path));
    const rows =
      await session.rows(`SELECT filename, string_agg(CAST(row(*COLUMNS(c -> c <> 'filename')) AS VARCHAR)) AS text
      FROM ${parquetFiles(paths).replace(/\)$/, ', union_by_name = true, filename = true)')} GROUP BY filename`);
    return new Map(rows.map(({ filename, text }) => [filename, text]));
  });

async function play(steps, ward = new Ward()) {
  const pipeline = loadPipeline(folderWith(definition));
  const [location, files] = [folderWith(), folderWith()];
  let key = Buffer.alloc(32, 1);
  const open = () => localContext(pipeline, { lake: location, files, key: key.toString('hex') });
  const { lake } = await open();
  /** What each run read, in order. A release knows the states that its history was made of. */
  let states = [];
  let releases = [];
  /** The visits and orders of every run, drafts too. The lake goes by them when nothing else says whose one is. */
  const remembered = [];
  const known = () => states.filter((state) => releases.some(({ lineage }) => lineage.includes(state)));
  const addRelease = (id, lineage = releases.at(-1).lineage) => releases.push({ id, lineage });

  /** The marks in each table of each kept release. */
  async function releasedMarks(texts) {
    const tables = (await listReleases(lake, 'ward')).flatMap(({ id, tables }) =>
      Object.values(tables)
        .filter(({ layer }) => layer !== 'bronze')
        .map(({ name, layer, files }) => [
          `${id} ${name}`,
          marksIn(files.map((file) => texts.get(lake[layer].locate(file.key)) ?? '')),
        ]),
    );
    return Object.fromEntries(tables);
  }

  async function night(options = {}) {
    rmSync(files, { recursive: true });
    writeFiles(files, ward.files());
    const summary = await runLocally(await open(), { ...options, allowShrink: true });
    expect(summary.error ?? summary.status).toBe(options.draft ? 'draft' : 'published');
    ward.list([ward.source]);
    const state = ward.admitted(ward.source);
    remembered.push(...state.filter(({ table }) => table === 'visits' || table === 'orders'));
    if (options.draft) return state;
    states.push(state);
    addRelease(summary.release, [...(releases.at(-1)?.lineage ?? []), state]);
    const silver = Object.entries(await releasedMarks(await readLake(location))).filter(([place]) =>
      place.startsWith(`${summary.release} silver_`),
    );
    expect(marksIn(silver)).toEqual(sorted(state.map(({ mark }) => mark)));
  }

  async function erase(patient, draft = []) {
    const seen = [remembered, ...known(), draft];
    const texts = await readLake(location);
    const before = await releasedMarks(texts);
    const hers = ward.ownedBy(new Set([patient]), seen);
    const isHers = (row) =>
      row.table === 'visits'
        ? row.patient === patient && hers.visits.has(row.id)
        : row.table === 'gifts'
          ? [row.donor, row.recipient].includes(patient) &&
            ward.belongs(row, { patients: new Set([patient, ...ward.listed.patients]) })
          : ward.belongs(row, hers);
    const exported = await exportSubject(await open(), String(patient));
    expect(marksIn(exported)).toEqual(marksIn([...texts.values()]).filter((mark) => isHers(ward.rows.get(mark))));

    const receipt = await eraseSubject(await open(), String(patient));
    ward.listed.patients.add(patient);
    ward.list(seen);
    addRelease(receipt.release);
    const stays = (mark) => !ward.belongs(ward.rows.get(mark), ward.listed);
    for (const state of states) state.splice(0, state.length, ...state.filter(({ mark }) => stays(mark)));
    const left = await readLake(location);
    const after = await releasedMarks(left);
    for (const [place, marks] of Object.entries(before)) expect(after[place], place).toEqual(marks.filter(stays));
    expect(marksIn([...left.values()]).filter((mark) => !stays(mark))).toEqual([]);
    expect([...left].filter(([, text]) => text.includes(pseudonymOf(key, 'patient', String(patient))))).toEqual([]);
  }

  const actions = {
    admit: (_, patient) => ward.admit(patient),
    move(index, patient) {
      const visit = ward.pick('visits', index)?.id;
      // Half of the time, the note is not corrected with its visit.
      const moves = (row) =>
        row.table === 'visits' ? row.id === visit : row.table === 'notes' && row.visit === visit && index % 2 === 0;
      ward.update(moves, { patient });
    },
    reorder(index, other) {
      const [order, visit] = [ward.pick('orders', index), ward.pick('visits', other)];
      if (visit) ward.update((row) => row === order, { visit: visit.id });
    },
    merge(index, from) {
      const into = 1 + ((from + (index % 3)) % 4);
      ward.update((row) => row.patient === from, { patient: into });
      ward.remove((row) => row.table === 'patients' && row.id === from);
    },
    deleteVisit(index) {
      const visit = ward.pick('visits', index);
      ward.remove((row) => row === visit);
    },
    deletePatient(_, patient) {
      const { visits, orders } = ward.ownedBy(new Set([patient]), [ward.source]);
      ward.update((row) => row.mother === patient, { mother: undefined });
      ward.update((row) => visits.has(row.previous), { previous: undefined });
      ward.remove(
        (row) =>
          ward.belongs(row, { patients: new Set([patient]), orders }) || [row.donor, row.recipient].includes(patient),
      );
    },
    night: () => night(),
    erase: (_, patient) => erase(patient),
    eraseWithDraft: async (_, patient) => erase(patient, await night({ draft: true })),
    async rollback(index) {
      const target = releases[index % releases.length];
      addRelease((await rollBack(await open(), target.id)).release.id, target.lineage);
    },
    async newKey() {
      await night();
      const next = Buffer.alloc(32, key[0] + 1);
      releases = [{ id: await rotateKey(await open(), next), lineage: releases.at(-1).lineage }];
      states = known();
      key = next;
    },
  };
  await night();
  for (const [action, index, patient] of steps) await actions[action](index, patient);
  await night();

  // Erasure wrote and linked files: their checksums, digests and counts are true.
  const checked = new Set();
  for (const { release, damaged } of await inspectReleases(lake, 'ward', { depth: 'bytes' })) {
    expect(damaged).toEqual([]);
    for (const { layer, files, columns, partitions, counts } of [release.tables.facts, release.tables.past_visits]) {
      const version = JSON.stringify([files, counts.written]);
      if (checked.has(version)) continue;
      checked.add(version);
      const own = columns.filter(({ name }) => !partitions.includes(name));
      const found = await withSession(async (session) => {
        const digests = [];
        for (const file of files) digests.push(await digestFile(session, own, join(location, layer, file.key)));
        return digests;
      });
      expect(files).toMatchObject(found);
      expect(found.reduce((sum, { rows }) => sum + rows, 0)).toBe(counts.written);
    }
  }
}

const step = (...actions) => fc.tuple(fc.constantFrom(...actions), fc.nat(11), fc.integer({ min: 1, max: 4 }));
const round = fc.tuple(
  fc.array(step('admit', 'move', 'move', 'reorder', 'merge', 'deleteVisit', 'deletePatient'), { maxLength: 3 }),
  step('night', 'night', 'night', 'erase', 'erase', 'eraseWithDraft', 'rollback', 'newKey'),
);
const history = fc
  .tuple(fc.array(round, { minLength: 2, maxLength: process.env.FUZZ ? 8 : 3 }), step('erase'))
  .map(([rounds, last]) => [...rounds.flatMap(([edits, event]) => [...edits, event]), last]);

test('a corrected visit stays with its new patient after a rollback, and an erased one stays out after a merge', () =>
  play(
    [['move', 0, 2], ['night'], ['rollback', 0], ['erase', 0, 1], ['erase', 0, 3], ['merge', 0, 3], ['admit', 0, 1]],
    new Ward(6),
  ));

test('past rows are found after two new keys: those of a patient who left the source, and those that a run listed', () =>
  play([['erase', 0, 3], ['merge', 2, 4], ['deletePatient', 0, 2], ['newKey'], ['newKey'], ['erase', 0, 2]]));

test('an erasure writes only the files that hold the person, and a later run reads only the new parts for them', async () => {
  const ward = new Ward();
  const files = folderWith(ward.files());
  const context = await localContext(loadPipeline(folderWith(definition)), {
    lake: folderWith(),
    files,
    key: '1'.repeat(64),
  });
  const { lake } = context;
  const inodes = async () =>
    (await listReleases(lake, 'ward')).map(({ tables }) =>
      tables.facts.files.map(({ key }) => statSync(lake.gold.locate(key)).ino),
    );
  await runLocally(context);
  const [before] = await inodes();
  await eraseSubject(context, '1');
  const [, rewritten] = await inodes();
  expect([before.filter((inode) => rewritten.includes(inode)).length, rewritten.length]).toEqual([1, 2]);

  // This run remembers the owners in the parts that the erasure wrote.
  await runLocally(context);
  const [released] = await listReleases(lake, 'ward');
  ward.admit(2);
  const read = new Set();
  const changed = Object.entries(ward.files()).filter(([name]) => name === `visits_${(ward.lastId - 1) % 4}.csv`);
  writeFiles(files, Object.fromEntries(changed));
  const run = await beginRun(context, {}, { oneProcess: true });
  for (const { name } of tablesIn(context.pipeline, 'bronze')) await startTask(context, run.id, name);
  const bronze = { ...lake.bronze, fetch: (key, scratch) => read.add(key) && lake.bronze.fetch(key, scratch) };
  await suppressErased({ ...context, lake: { ...lake, bronze } }, run.id);
  // The new part, as it was extracted and then without the erased patient's visit.
  expect([...read]).toEqual(Array(2).fill(expect.stringContaining('bronze_visits')));
  expect(released.tables.bronze_visits.files.filter(({ key }) => read.has(key))).toEqual([]);
});

test('exports and erasures agree with the model over random histories', { timeout: 3_600_000 }, () =>
  fc.assert(
    fc.asyncProperty(history, (steps) => play(steps)),
    { ...runs(1), endOnFailure: true },
  ),
);
