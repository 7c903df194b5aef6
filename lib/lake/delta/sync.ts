import { RetryableError } from '../../pipeline/errors.js';
import type { Storage } from '../storage/index.js';
import { commitOf, type TableState, tableStateHash } from './actions.js';
import { type Commit, logFolder, logKey, logKeys, readLog, versionOf } from './log.js';

export interface DeltaTable {
  readonly storage: Storage;
  /** The folder that holds its `version=` folders. */
  readonly root: string;
  /** What its log must show, oldest first, no two in a row alike. With none, the log goes. */
  readonly states: readonly TableState[];
}

export interface DeltaWriter {
  /** Stores, as Parquet, the state that a commit names. Returns how many actions that took. */
  checkpoint(storage: Storage, key: string, commit: string): Promise<number>;
  /** Throws when the states are out of date. Asked once the log is read, and before it is changed. */
  confirm(): Promise<void>;
}

/** The most commits that end the log, without a gap, and that show the first states. */
function stillTrue(commits: readonly Commit[], hashes: readonly string[]): Commit[] {
  const ends = commits.map((_, index) => commits.slice(index));
  const isTrue = (end: readonly Commit[]): boolean =>
    end.length <= hashes.length &&
    end.every(({ version, stateHash }, index) => stateHash === hashes[index] && version - index === end[0]?.version);
  return ends.find(isTrue) ?? [];
}

/** The protocol lets entries go only behind a checkpoint. */
async function startAt({ storage, root }: DeltaTable, first: Commit, keys: readonly string[], writer: DeltaWriter) {
  if (first.version === 0) return;
  const [checkpoint, pointer] = [
    logKey(root, first.version, 'checkpoint.parquet'),
    `${logFolder(root)}_last_checkpoint`,
  ];
  const expired = keys.filter((key) => versionOf(key) < first.version);
  if (expired.length === 0 && keys.includes(checkpoint)) return;
  const size = await writer.checkpoint(storage, checkpoint, first.text);
  await storage.write(pointer, JSON.stringify({ version: first.version, size }));
  await storage.remove(expired);
}

/**
 * Makes a log show these states and no other. An entry is never rewritten and a number never used twice: states that
 * the log does not end with are committed after it, and what came before them is retired. It can be tried again.
 */
export async function syncDeltaLog(table: DeltaTable, writer: DeltaWriter): Promise<void> {
  const { storage, root, states } = table;
  const keys = await logKeys(storage, root);
  let { commits, logState } = await readLog(storage, root, keys);
  await writer.confirm();
  let version = Math.max(-1, ...keys.map(versionOf).filter(Number.isInteger)) + 1;
  const kept = commits.at(-1)?.version === version - 1 ? stillTrue(commits, states.map(tableStateHash)) : [];
  for (const state of states.slice(kept.length)) {
    const { text, after } = commitOf(state, root, logState);
    const key = logKey(root, version, 'json');
    // A conditional write whose answer was lost is refused when it is sent again.
    if (!(await storage.create(key, text)) && (await storage.read(key))?.text !== text) {
      throw new RetryableError(`${storage.locate(key)} was written by someone else in the meantime. Run again.`);
    }
    kept.push({ version, text, stateHash: tableStateHash(state) });
    logState = after;
    version += 1;
  }
  if (kept[0]) await startAt(table, kept[0], keys, writer);
  else await storage.remove(keys);
}
