import type { Lake } from '../lake/lake.js';
import { type Release, readableReleases } from '../lake/releases.js';

/** Holds the id of the last release that `lakehouse demo` published. */
export const demoMarkKey = (pipeline: string): string => `${pipeline}/demo.txt`;

/** Whether the demo loaded a release's rows. A rollback, an erasure or a new key keeps those of an earlier run. */
export async function isFromDemo(lake: Lake, release: Release): Promise<boolean> {
  const last = (await lake.control.read(demoMarkKey(release.pipeline)))?.text;
  if (last === undefined) return false;
  const kept = await readableReleases(lake, release.pipeline);
  const age = (id: string): number => kept.findIndex((each) => each.id === id);
  // The demo refuses a lake with real rows, so the releases before its last one are its own too.
  const isDemo = (id: string): boolean => id === last || (age(last) >= 0 && age(id) > age(last));
  for (let each: Release | undefined = release; each; ) {
    if (isDemo(each.id) || each.kind === 'run') return isDemo(each.id);
    const origin: string = each.restores ?? each.parent ?? '';
    if (isDemo(origin)) return true;
    each = kept[age(origin)];
  }
  return false;
}
