// What the oracle's pipeline does not have: other spellings, shared rows, a vault, and definitions that change.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { openLake } from '../../lib/lake/lake.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import { checkSuppressionList } from '../../lib/subject/list-check.js';
import { columns, model } from '../gold/history/shop.js';
import { unpackLake } from '../released/clinic.js';
import { filesUnder, folderWith, readJson, writeFiles } from '../support/folders.js';
import { filesHolding } from '../support/scan.js';
import { flipByte, verify } from '../verify/support.js';
import { builtOnce } from './built-once.js';
import { clinic, hidden, key, people, peopleWith } from './clinic.js';

describe('spellings', () => {
  test('a UUID is found in any letter case', async () => {
    const uuid = '0a1b2c3d-0000-4000-8000-00000000abcd';
    const lake = clinic({ people, calls: people });
    await lake.load({ people: `id,mark ${uuid},zzher 2,other`, calls: `id,mark ${uuid.toUpperCase()},zzcall 2,other` });
    expect((await lake.erase(uuid.toUpperCase())).rows).toMatchObject({ silver_people: 1, silver_calls: 1 });
    expect(await filesHolding(lake.lake, ['zzher', 'zzcall', 'zzold', 'zznew', 'zzlater'])).toEqual([]);
  });

  test('zeros do not count beside an integer, even in a row that only an old release has', async () => {
    const lake = clinic({ people: peopleWith(hidden('person', 'type: bigint')), calls: people });
    await lake.load({ people: 'id,mark 7,zzher 70,other', calls: 'id,mark 00007,zzold 070,other' });
    await lake.load({ calls: 'id,mark 007,zznew 070,other' });
    expect(await lake.exportOf('7')).toMatchObject({
      tables: { bronze_calls: [{ id: '007' }], silver_calls: [{ id: pseudonymOf(key, 'person', '007') }] },
      otherVersions: { silver_calls: [{ mark: 'zzold' }] },
    });
    await lake.erase('7');
    await lake.load({ calls: 'id,mark +7,zzlater 070,other' });
    expect(await filesHolding(lake.lake, ['zzher', 'zzcall', 'zzold', 'zznew', 'zzlater'])).toEqual([]);
    expect(await lake.values('SELECT mark FROM silver_calls')).toEqual(['other']);
  });

  test('where every column is text, 007 and 7 are two people', async () => {
    const lake = clinic({ people });
    await lake.load({ people: 'id,mark 7,her 007,other' });
    await lake.erase('7');
    expect(await lake.values('SELECT mark FROM silver_people')).toEqual(['other']);
  });
});

test("a mother's number leaves her child's row, which stays; each export lacks the other's number", async () => {
  const lake = clinic(
    {
      people: `key: [id]\nderived: { same: { sql: name, policy: pseudonymise, domain: identity } }
columns: { id: ${hidden('person')}, mother: ${hidden('person')}, name: { policy: drop } }`,
      wards: 'columns: { name: { policy: keep } }',
    },
    {
      gold: model(
        'past',
        `{ kind: satellite, key: [id], parent: hub.hash_key, columns: ${columns('id', 'mother')} }`,
        'SELECT id, mother FROM silver_people',
      ),
    },
  );
  lake.define({}, model('hub', `{ kind: hub, key: [id], columns: ${columns('id')} }`, 'SELECT id FROM silver_people'));
  await lake.load({ people: 'id,mother,name zzmother,,Ann child,zzmother,Bob twice,,Ann', wards: 'name A' });
  expect((await lake.exportOf('child')).tables).toMatchObject({
    bronze_people: [{ id: 'child', mother: null }],
    past: [{ mother: null }],
  });
  expect(await lake.erase('zzmother')).toMatchObject({
    found: true,
    rows: { bronze_people: 1, silver_people: 1, hub: 1, past: 1 },
    sharedRows: { bronze_people: 1, silver_people: 1, past: 1 },
    sameIdentity: 1,
    sourcesNotReached: ['wards'],
  });
  expect(await filesHolding(lake.lake, ['zzmother', pseudonymOf(key, 'person', 'zzmother')])).toEqual([
    'control/clinic/suppressed.json',
  ]);
  expect(await lake.values('SELECT count(*), count(DISTINCT hashdiff) FROM past')).toEqual([2, 1]);
});

