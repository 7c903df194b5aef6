// Where the lake cannot know whose a row is, or which definition is meant, it says so.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rollBack } from '../../lib/run/rollback.js';
import { columns, model } from '../gold/history/shop.js';
import { folderWith } from '../support/folders.js';
import { clinic, hidden, people } from './clinic.js';

const tables = {
  stays: `key: [id]\nlimits: { rejected: 1 }\ncolumns: { id: ${hidden('stay')}, person: ${hidden('person')} }`,
  doses: `columns: { stay: ${hidden('stay')}, mark: { policy: keep } }`,
};
const sources = { stays: 'id,person 1,her 2,him 3,other', doses: 'stay,mark 1,hers 2,his 3,other' };
const marks = (lake) => lake.values('SELECT mark FROM silver_doses ORDER BY mark');

test('a stay that was filed under an erased person by a slip is reported, and the documented steps bring it back', async () => {
  const lake = clinic(tables, { owns: 'stay' });
  await lake.load(sources);
  await lake.erase('her');
  const [list, copy] = [join(lake.lake, 'control/clinic/suppressed.json'), join(folderWith(), 'copy.json')];
  cpSync(list, copy);
  expect((await lake.load({ stays: 'id,person 1,her 2,her 3,other' })).notes).toEqual([]);
  expect((await lake.load(sources)).notes).toEqual([
    {
      table: 'bronze_stays',
      message: expect.stringContaining('stays.csv has 1 row that the source now gives to someone else'),
    },
  ]);
  expect(await marks(lake)).toEqual(['other']);

  cpSync(copy, list);
  await lake.erase(undefined, { acceptList: true });
  rmSync(join(lake.lake, 'bronze/clinic'), { recursive: true });
  expect((await lake.load()).notes).toEqual([]);
  expect(await marks(lake)).toEqual(['his', 'other']);
});

test('a stay number that the source gives to two people is counted, and erased once it is corrected', async () => {
  const lake = clinic(tables, { owns: 'stay' });
  await lake.load({ ...sources, stays: `${sources.stays} 1,him` });
  expect((await lake.exportOf('her')).contestedNumbers).toEqual({ stay: 1 });
  expect((await lake.exportOf('other')).contestedNumbers).toEqual({});
  expect((await lake.erase('her')).notReached).toContainEqual(expect.stringContaining('refer to 1 number of stay'));
  await lake.load(sources);
  expect((await lake.erase('her')).contestedNumbers).toEqual({});
  expect(await marks(lake)).toEqual(['his', 'other']);
});

test("a history of people's rows that stores no number is named in the receipt", async () => {
  const past = model(
    'past',
    `{ kind: scd2, key: [mark], columns: ${columns('mark')} }`,
    'SELECT mark FROM silver_people',
  );
  const lake = clinic({ people }, { gold: past });
  await lake.load({ people: 'id,mark 1,her 2,him' });
  expect((await lake.erase('1')).ownerlessRows).toEqual({ past: 2 });
});

test('an erasure does not publish a model that was rolled back, or never run', async () => {
  const marked = (mark) =>
    model('marked', `{ columns: ${columns('id', 'mark')} }`, `SELECT id, ${mark} AS mark FROM silver_people`);
  const lake = clinic({ people }, { gold: marked('mark') });
  const { release } = await lake.load({ people: 'id,mark 1,her 2,him 3,other 4,last' });
  const published = () => lake.values('SELECT mark FROM marked ORDER BY mark');
  lake.define({}, marked("'wrong'"));
  await lake.load();
  await rollBack(await lake.context(), release);
  const receipt = await lake.erase('1');
  expect(receipt).toMatchObject({ release: null, rows: { marked: 1 } });
  expect(receipt.notReached).toContainEqual(expect.stringContaining('totals in gold, until the next run'));
  expect(await published()).toEqual(['him', 'last', 'other']);

  lake.define({}, marked('mark'));
  expect((await lake.erase('2')).release).not.toBeNull();
  await lake.load();
  lake.define({}, marked("'unfinished'"));
  await lake.erase('3');
  expect(await published()).toEqual(['last']);
});

test('when a check fails without the person, their rows are erased all the same, and the command fails', async () => {
  const checks = 'checks: { crowd: { sql: "SELECT count(*) AS n FROM everyone HAVING count(*) < 2" } }';
  const gold = model(
    'everyone',
    `{ columns: ${columns('id', 'mark')}, ${checks} }`,
    'SELECT id, mark FROM silver_people',
  );
  const lake = clinic({ people }, { gold });
  await lake.load({ people: 'id,mark 1,her 2,him' });
  await expect(lake.erase('1')).rejects.toThrow('rows are erased from every release');
  expect(await lake.values('SELECT mark FROM everyone')).toEqual(['him']);
});
