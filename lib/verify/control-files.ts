// The control files other than heads, releases and streams' records, which are checked where they are read.
import pLimit from 'p-limit';
import { matchesChecksum, parseJson, undefinedIfDamaged } from '../lake/control.js';
import { damagedEntries } from '../lake/delta/log.js';
import type { Lake } from '../lake/lake.js';
import { currentRelease } from '../lake/releases.js';
import { compareList, listError } from '../subject/list-check.js';
import { ownersFolder, ownersRemedy } from '../subject/owners.js';
import { readRetiredKeys } from '../subject/retired-keys.js';
import { listKey, readSuppressions } from '../subject/suppression.js';
import { decodes } from './files.js';
import { controlProblem } from './releases.js';
import type { Problem } from './report.js';

/** Caches, the records of runs and leases: the pipeline can go on without them. */
export const isDisposable = (key: string): boolean =>
  /^[^/]+\/(manifests\/|runs\/|delta\.json)|\/lease\.json$/.test(key);

const isOwnFile = (key: string): boolean => /^[^/]+\/(?!head\.json)[^/]+$/.test(key);

/** The keys of those that are not what was written. */
export async function unreadableControlFiles(lake: Lake, pipeline: string): Promise<string[]> {
  const keys = (await lake.control.list(`${pipeline}/`))
    .map(({ key }) => key)
    .filter((key) => key.endsWith('.json') && (isDisposable(key) || isOwnFile(key)));
  const unreadable = await pLimit(16).map(keys, async (key) => {
    const stored = await lake.control.read(key);
    return stored && !matchesChecksum(parseJson(stored.text)) ? [key] : [];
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

async function lostRetiredKeys(lake: Lake, pipeline: string): Promise<Problem[]> {
  const found = await readRetiredKeys(lake, pipeline).then(
    () => [],
    (error) => [controlProblem(error)],
  );
  return found.filter(({ problem, file }) => problem === 'missing' && file.endsWith('retired-keys.json'));
}

async function deltaLogProblems(lake: Lake, pipeline: string): Promise<Problem[]> {
  const current = await currentRelease(lake, pipeline).catch(undefinedIfDamaged);
  const tables = Object.values(current?.tables ?? {}).filter(({ layer }) => layer !== 'bronze');
  const damaged = await pLimit(8).map(tables, ({ name, layer }) => damagedEntries(lake[layer], `${pipeline}/${name}/`));
  return damaged.flat().map((entry): Problem => ({ problem: 'damaged', releases: [], ...entry }));
}

async function ownersProblems(lake: Lake, pipeline: string): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const { key } of await lake.silver.list(ownersFolder(pipeline))) {
    const file = lake.silver.locate(key);
    if (key.endsWith('.parquet') && !(await decodes(lake.silver, key)))
      problems.push({ problem: 'damaged', file, releases: [], message: `${file} is damaged. ${ownersRemedy}` });
  }
  return problems;
}

export async function controlFileProblems(lake: Lake, pipeline: string): Promise<Problem[]> {
  const files = (await unreadableControlFiles(lake, pipeline)).map((key) => lake.control.locate(key));
  return [
    ...files.map((file): Problem => ({ problem: 'damaged', file, releases: [], message: `${file} is damaged.` })),
    ...(await suppressionListProblems(lake, pipeline)),
    ...(await lostRetiredKeys(lake, pipeline)),
    ...(await ownersProblems(lake, pipeline)),
    ...(await deltaLogProblems(lake, pipeline)),
  ];
}
