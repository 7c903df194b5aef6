import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { afterAll, expect, test } from 'vitest';
import { findDamage } from '../../lib/lake/storage/damage.js';
import type { Storage } from '../../lib/lake/storage/index.js';
import { storeFile } from '../../lib/lake/versions.js';

const digest = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
const keysOf = async (storage: Storage, prefix: string) => (await storage.list(prefix)).map(({ key }) => key);

/** What the lake relies on, whatever holds it. `open` gives an empty storage for each new name. */
export function storageContract(open: (name: string) => Storage, { versioned }: { versioned: boolean }): void {
  const scratch = mkdtempSync(join(tmpdir(), 'storage-contract-'));
  afterAll(() => rmSync(scratch, { recursive: true }));
  const empty = () => open(randomUUID());

  test('what was never written reads as nothing', async () => {
    const storage = empty();
    expect(await storage.read('a/b.json')).toBeUndefined();
    expect(await storage.list('a/')).toEqual([]);
    expect(await storage.folders('')).toEqual([]);
    await storage.remove(['a/b.json']);
  });

  test('text and keys keep their accents, spaces and signs', async () => {
    const storage = empty();
    const key = 'Décès & co/annee=2019/a+b%20 c.json';
    await storage.write(key, 'Étranger €');
    await storage.write('empty', '');
    expect((await storage.read(key))?.text).toBe('Étranger €');
    expect((await storage.read('empty'))?.text).toBe('');
    expect(await storage.list('Décès & co/')).toMatchObject([{ key, bytes: 13 }]);
    expect(await storage.folders('Décès & co/')).toEqual(['annee=2019']);
  });

  test('a copy outlives its original, and a change of one byte is told from the stored record', async () => {
    const storage = empty();
    const local = (text: string) => {
      writeFileSync(join(scratch, 'file'), text);
      return join(scratch, 'file');
    };
    const first = await storeFile(storage, 't/version=1/a b.parquet', local('Nobody inspects the spammish repetition'));
    expect(first.checksum).toBe('fbcea83c8a378bf1');
    const key = 't/version=2/p=1/a.parquet';
    const second = { ...first, key, etag: await storage.copy(first.key, key, first.bytes) };
    await storage.remove([first.key]);
    expect(await findDamage(storage, [first, second])).toEqual([{ key: first.key, problem: 'missing' }]);
    expect(await findDamage(storage, [{ ...second, etag: 'before a restore' }])).toEqual([]);
    await storage.put(key, local('Nobody inspects the spammish repetitioN'));
    expect(await findDamage(storage, [second])).toEqual([{ key, problem: 'changed' }]);
  });

  test('of several writers that create one key, exactly one wins', async () => {
    const storage = empty();
    const won = await Promise.all([0, 1, 2, 3, 4, 5].map((writer) => storage.create('lease', `writer ${writer}`)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect((await storage.read('lease'))?.text).toBe(`writer ${won.indexOf(true)}`);
  });

  test('of several writers that replace one text, exactly one wins', async () => {
    const storage = empty();
    await storage.write('head', 'first');
    const tag = (await storage.read('head'))?.tag ?? '';
    const won = await Promise.all([0, 1, 2, 3, 4, 5].map((writer) => storage.replace('head', `by ${writer}`, tag)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect((await storage.read('head'))?.text).toBe(`by ${won.indexOf(true)}`);
    expect(await storage.replace('absent', 'text', tag)).toBe(false);
    expect(await storage.read('absent')).toBeUndefined();
  });

  test('a stamp changes with the content, even at the same size', async () => {
    const storage = empty();
    await storage.write('file', 'one');
    const [before] = await storage.list('');
    await storage.write('file', 'two');
    expect((await storage.list(''))[0]?.stamp).not.toBe(before?.stamp);
  });

  test('more than 1,000 objects and folders are listed in order, and removed', async () => {
    const storage = empty();
    const folders = Array.from({ length: 1030 }, (_, number) => `version=${String(number).padStart(4, '0')}`);
    const keys = folders.map((folder) => `table/${folder}/part`);
    const limit = pLimit(8);
    await Promise.all([...keys, 'table_two/part'].map((key) => limit(() => storage.write(key, key))));
    expect(await keysOf(storage, 'table/')).toEqual(keys);
    expect(await storage.folders('table/')).toEqual(folders);
    await storage.remove(keys);
    expect(await keysOf(storage, '')).toEqual(['table_two/part']);
    expect(await storage.folders('')).toEqual(['table_two']);
    expect(await storage.purgeOldVersions('table/')).toBe(versioned ? 1030 : 0);
  });

  test.each([0, 17 * 2 ** 20 + 5])('a file of %i bytes is moved in and fetched whole', async (size) => {
    const storage = empty();
    const [content, path] = [randomBytes(size), join(scratch, randomUUID())];
    writeFileSync(path, content);
    await storage.put('table/annee=2019/part.parquet', path);
    expect(existsSync(path)).toBe(false);
    const fetched = await storage.fetch('table/annee=2019/part.parquet', scratch);
    expect(fetched.endsWith(join('table', 'annee=2019', 'part.parquet'))).toBe(true);
    expect(digest(readFileSync(fetched))).toBe(digest(content));
  });

  test('purging old versions keeps what is current and brings nothing back', async () => {
    const storage = empty();
    for (const key of ['in/kept', 'in/removed', 'out/kept']) {
      for (const text of ['old', 'new']) await storage.write(key, text);
    }
    await storage.remove(['in/removed']);
    expect(await storage.purgeOldVersions('in/')).toBe(versioned ? 3 : 0);
    expect(await storage.purgeOldVersions('')).toBe(versioned ? 1 : 0);
    expect(await keysOf(storage, '')).toEqual(['in/kept', 'out/kept']);
    expect((await storage.read('in/kept'))?.text).toBe('new');
  });
}
