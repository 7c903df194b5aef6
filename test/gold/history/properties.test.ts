import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { runs } from '../../engine/values/fuzzing.js';
import { dimension, gate, nobody, shop, vault } from './shop.js';

const ids = ['1', '2', '3'];
const value = fc.constantFrom('a', 'b', null);
const edit = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...ids), fc.constantFrom('name', 'town', 'tier'), value) },
  { weight: 2, arbitrary: fc.tuple(fc.constantFrom(...ids), fc.constant('toggle')) },
);
const step = fc.record({
  edits: fc.array(edit, { maxLength: 3 }),
  action: fc.constantFrom('run', 'run', 'run', 'run', 'fail', 'rollback'),
  target: fc.nat(),
  seconds: fc.constantFrom(0, -3600, 1, 86_400),
});

/** The rules, on plain rows. Times are left out: the test checks how they relate. */
function load(before, source) {
  const { dim, hub, sat } = structuredClone(before);
  const changes = { new: 0, changed: 0, updated: 0, unchanged: 0, deleted: 0 };
  const alike = (a, b) => a.town === b.town && a.tier === b.tier;
  for (const id of ids) {
    const today = source.find((row) => row.id === id);
    const versions = dim.filter((row) => row.id === id);
    const current = versions.find((row) => row.is_current);
    if (today && current && alike(today, current)) {
      changes[today.name === current.name ? 'unchanged' : 'updated'] += 1;
      current.name = today.name;
    } else if (today || current) {
      changes[!today ? 'deleted' : current ? 'changed' : 'new'] += 1;
      if (current) current.is_current = false;
      if (today) dim.push({ ...today, version: versions.length + 1, is_current: true, returned: !current });
    }
    if (!today) continue;
    if (!hub.includes(id)) hub.push(id);
    const latest = sat.findLast((row) => row.id === id);
    if (!latest || !alike(latest, today)) sat.push({ id, town: today.town, tier: today.tier });
  }
  return { dim, hub, sat, changes };
}

const byId = (rows) => rows.toSorted((a, b) => a.id.localeCompare(b.id));

async function read(lake) {
  return {
    dim: await lake.query('SELECT * FROM dim ORDER BY id, version'),
    hub: await lake.query('SELECT * FROM hub ORDER BY id'),
    sat: await lake.query('SELECT * FROM sat ORDER BY id, load_time'),
  };
}

function expectModel({ dim, hub, sat }, expected) {
  const wanted = byId(expected.dim);
  expect(dim).toMatchObject(wanted.map(({ returned, ...row }) => row));
  expect(hub.map(({ id }) => id)).toEqual(expected.hub.toSorted());
  expect(sat).toMatchObject(byId(expected.sat));
  dim.forEach((row, index) => {
    expect(row.valid_to === null).toBe(row.is_current);
    expect(row.valid_to === null || row.valid_from < row.valid_to).toBe(true);
    if (row.version === 1) expect(row.valid_from).toMatch(/^1900-01-01/);
    else if (wanted[index].returned) expect(dim[index - 1].valid_to < row.valid_from).toBe(true);
    else expect(row.valid_from).toBe(dim[index - 1].valid_to);
  });
  expect(new Set(sat.map((row) => `${row.hash_key} ${row.load_time}`)).size).toBe(sat.length);
}

/** Facts on every bound of every interval, and before and after them all. */
const mostMatches = `WITH facts AS (
    SELECT id, valid_from AS moment FROM dim UNION SELECT id, valid_to FROM dim WHERE valid_to IS NOT NULL
    UNION SELECT id, TIMESTAMP '1990-01-01' FROM dim UNION SELECT id, TIMESTAMP '2999-01-01' FROM dim)
  SELECT count(*) AS matches FROM facts JOIN dim
    ON dim.id = facts.id AND moment >= valid_from AND (valid_to IS NULL OR moment < valid_to)
  GROUP BY facts.id, moment ORDER BY matches DESC LIMIT 1`;

afterEach(() => vi.useRealTimers());

test('history follows a plain model through changes, deletes, returns, reruns, failures, rollbacks and clock jumps', async () => {
  const seen = new Set();
  const property = fc.asyncProperty(fc.array(step, { minLength: 9, maxLength: 9 }), async (steps) => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-01-01') });
    const lake = shop({ ...dimension, ...vault, ...gate }, 'keep_releases: 20');
    const source = ids.map((id) => ({ id, name: 'a', town: 'a', tier: null }));
    const absent = new Set(['3']);
    const releases = [];
    const keys = new Map();
    for (const { edits, action, target, seconds } of [{ edits: [], action: 'run', seconds: 0 }, ...steps]) {
      vi.setSystemTime(Date.now() + seconds * 1000);
      for (const [id, column, text] of edits) {
        if (column !== 'toggle') source[Number(id) - 1][column] = text;
        else if (!absent.delete(id)) absent.add(id);
      }
      const present = source.filter(({ id }) => !absent.has(id));
      const lines = present.map((row) => Object.values(row).join(','));
      const last = releases.at(-1);
      if (action === 'rollback') {
        const restored = releases[target % releases.length];
        releases.push({ ...restored, id: (await lake.rollBack(restored.id)).release.id });
        expect(await read(lake)).toEqual(restored.rows);
        seen.add('rollback');
      } else if (action === 'fail' || present.length === 0) {
        const summary = await lake.attempt(present.length === 0 ? [nobody] : [...lines, '9,fail,,']);
        expect(summary.status).toBe('failed');
        expect(await read(lake)).toEqual(last.rows);
        seen.add('failure');
      } else {
        const summary = await lake.load(lines);
        const model = load(last?.model ?? { dim: [], hub: [], sat: [] }, present);
        const rows = await read(lake);
        expect(summary.changes.dim).toEqual(model.changes);
        expectModel(rows, model);
        expect(await lake.values(mostMatches)).toEqual([[1]]);
        const closed = last?.rows.dim.filter((row) => !row.is_current) ?? [];
        expect(rows.dim).toEqual(expect.arrayContaining(closed));
        expect(rows.sat).toEqual(expect.arrayContaining(last?.rows.sat ?? []));
        expect(rows.hub).toEqual(expect.arrayContaining(last?.rows.hub ?? []));
        for (const { id, version, surrogate_key } of rows.dim) {
          expect(keys.get(`${id} ${version}`) ?? surrogate_key).toBe(surrogate_key);
          keys.set(`${id} ${version}`, surrogate_key);
        }
        expect(new Set(keys.values()).size).toBe(keys.size);
        releases.push({ id: summary.release, model, rows });
        for (const [outcome, count] of Object.entries(model.changes)) if (count > 0) seen.add(outcome);
        if (model.dim.some((row) => row.returned && row.version > 1)) seen.add('return');
        if (model.changes.unchanged === present.length && !model.changes.deleted) seen.add('rerun');
      }
    }
  });
  await fc.assert(property, { ...runs(4), endOnFailure: true });
  expect([...seen].sort().join(' ')).toBe('changed deleted failure new rerun return rollback unchanged updated');
});