test('a row is followed through a composite key, and past a thing that is nobody’s', async () => {
  const stay = 'derived: { stay: { sql: "site || \'/\' || number", policy: pseudonymise, domain: stay } }';
  const lake = clinic(
    {
      stays: `key: [site, number]\n${stay}\ncolumns: { site: { policy: keep }, number: { policy: keep }, person: ${hidden('person')} }`,
      devices: `key: [id]\ncolumns: { id: ${hidden('device')}, person: ${hidden('person')} }`,
      uses: `${stay}\ncolumns: { site: { policy: keep }, number: { policy: keep }, device: ${hidden('device')}, mark: { policy: keep } }`,
    },
    { owns: 'stay, device' },
  );
  const uses = 'site,number,device,mark A,1,pooled,zzhers A,1,his,shared B,1,pooled,other';
  await lake.load({ stays: 'site,number,person A,1,her B,1,him', devices: 'id,person pooled, his,him', uses });
  await lake.erase('her');
  await lake.load({ uses: `${uses} A,1,pooled,zzlater` });
  expect(await filesHolding(lake.lake, ['zzhers', 'zzlater'])).toEqual([]);
  expect(await lake.values('SELECT mark FROM silver_uses ORDER BY mark')).toEqual(['other', 'shared']);
});

describe('a vault', () => {
  const link = `{ kind: link, key: [sale, client], columns: ${columns('sale', 'client')}, hubs: {
    sale_key: { columns: [sale], references: hub_sale.hash_key }, client_key: { columns: [client], references: hub_client.hash_key } } }`;
  const shop = builtOnce(async () => {
    const lake = clinic(
      { people, sales: `key: [sale]\ncolumns: { sale: ${hidden('sale')}, client: ${hidden('person')} }` },
      {
        owns: 'sale',
        gold: {
          ...model('hub_client', `{ kind: hub, key: [id], columns: ${columns('id')} }`, 'SELECT id FROM silver_people'),
          ...model(
            'hub_sale',
            `{ kind: hub, key: [sale], columns: ${columns('sale')} }`,
            'SELECT sale FROM silver_sales',
          ),
          ...model('sold', link, 'SELECT sale, client FROM silver_sales'),
        },
      },
    );
    await lake.load({ people: 'id,mark ann,a bob,b', sales: 'sale,client 1,ann 2,bob' });
    return lake;
  });

  test('takes a new key when a client’s only sale was deleted, and she is still erased from it', async () => {
    const lake = await shop();
    await lake.load({ sales: 'sale,client 2,bob' });
    expect((await eraseSubject(await lake.underNewKey(), 'ann')).rows).toMatchObject({
      hub_client: 1,
      hub_sale: 1,
      sold: 1,
    });
  });

  test('keeps the hub row that another client’s past link refers to', async () => {
    const lake = await shop();
    await lake.load({ sales: 'sale,client 1,ann 2,ann 3,bob' });
    expect((await lake.erase('ann')).rows).toMatchObject({ hub_sale: 1, sold: 2 });
    expect(await lake.values('SELECT count(*) FROM sold')).toEqual([2]);
  });
});

test('a column that is pseudonymised after history began stops the run, and erasure finds its clear numbers', async () => {
  const past = (type) =>
    model(
      'past',
      `{ kind: scd2, key: [id], columns: { id: { type: ${type} }, mark: { type: text } } }`,
      'SELECT id, mark FROM silver_people',
    );
  const lake = clinic(
    { calls: people, people: peopleWith('{ type: bigint, policy: keep }') },
    { gold: past('bigint') },
  );
  await lake.load({ calls: 'id,mark 2,other', people: 'id,mark 918273,zzher 2,other' });
  lake.define({ people: peopleWith(hidden('person', 'type: bigint')) }, past('text'));
  expect((await lake.run()).error).toContain('past now gets pseudonyms in id');
  expect(await lake.erase('918273')).toMatchObject({ release: null, rows: { past: 1 } });
  expect(await filesHolding(lake.lake, ['zzher', '918273'])).toEqual([]);
  expect(await lake.values('SELECT id FROM past')).toEqual([2]);
});

