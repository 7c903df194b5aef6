import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { DataError } from '../../pipeline/errors.js';
import type { Storage } from '../storage/index.js';
import type { LogState } from './actions.js';

const fileAction = z.object({ path: z.string() }).optional();
const actionSchema = z.object({
  commitInfo: z.object({ lakehouseState: z.string().optional() }).optional(),
  protocol: z.object({ readerFeatures: z.array(z.string()).nullish() }).optional(),
  metaData: z.object({ id: z.string() }).optional(),
  add: fileAction,
  remove: fileAction,
});

export interface Commit {
  readonly version: number;
  readonly text: string;
  /** The state that it shows. A commit of another writer has none. */
  readonly stateHash: string | undefined;
}

export const logFolder = (root: string): string => `${root}_delta_log/`;

export const logKey = (root: string, version: number, suffix: 'json' | 'checkpoint.parquet'): string =>
  `${logFolder(root)}${String(version).padStart(20, '0')}.${suffix}`;

/** The version that a file of the log belongs to. NaN for the others. */
export const versionOf = (key: string): number => Number(/\/(\d{20})\.[^/]+$/.exec(key)?.[1]);

export async function logKeys(storage: Storage, root: string): Promise<string[]> {
  return (await storage.list(logFolder(root))).map(({ key }) => key);
}

function parseActions(text: string): z.infer<typeof actionSchema>[] | undefined {
  try {
    return text.split('\n').flatMap((line) => (line.trim() ? [actionSchema.parse(JSON.parse(line))] : []));
  } catch {
    return undefined;
  }
}

const damageMessage = (file: string): string =>
  `${file} is damaged. Delete its folder: the next run writes the log again.`;

function readEntries(
  storage: Storage,
  root: string,
  keys: readonly string[],
): Promise<{ key: string; text: string }[]> {
  const entries = keys.filter((key) => key === logKey(root, versionOf(key), 'json') && versionOf(key) >= 0);
  return Promise.all(entries.map(async (key) => ({ key, text: (await storage.read(key))?.text ?? '' })));
}

/** The entries of a table's log that no reader can parse. */
export async function damagedEntries(storage: Storage, root: string): Promise<{ file: string; message: string }[]> {
  const entries = await readEntries(storage, root, await logKeys(storage, root));
  const files = entries.flatMap(({ key, text }) => (parseActions(text) ? [] : storage.locate(key)));
  return files.map((file) => ({ file, message: damageMessage(file) }));
}

/** The commits, oldest first, and where they lead. The oldest names its whole state, so no checkpoint is read. */
export async function readLog(
  storage: Storage,
  root: string,
  keys: readonly string[],
): Promise<{ commits: Commit[]; logState: LogState }> {
  const texts = await readEntries(storage, root, keys);
  const logState = { tableId: String(randomUUID()), hasTimestamps: false, paths: new Set<string>() };
  const commits = texts.map(({ key, text }) => {
    const actions = parseActions(text);
    if (!actions) throw new DataError(damageMessage(storage.locate(key)));
    for (const { protocol, metaData, add, remove } of actions) {
      if (protocol?.readerFeatures?.includes('timestampNtz')) logState.hasTimestamps = true;
      if (metaData) logState.tableId = metaData.id;
      if (add) logState.paths.add(add.path);
      if (remove) logState.paths.delete(remove.path);
    }
    return { version: versionOf(key), text, stateHash: actions[0]?.commitInfo?.lakehouseState };
  });
  return { commits, logState };
}
