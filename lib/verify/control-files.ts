// The control files other than heads, releases and streams' records, which are checked where they are read.
import pLimit from 'p-limit';
import { parseJson, undefinedIfDamaged } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { compareList, listError } from '../subject/list-check.js';
import { listKey, readSuppressions } from '../subject/suppression.js';
import type { Problem } from './report.js';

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

/** A damaged file that it reads on the way is reported by another check. */
async function suppressionListProblems(lake: Lake, pipeline: string): Promise<Problem[]> {
  const compare = async () => compareList(lake, pipeline, await readSuppressions(lake, pipeline));
  const state = await compare().catch(undefinedIfDamaged);
  if (!state || state.status === 'current') return [];
  const [file, { message }] = [lake.control.locate(listKey(pipeline)), listError(lake, pipeline, state)];
  return [{ problem: state.status === 'lost' ? 'missing' : 'out of date', file, releases: [], message }];
}

export async function controlFileProblems(lake: Lake, pipeline: string): Promise<Problem[]> {
  const files = (await unreadableControlFiles(lake, pipeline)).map((key) => lake.control.locate(key));
  return [
    ...files.map((file): Problem => ({ problem: 'damaged', file, releases: [], message: `${file} is damaged.` })),
    ...(await suppressionListProblems(lake, pipeline)),
  ];
}