test('after a new history is started under pseudonyms, erasure finds the clear numbers of the old one', async () => {
  const past = (name) =>
    model(name, `{ kind: scd2, key: [id], columns: ${columns('id', 'mark')} }`, 'SELECT * FROM silver_people');
  const lake = clinic({ calls: people, people: peopleWith('{ policy: keep }') }, { gold: past('past') });
  await lake.load({ calls: 'id,mark 2,other', people: 'id,mark 918273,zzher 2,other' });
  for (const file of Object.keys(past('past'))) rmSync(join(lake.pipeline, file));
  lake.define({ people }, past('renewed'));
  await lake.load({}, { allowShrink: true });
  await lake.erase('918273');
  expect(await filesHolding(lake.lake, ['zzher', '918273'])).toEqual([]);
});

test('an old version is searched although its model no longer reads any person', async () => {
  const facts = (sql) => model('facts', `columns: ${columns('id', 'mark')}`, sql);
  const lake = clinic({ people }, { gold: facts('SELECT id, mark FROM silver_people') });
  await lake.load({ people: 'id,mark 1,zzher 2,other' });
  lake.define({}, facts("SELECT 'a' AS id, 'b' AS mark"));
  await lake.load();
  await lake.erase('1');
  expect(await filesHolding(lake.lake, ['zzher'])).toEqual([]);
});

test('an erasure reaches a draft when there is no release yet', async () => {
  const lake = clinic({ people });
  writeFiles(lake.files, { 'people.csv': 'id,mark\n1,zzher\n2,other\n' });
  await lake.run({ draft: true });
  expect(await lake.erase('1')).toMatchObject({ found: true, release: null });
  await lake.load();
  expect(await filesHolding(lake.lake, ['zzher'])).toEqual([]);
});

test('a lake whose record of its key is lost takes only the key that made its pseudonyms', async () => {
  const lake = clinic({ people });
  await lake.load({ people: 'id,mark 1,a' });
  rmSync(join(lake.lake, 'control/clinic/key.json'));
  const other = { ...(await lake.context()), key: async () => Buffer.alloc(32, 9) };
  await expect(exportSubject(other, '1')).rejects.toThrow('key.json is missing');
  expect((await lake.exportOf('1')).found).toBe(true);
});

