import type { Lake } from '../lake/lake.js';
import { listReleases, type Release } from '../lake/releases.js';

/** Holds the id of the last release that `lakehouse demo` published. */
export const demoMarkKey = (pipeline: string): string => `${pipeline}/demo.txt`;

/** Whether the demo loaded a release's rows. A rollback, an erasure or a new key keeps those of an earlier run. */
export async function isFromDemo(lake: Lake, release: Release): Promise<boolean> {
  const last = (await lake.control.read(demoMarkKey(release.pipeline)))?.text;
  if (last === undefined) return false;
  const kept = await listReleases(lake, release.pipeline);
  let loaded: Release | undefined = release;
  while (loaded && loaded.kind !== 'run') {
    const origin: string | undefined = loaded.restores ?? loaded.parent;
    if (origin === undefined || origin <= last) return true;
    loaded = kept.find(({ id }) => id === origin);
  }
  return loaded !== undefined && loaded.id <= last;
}
