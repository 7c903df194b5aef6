import { createHash, randomUUID } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { chmod, copyFile, link, open, readdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf } from '../../pipeline/errors.js';
import { hasDied, ownerSchema, thisProcess } from '../owner.js';
import { checksumOfFile } from './checksum.js';
import type { Storage, StoredObject, StoredText } from './index.js';

const absent = (error: unknown): undefined => {
  if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
  throw error;
};

async function read(path: string): Promise<StoredText | undefined> {
  const text = await readFile(path, 'utf8').catch(absent);
  return text === undefined ? undefined : { text, tag: createHash('sha256').update(text).digest('hex').slice(0, 32) };
}

/** Fills a file beside `path`, flushes it, and only then lets `place` give it its name. */
async function stage<T>(
  path: string,
  fill: (draft: string) => Promise<void>,
  place: (draft: string) => Promise<T>,
): Promise<T> {
  const draft = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomUUID()}.draft`);
  try {
    await fill(draft);
    const handle = await open(draft, 'r+');
    await handle.datasync().finally(() => handle.close());
    return await place(draft);
  } finally {
    await rm(draft, { force: true });
  }
}

const write = (path: string, text: string): Promise<void> =>
  stage(
    path,
    (draft) => writeFile(draft, text),
    (draft) => rename(draft, path),
  );

const create = (path: string, text: string): Promise<boolean> =>
  stage(
    path,
    (draft) => writeFile(draft, text),
    (draft) =>
      link(draft, path).then(
        () => true,
        (error) => (codeOf(error) === 'EEXIST' ? false : Promise.reject(error)),
      ),
  );

/**
 * Writers race for a numbered claim on the content that they read. A claim is never broken: when its owner has died,
 * the next number is raced for. So one writer at a time compares and writes, and a SIGKILL blocks nobody.
 */
async function replace(path: string, text: string, tag: string): Promise<boolean> {
  const claim = (number: number): string =>
    join(dirname(path), `.${basename(path)}.${tag.replace(/\W/g, '')}.${number}.claim`);
  let number = 0;
  while (!(await create(claim(number), JSON.stringify(thisProcess())))) {
    const holder = await read(claim(number));
    if (holder && !hasDied(ownerSchema.parse(JSON.parse(holder.text)))) return false;
    if (holder) number += 1;
  }
  try {
    if ((await read(path))?.tag !== tag) return false;
    await write(path, text);
    return true;
  } finally {
    for (; number >= 0; number -= 1) await rm(claim(number), { force: true });
  }
}

/** Follows links, as people link their data folders, but never into a folder that it is already in. */
async function walk(path: string, prefix: string, parents: readonly string[]): Promise<StoredObject[]> {
  const found: StoredObject[][] = [];
  for (const name of (await readdir(path).catch(absent)) ?? []) {
    const status = statSync(join(path, name), { bigint: true, throwIfNoEntry: false });
    const identity = `${status?.dev}-${status?.ino}`;
    if (status?.isDirectory() && !parents.includes(identity)) {
      found.push(await walk(join(path, name), `${prefix}${name}/`, [...parents, identity]));
    } else if (status?.isFile()) {
      const stamp = `${identity}-${status.size}-${status.mtimeNs}-${status.ctimeNs}`;
      found.push([{ key: prefix + name, bytes: Number(status.size), stamp, modified: status.mtime }]);
    }
  }
  return found.flat();
}

async function removeEmptyFolders(folder: string, root: string): Promise<void> {
  for (let path = folder; path.length > root.length; path = dirname(path)) {
    if (
      await rmdir(path).then(
        () => false,
        (error) => codeOf(error) !== 'ENOENT',
      )
    )
      return;
  }
}

/** Takes every right from the group and from others. The top folder comes last, so that a kill leaves the rest to do. */
function restrictToOwner(path: string): void {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status || (status.mode & 0o077) === 0 || status.uid !== process.getuid?.()) return;
  for (const entry of status.isDirectory() ? readdirSync(path, { withFileTypes: true }) : []) {
    if (!entry.isSymbolicLink()) restrictToOwner(join(path, entry.name));
  }
  try {
    chmodSync(path, status.mode & 0o700);
  } catch (error) {
    // A read-only copy of a lake can still be read.
    if (codeOf(error) !== 'EROFS') throw error;
  }
}

/** With `ownerOnly`, no other user can read what it stores, nor what the folder held already. */
export function folderStorage(folder: string, { ownerOnly = false } = {}): Storage {
  const root = resolve(folder);
  const locate = (key: string): string => join(root, key);
  if (ownerOnly) restrictToOwner(root);

  function makeFolderFor(key: string): string {
    if (ownerOnly) mkdirSync(dirname(root), { recursive: true });
    mkdirSync(dirname(locate(key)), { recursive: true, mode: ownerOnly ? 0o700 : 0o777 });
    return locate(key);
  }

  async function storeAs(key: string, fill: (draft: string) => Promise<void>): Promise<undefined> {
    await stage(makeFolderFor(key), fill, async (draft) => {
      if (ownerOnly) await chmod(draft, 0o600);
      await rename(draft, locate(key));
    });
  }

  return {
    locate,
    read: (key) => read(locate(key)),
    write: (key, text) => storeAs(key, (draft) => writeFile(draft, text)),
    create: async (key, text) => create(makeFolderFor(key), text),
    replace: async (key, text, tag) => replace(makeFolderFor(key), text, tag),
    async list(prefix) {
      const top = statSync(locate(prefix), { bigint: true, throwIfNoEntry: false });
      const objects = await walk(locate(prefix), prefix, [`${top?.dev}-${top?.ino}`]);
      return objects.sort((a, b) => (a.key < b.key ? -1 : 1));
    },
    async folders(prefix) {
      const entries = (await readdir(locate(prefix), { withFileTypes: true }).catch(absent)) ?? [];
      return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
    },
    fetch: async (key) => locate(key),
    put: (key, path) =>
      storeAs(key, (draft) =>
        rename(path, draft).catch(async (error) => {
          if (codeOf(error) !== 'EXDEV') throw error;
          await copyFile(path, draft);
          await rm(path);
        }),
      ),
    // A link is refused when the key exists, when the file has too many, or when it belongs to another user.
    copy: async (from, to) =>
      link(locate(from), makeFolderFor(to)).then(
        () => undefined,
        () => storeAs(to, (draft) => copyFile(locate(from), draft)),
      ),
    checksum: (key) => checksumOfFile(locate(key)),
    async remove(keys) {
      for (const key of keys) await rm(locate(key), { force: true });
      for (const parent of new Set(keys.map((key) => dirname(locate(key))))) await removeEmptyFolders(parent, root);
    },
    purgeOldVersions: async () => 0,
  };
}
