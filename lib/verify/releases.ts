// What is wrong with a pipeline's head and kept releases.
import { DamagedFileError } from '../lake/control.js';
import { releaseKey } from '../lake/head.js';
import { checkHead, describeDamage, type FileCheck, inspectReleases, type KeptRelease } from '../lake/integrity.js';
import type { Lake } from '../lake/lake.js';
import type { Release } from '../lake/releases.js';
import { type Damage, findDamage } from '../lake/storage/damage.js';
import { fileProblem } from './files.js';
import type { Problem } from './report.js';

/** For a `catch`: the problem that a damaged control file's error describes. Any other error is thrown again. */
export function controlProblem(error: unknown, table?: string): Problem {
  if (!(error instanceof DamagedFileError)) throw error;
  return { problem: error.problem, file: error.file, table, releases: [], message: error.finding };
}

/** Undefined when the head can be trusted. */
export const headProblem = (lake: Lake, pipeline: string): Promise<Problem | undefined> =>
  checkHead(lake, pipeline).then(
    () => undefined,
    (error) => controlProblem(error),
  );

/** Bronze expires by design, so only a file that is still there and has changed is damage. On S3 its ETag is trusted. */
export async function changedBronze(
  lake: Lake,
  current: Release | undefined,
): Promise<{ table: string; damage: Damage }[]> {
  const changed = [];
  for (const { name, files } of Object.values(current?.tables ?? {}).filter(({ layer }) => layer === 'bronze')) {
    for (const damage of await findDamage(lake.bronze, files)) {
      if (damage.problem === 'changed') changed.push({ table: name, damage });
    }
  }
  return changed;
}

/** One problem for each damaged file, however many releases share it. */
export async function releaseProblems(
  lake: Lake,
  pipeline: string,
  check: FileCheck,
): Promise<{ kept: KeptRelease[]; problems: Problem[] }> {
  const head = await headProblem(lake, pipeline);
  if (head) return { kept: [], problems: [head] };
  const kept = await inspectReleases(lake, pipeline, { check });
  const problems = new Map<string, Problem>();
  for (const each of kept) {
    if (!each.release) {
      const key = releaseKey(pipeline, each.id);
      const problem = (await lake.control.read(key)) ? 'damaged' : 'missing';
      const message = describeDamage(lake, pipeline, each) ?? '';
      problems.set(key, { problem, file: lake.control.locate(key), releases: [each.id], message });
    }
    for (const { table, files } of each.damaged) {
      for (const damage of files) {
        const releases = [...(problems.get(damage.key)?.releases ?? []), each.id];
        problems.set(damage.key, fileProblem(lake[table.layer], table.name, damage, releases));
      }
    }
  }
  const [current] = kept;
  for (const { table, damage } of await changedBronze(lake, current?.release)) {
    problems.set(damage.key, fileProblem(lake.bronze, table, damage, [current?.id ?? '']));
  }
  return { kept, problems: [...problems.values()] };
}
