// Small operations are synchronous: they cost a tenth of their promise forms, whose threads DuckDB may also be holding.
import { createHash, randomUUID } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  existsSync,
  fdatasync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { codeOf } from '../../pipeline/errors.js';
import { hasDied, ownerSchema, thisProcess } from '../owner.js';
import { checksumOfFile } from './checksum.js';
import type { Storage, StoredObject, StoredText } from './index.js';

/** Undefined when the work fails with one of these codes. */
function unless<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codes.includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

const absent = ['ENOENT', 'ENOTDIR'];
const flush = promisify(fdatasync);
const removeFile = (path: string): void => unless(absent, () => unlinkSync(path));

function read(path: string): StoredText | undefined {
  const text = unless(absent, () => readFileSync(path, 'utf8'));
  return text === undefined ? undefined : { text, tag: createHash('sha256').update(text).digest('hex').slice(0, 32) };
}

type Fill = (draft: string) => void | Promise<void>;

/** Fills a file beside `path`, flushes it, and only then lets `place` give it its name. */
async function stage<T>(path: string, fill: Fill, place: (draft: string) => T): Promise<T> {
  const draft = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomUUID()}.draft`);
  try {
    await fill(draft);
    const file = openSync(draft, 'r+');
    await flush(file).finally(() => closeSync(file));
    return place(draft);
  } finally {
    if (existsSync(draft)) removeFile(draft);
  }
}

const write = (path: string, text: string): Promise<void> =>
  stage(
    path,
    (draft) => writeFileSync(draft, text),
    (draft) => renameSync(draft, path),
  );

/** False when the link is refused with one of these codes. */
const link = (from: string, to: string, codes: readonly string[]): boolean =>
  unless(codes, () => {
    linkSync(from, to);
    return true;
  }) ?? false;

const create = (path: string, text: string): Promise<boolean> =>
  stage(
    path,
    (draft) => writeFileSync(draft, text),
    (draft) => link(draft, path, ['EEXIST']),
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
    const holder = read(claim(number));
    if (holder && !hasDied(ownerSchema.parse(JSON.parse(holder.text)))) return false;
    if (holder) number += 1;
  }
  try {
    if (read(path)?.tag !== tag) return false;
    await write(path, text);
    return true;
  } finally {
    for (; number >= 0; number -= 1) removeFile(claim(number));
  }
}

/** Follows links, as people link their data folders, but never into a folder that it is already in. */
function walk(path: string, prefix: string, parents: readonly string[]): StoredObject[] {
  const found: StoredObject[][] = [];
  for (const name of unless(absent, () => readdirSync(path)) ?? []) {
    const status = statSync(join(path, name), { bigint: true, throwIfNoEntry: false });
    const identity = `${status?.dev}-${status?.ino}`;
    if (status?.isDirectory() && !parents.includes(identity)) {
      found.push(walk(join(path, name), `${prefix}${name}/`, [...parents, identity]));
    } else if (status?.isFile()) {
      const stamp = `${identity}-${status.size}-${status.mtimeNs}-${status.ctimeNs}`;
      found.push([{ key: prefix + name, bytes: Number(status.size), stamp, modified: status.mtime }]);
    }
  }
  return found.flat();
}

function removeEmptyFolders(folder: string, root: string): void {
  for (let path = folder; path.length > root.length; path = dirname(path)) {
    try {
      rmdirSync(path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') return;
    }
  }
}

/** Takes every right from the group and from others. The top folder comes last, so that a kill leaves the rest to do. */
function restrictToOwner(path: string): void {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status || (status.mode & 0o077) === 0 || status.uid !== process.getuid?.()) return;
  for (const entry of status.isDirectory() ? readdirSync(path, { withFileTypes: true }) : []) {
    if (!entry.isSymbolicLink()) restrictToOwner(join(path, entry.name));
  }
  // A read-only copy of a lake can still be read.
  unless(['EROFS'], () => chmodSync(path, status.mode & 0o700));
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

  async function storeAs(key: string, fill: Fill): Promise<undefined> {
    await stage(makeFolderFor(key), fill, (draft) => {
      if (ownerOnly) chmodSync(draft, 0o600);
      renameSync(draft, locate(key));
    });
  }

  return {
    locate,
    read: async (key) => read(locate(key)),
    write: (key, text) => storeAs(key, (draft) => writeFileSync(draft, text)),
    create: async (key, text) => create(makeFolderFor(key), text),
    replace: async (key, text, tag) => replace(makeFolderFor(key), text, tag),
    async list(prefix) {
      const top = statSync(locate(prefix), { bigint: true, throwIfNoEntry: false });
      const objects = walk(locate(prefix), prefix, [`${top?.dev}-${top?.ino}`]);
      return objects.sort((a, b) => (a.key < b.key ? -1 : 1));
    },
    async folders(prefix) {
      const entries = unless(absent, () => readdirSync(locate(prefix), { withFileTypes: true })) ?? [];
      return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
    },
    fetch: async (key) => locate(key),
    put: (key, path) =>
      storeAs(key, async (draft) => {
        try {
          renameSync(path, draft);
        } catch (error) {
          if (codeOf(error) !== 'EXDEV') throw error;
          await copyFile(path, draft);
          removeFile(path);
        }
      }),
    // A link is refused when the key exists, or the file has too many, belongs to another user or is on another disk.
    copy: async (from, to) =>
      link(locate(from), makeFolderFor(to), ['EEXIST', 'EMLINK', 'EPERM', 'EXDEV'])
        ? undefined
        : storeAs(to, (draft) => copyFile(locate(from), draft)),
    checksum: (key) => checksumOfFile(locate(key)),
    async remove(keys) {
      for (const key of keys) removeFile(locate(key));
      for (const parent of new Set(keys.map((key) => dirname(locate(key))))) removeEmptyFolders(parent, root);
    },
    purgeOldVersions: async () => 0,
  };
}
