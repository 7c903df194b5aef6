// Makes a pipeline's head again from its releases' files.
import { writeControl } from '../lake/control.js';
import { headKey, storedReleaseIds } from '../lake/head.js';
import type { Lake } from '../lake/lake.js';
import { findRelease, type Release } from '../lake/releases.js';
import { findPastRun, runIds } from '../lake/runs.js';

interface Candidate extends Pick<Release, 'id' | 'parent' | 'sequence' | 'kind'> {
  /** False when its run did not reach its end, so that it may never have been committed. */
  readonly confirmed: boolean;
}

/** The releases that have a readable file, and those of which only the record of the run that published them is left. */
async function candidates(lake: Lake, pipeline: string): Promise<{ all: Candidate[]; readable: number }> {
  const all: Candidate[] = [];
  let readable = 0;
  for (const id of new Set([...(await storedReleaseIds(lake, pipeline)), ...(await runIds(lake, pipeline))])) {
    const [release, run] = [await findRelease(lake, pipeline, id), await findPastRun(lake, { pipeline, id })];
    const confirmed = !run || run.status === 'published';
    if (release) all.push({ ...release, confirmed });
    else if (run && confirmed) all.push({ id, parent: run.base, kind: run.kind ?? 'run', confirmed });
    if (release) readable += 1;
  }
  return { all, readable };
}

/** Follows the chain of parents, so it needs no clock. Sequence numbers, then ids, only order the pieces of a broken chain. */
function newestFirst(all: readonly Candidate[]): string[] {
  const sequenceOf = ({ sequence, parent }: Candidate): number => {
    const before = all.find(({ id }) => id === parent)?.sequence;
    return sequence ?? (before === undefined ? 0 : before + 1);
  };
  const ordered: string[] = [];
  for (let left = [...all]; left.length > 0; ) {
    const [newest] = left
      .filter(({ id }) => !left.some(({ parent }) => parent === id))
      .sort(
        (a, b) => sequenceOf(b) - sequenceOf(a) || Number(b.confirmed) - Number(a.confirmed) || (a.id < b.id ? 1 : -1),
      );
    if (!newest) break;
    ordered.push(newest.id);
    // A new key retires every earlier release.
    if (newest.kind === 'new-key') break;
    // Only one child of a release was committed.
    left = left.filter(({ parent }) => parent !== newest.parent);
  }
  return ordered;
}

/** Returns the new head's releases. It writes no head, and returns none, when no release can be read. */
export async function rebuildHead(lake: Lake, pipeline: string): Promise<string[]> {
  const { all, readable } = await candidates(lake, pipeline);
  const releases = readable > 0 ? newestFirst(all) : [];
  if (releases.length > 0) await writeControl(lake.control, headKey(pipeline), { releases });
  return releases;
}