describe('the suppression list', () => {
  const history = model(
    'past',
    `{ kind: scd2, key: [id], columns: ${columns('id', 'mark')} }`,
    'SELECT * FROM silver_people',
  );
  const afterTwoErasures = builtOnce(async () => {
    const lake = clinic({ people }, { gold: history });
    const list = join(lake.lake, 'control/clinic/suppressed.json');
    await lake.load({ people: 'id,mark 1,zzfirst 2,zzsecond 3,other' });
    await lake.erase('1');
    const backup = folderWith();
    cpSync(lake.lake, backup, { recursive: true });
    const older = readFileSync(list);
    await lake.erase('2');
    return { ...lake, list, older, backup };
  });

  test('stops runs and erasures when it is lost or older than the lake, until it is accepted', async () => {
    const { list, older, ...lake } = await afterTwoErasures();
    rmSync(list);
    await expect(lake.load()).rejects.toThrow('suppressed.json is missing');
    writeFileSync(list, older);
    await expect(lake.load()).rejects.toThrow('suppressed.json is older than the lake');
    rmSync(join(list, '../erasures.json'));
    await expect(lake.erase('3')).rejects.toThrow('suppressed.json is older than the lake');
    await lake.erase('2', { acceptList: true });
    await lake.load();
    expect(await lake.values('SELECT mark FROM past')).toEqual(['other']);
  });

  test('is refused when one digit of it has changed, and so is a release', async () => {
    const { list, ...lake } = await afterTwoErasures();
    const [id] = readJson(join(list, '../head.json')).releases;
    for (const [file, from, to] of [
      [list, pseudonymOf(key, 'person', '1'), pseudonymOf(key, 'person', '9')],
      [join(list, `../releases/${id}.json`), '"past"', '"pasu"'],
    ]) {
      const text = readFileSync(file, 'utf8');
      writeFileSync(file, text.replaceAll(from, to));
      expect((await verify(lake.pipeline, lake.lake)).problems).toMatchObject([{ problem: 'damaged', file }]);
      await expect(lake.load()).rejects.toThrow(`${file} is damaged`);
      expect((await verify(lake.pipeline, lake.lake)).problems).toMatchObject([{ problem: 'damaged', file }]);
      writeFileSync(file, text);
    }
  });

  test('stops runs and erasures once its domain is renamed, until that is accepted', async () => {
    const lake = clinic({ people });
    await lake.load({ people: 'id,mark 1,zzher 2,other' });
    await lake.erase('1');
    const yaml = readFileSync(join(lake.pipeline, 'pipeline.yml'), 'utf8').replace('person', 'patient');
    lake.define({ people: peopleWith(hidden('patient')) }, { 'pipeline.yml': yaml });
    await expect(lake.load()).rejects.toThrow('has entries in person');
    await expect(lake.erase('3')).rejects.toThrow('has entries in person');
    await lake.erase(undefined, { acceptList: true });
    await lake.erase('1');
    await lake.load();
    expect(await filesHolding(lake.lake, ['zzher'])).toEqual([]);
    expect(await lake.values('SELECT mark FROM silver_people')).toEqual(['other']);
  });

  test('of format 1 is refused too when it is lost, or is not the one that the lake was built with', async () => {
    const location = folderWith();
    unpackLake(location);
    const lake = await openLake(location);
    const list = join(location, 'control/clinic/suppressed.json');
    await checkSuppressionList(lake, 'clinic');
    const stored = readJson(list);
    stored.generations[0].pseudonyms = {};
    writeFileSync(list, JSON.stringify(stored));
    await expect(checkSuppressionList(lake, 'clinic')).rejects.toThrow('older than the lake');
    rmSync(list);
    await expect(checkSuppressionList(lake, 'clinic')).rejects.toThrow('is missing');
  });

  test('must be applied again to a lake that was restored from before an erasure', async () => {
    const { list, backup, ...lake } = await afterTwoErasures();
    const newest = readFileSync(list);
    rmSync(lake.lake, { recursive: true });
    cpSync(backup, lake.lake, { recursive: true });
    writeFileSync(list, newest);
    await expect(lake.load()).rejects.toThrow('--reapply');
    await lake.erase(undefined);
    await lake.load();
    expect(await filesHolding(lake.lake, ['zzfirst', 'zzsecond'])).toEqual([]);
  });

  test('is refused by a backup from before a new key, and applies once that backup has taken the key', async () => {
    const lake = clinic({ people }, { gold: history });
    const list = join(lake.lake, 'control/clinic/suppressed.json');
    await lake.load({ people: 'id,mark 1,zzbefore 2,zzafter 3,zzleft 4,other' });
    await lake.load({ people: 'id,mark 1,zzbefore 2,zzafter 4,other' });
    const backup = folderWith();
    cpSync(lake.lake, backup, { recursive: true });
    await lake.erase('1');
    const renewed = await lake.underNewKey();
    for (const number of ['2', '3']) await eraseSubject(renewed, number);
    const newest = readFileSync(list);
    const withNewKey = { key: (await renewed.key()).toString('hex') };

    rmSync(lake.lake, { recursive: true });
    cpSync(backup, lake.lake, { recursive: true });
    await expect(lake.load({}, withNewKey)).rejects.toThrow('is not the one that the lake was built with');
    writeFileSync(list, newest);
    await expect(lake.load()).rejects.toThrow('newer than the lake');
    await expect(lake.erase(undefined)).rejects.toThrow('LAKEHOUSE_NEW_KEY');
    expect(readFileSync(list)).toEqual(newest);

    rmSync(list);
    await lake.underNewKey();
    writeFileSync(list, newest);
    await expect(lake.load({}, withNewKey)).rejects.toThrow('--reapply');
    await eraseSubject(renewed, undefined);
    await lake.load({}, withNewKey);
    expect(await filesHolding(lake.lake, ['zzbefore', 'zzafter', 'zzleft'])).toEqual([]);
    expect(await lake.values('SELECT mark FROM past')).toEqual(['other']);
  });
});

