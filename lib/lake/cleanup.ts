import { idPattern } from './control.js';
import type { Lake } from './lake.js';
import { type Manifest, manifestKey, type Part } from './manifest.js';
import { listReleases, type Release, releaseKey } from './releases.js';
import { readTaskResult, runFolder } from './runs.js';
import type { Storage } from './storage/index.js';

const versioned = new RegExp(`/version=${idPattern.source}/`);

const partsOf = (manifest: Manifest): Part[] => [manifest, ...manifest.parts];

async function sweep(storage: Storage, prefix: string, isWaste: (key: string) => boolean): Promise<number> {
  const waste = (await storage.list(prefix)).map(({ key }) => key).filter(isWaste);
  if (waste.length > 0) await storage.remove(waste);
  return waste.length;
}

/** Older releases keep what can be queried. Only the current one keeps bronze, quarantine and the parts of a table. */
function neededFiles(releases: readonly Release[]): Set<string> {
  const queried = releases.flatMap(({ tables }) => Object.values(tables).filter(({ layer }) => layer !== 'bronze'));
  const current = Object.values(releases[0]?.tables ?? {}).flatMap(partsOf);
  return new Set([
    ...[...queried, ...current].flatMap((part) => part.files.map(({ key }) => key)),
    ...current.flatMap((part) => [...part.quarantine.map(({ key }) => key), part.lines ?? '']),
  ]);
}

async function neededControlFiles(lake: Lake, pipeline: string, releases: readonly Release[]): Promise<Set<string>> {
  const needed = new Set<string>();
  for (const release of releases) {
    needed.add(releaseKey(pipeline, release.id));
    for (const manifest of Object.values(release.tables)) {
      for (const fingerprint of partsOf(manifest).flatMap(({ digest, alias }) => [digest, alias ?? digest])) {
        needed.add(manifestKey(pipeline, manifest.name, fingerprint));
      }
    }
    for (const key of (await readTaskResult(lake, { pipeline, id: release.run }, 'checks'))?.cached ?? [])
      needed.add(key);
  }
  return needed;
}

/**
 * Removes what no kept release needs: retired releases, and what failed attempts left. Call it under the lease.
 * Manifests go before their files, so that one cut short leaves nothing half there. Returns how many objects went.
 */
export async function cleanUp(lake: Lake, pipeline: string): Promise<number> {
  const releases = await listReleases(lake, pipeline);
  const oldest = releases.at(-1)?.id ?? '';
  const control = await neededControlFiles(lake, pipeline, releases);
  const files = neededFiles(releases);
  const keptRuns = releases.map((release) => runFolder({ pipeline, id: release.run }));
  // The records of failed runs stay as long as the releases of their time.
  const isOldRun = (key: string): boolean =>
    key < runFolder({ pipeline, id: oldest }) && !keptRuns.some((folder) => key.startsWith(folder));

  let removed = await sweep(lake.control, `${pipeline}/releases/`, (key) => !control.has(key));
  removed += await sweep(lake.control, `${pipeline}/manifests/`, (key) => !control.has(key));
  removed += await sweep(lake.control, `${pipeline}/runs/`, isOldRun);
  for (const storage of [lake.bronze, lake.silver, lake.gold]) {
    removed += await sweep(storage, `${pipeline}/`, (key) => versioned.test(key) && !files.has(key));
  }
  return removed;
}
