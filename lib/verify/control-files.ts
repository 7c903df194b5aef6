// The control files other than heads, releases and streams' records, which are checked where they are read.
import pLimit from 'p-limit';
import { parseJson } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';

/** Caches, the records of runs and leases: the pipeline can go on without them. */
export const isDisposable = (key: string): boolean =>
  /^[^/]+\/(manifests\/|runs\/|delta\.json)|\/lease\.json$/.test(key);

const isOwnFile = (key: string): boolean => /^[^/]+\/(?!head\.json)[^/]+$/.test(key);

/** The keys of those that are no longer JSON. */
export async function unreadableControlFiles(lake: Lake, pipeline: string): Promise<string[]> {
  const keys = (await lake.control.list(`${pipeline}/`))
    .map(({ key }) => key)
    .filter((key) => key.endsWith('.json') && (isDisposable(key) || isOwnFile(key)));
  const unreadable = await pLimit(16).map(keys, async (key) => {
    const stored = await lake.control.read(key);
    return stored && parseJson(stored.text) === undefined ? [key] : [];
  });
  return unreadable.flat();
}