describe('a history that stores a visit without its patient', () => {
  const past = model(
    'past',
    `{ kind: scd2, key: [id], columns: ${columns('id', 'mark')} }`,
    'SELECT id, mark FROM silver_visits',
  );
  const visits = `key: [id]\ncolumns: { id: ${hidden('visit')}, person: ${hidden('person')}, mark: { policy: keep } }`;
  const ownersOf = (lake) => join(lake.lake, 'silver/clinic/_owners');

  /** Visit 1 leaves the source, and visit 4 with its patient. Visit 2 moves to another patient, and leaves in `last`. */
  const afterDeletions = builtOnce(async () => {
    const lake = clinic({ visits }, { owns: 'visit', gold: past, settings: 'keep_releases: 2' });
    await lake.load({ visits: 'id,person,mark 1,her,zzgone 2,her,moved 3,her,zzkept 4,left,zzleft 5,him,other' });
    await lake.load({ visits: 'id,person,mark 2,him,moved 3,her,zzkept 5,him,other' });
    return lake;
  });
  const last = { visits: 'id,person,mark 3,her,zzkept 5,him,other' };

  test('is erased exactly when no release has the visit any more, also under a new key', async () => {
    const lake = await afterDeletions();
    await lake.load(last);
    expect(await lake.erase('her')).toMatchObject({ rows: { past: 2 }, ownerlessRows: {} });
    const [file] = filesUnder(ownersOf(lake));
    const owners = await withSession((session) => session.rows(`SELECT DISTINCT owner FROM ${parquetFiles([file])}`));
    const remembered = owners.map(({ owner }) => String(owner).replaceAll('-', '')).sort();
    expect(remembered).toEqual(['him', 'left'].map((name) => pseudonymOf(key, 'person', name)).sort());

    const context = await lake.underNewKey();
    expect(filesUnder(ownersOf(lake))).toEqual([expect.not.stringContaining(file)]);
    expect((await exportSubject(context, 'him')).tables.past).toHaveLength(2);
    await eraseSubject(context, 'left');
    expect(await filesHolding(lake.lake, ['zzgone', 'zzkept', 'zzleft'])).toEqual([]);
    expect(await lake.values('SELECT mark FROM past ORDER BY mark')).toEqual(['moved', 'other']);

    const retired = join(lake.lake, 'control/clinic/retired-keys.json');
    rmSync(retired);
    expect((await verify(lake.pipeline, lake.lake)).problems).toMatchObject([{ problem: 'missing', file: retired }]);
    await expect(eraseSubject(context, 'him')).rejects.toThrow('retired-keys.json is missing');
  });

  test('gets its owners from the kept releases when their file is absent, and counts the rows that have none', async () => {
    const lake = await afterDeletions();
    rmSync(ownersOf(lake), { recursive: true });
    await lake.load(last);
    expect((await lake.exportOf('her')).tables.past).toHaveLength(2);
    const [file] = filesUnder(ownersOf(lake));
    writeFileSync(file, 'not the rows that it had');
    await expect(lake.load()).rejects.toThrow(`${file} is damaged`);
    rmSync(file);
    expect((await lake.erase('her')).notReached).toContain('rows of past whose owner is no longer known: 2');
  });
});

test('an export names the bronze that is gone, and refuses a changed file; verify names a damaged Delta log', async () => {
  const lake = clinic({ people });
  await lake.load({ people: 'id,mark 1,her' });
  expect((await lake.exportOf('1')).sourcesWithoutBronze).toEqual([]);
  rmSync(join(lake.lake, 'bronze/clinic/bronze_people'), { recursive: true });
  expect((await lake.exportOf('1')).sourcesWithoutBronze).toEqual(['people']);
  const [file, data] = ['.json', '.parquet'].map((end) =>
    filesUnder(join(lake.lake, 'silver')).find((path) => path.endsWith(end)),
  );
  writeFileSync(file, 'junk');
  expect((await verify(lake.pipeline, lake.lake)).problems).toMatchObject([{ problem: 'damaged', file }]);
  flipByte(data);
  await expect(lake.exportOf('1')).rejects.toThrow('changed files in silver_people');
});
