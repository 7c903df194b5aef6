// Clean-up deletes what nothing refers to. Call it under the lease.
import pLimit from 'p-limit';
import type { Pipeline } from '../pipeline/pipeline.js';
import { idPattern, undefinedIfDamaged } from './control.js';
import { unpublishedRun } from './drafts.js';
import { storedReleaseIds } from './head.js';
import { checkHead } from './integrity.js';
import type { Lake } from './lake.js';
import { type Manifest, manifestKey, type Part } from './manifest.js';
import { type Release, readableReleases, releaseIds, releaseKey } from './releases.js';
import { findPastRun, type Run, readTaskResult, readTaskResults, runFolder, runIds } from './runs.js';
import type { Storage } from './storage/index.js';

const versioned = new RegExp(`/version=${idPattern.source}/`);

const partsOf = (manifest: Manifest): Part[] => [manifest, ...manifest.parts];

/** Deletes the objects under a prefix that `isUnused` picks, and returns how many there were. */
export async function deleteUnused(
  storage: Storage,
  prefix: string,
  isUnused: (key: string) => boolean,
): Promise<number> {
  const unused = (await storage.list(prefix)).map(({ key }) => key).filter(isUnused);
  if (unused.length > 0) await storage.remove(unused);
  return unused.length;
}

const manifestKeys = (pipeline: string, manifest: Manifest): string[] =>
  partsOf(manifest)
    .flatMap(({ digest, alias }) => [digest, alias ?? digest])
    .map((fingerprint) => manifestKey(pipeline, manifest.name, fingerprint));

/** Every file of a version, with its parts and its quarantine. */
const allFileKeys = (manifest: Manifest): string[] =>
  partsOf(manifest).flatMap((part) =>
    [...[...part.files, ...part.quarantine].map(({ key }) => key), part.lines ?? []].flat(),
  );

/** Older releases keep what can be queried. Only the current one keeps bronze, quarantine and the parts of a table. */
async function keysInUse(lake: Lake, pipeline: string, releases: readonly Release[]): Promise<string[]> {
  const tables = releases.flatMap((release) => Object.values(release.tables));
  const checks = await Promise.all(
    releases.map(({ run }) => readTaskResult(lake, { pipeline, id: run }, 'checks').catch(undefinedIfDamaged)),
  );
  return [
    ...tables.flatMap(({ layer, files }) => (layer === 'bronze' ? [] : files.map(({ key }) => key))),
    ...Object.values(releases[0]?.tables ?? {}).flatMap(allFileKeys),
    ...tables.flatMap((manifest) => manifestKeys(pipeline, manifest)),
    ...checks.flatMap((result) => result?.cached ?? []),
  ];
}

interface Kept {
  readonly lake: Lake;
  readonly pipeline: string;
  /** What the head lists. */
  readonly ids: readonly string[];
  /** Those of them that can be read. */
  readonly releases: readonly Release[];
}

async function readKept(lake: Lake, pipeline: string): Promise<Kept> {
  await checkHead(lake, pipeline);
  return { lake, pipeline, ids: await releaseIds(lake, pipeline), releases: await readableReleases(lake, pipeline) };
}

/** Manifests go before their files, so that a clean-up that is cut short leaves no version half there. */
async function deleteVersions(
  { lake, pipeline, ids, releases }: Kept,
  isUnused: (key: string) => boolean,
): Promise<number> {
  let removed = await deleteUnused(lake.control, `${pipeline}/manifests/`, isUnused);
  // A release that cannot be read may refer to any silver or gold file. They all stay until it is restored or retired.
  const zones = releases.length < ids.length ? [lake.bronze] : [lake.bronze, lake.silver, lake.gold];
  for (const storage of zones) {
    removed += await deleteUnused(storage, `${pipeline}/`, (key) => versioned.test(key) && isUnused(key));
  }
  return removed;
}

/** Deletes the records of the runs that made no kept release, unless `keep` wants them. */
async function deleteRuns({ lake, pipeline, ids, releases }: Kept, keep: (run: Run) => boolean): Promise<number> {
  const publishers = new Set([...ids, ...releases.map(({ run }) => run)]);
  const others = (await runIds(lake, pipeline)).filter((id) => !publishers.has(id));
  const removed = await pLimit(8).map(others, async (id) => {
    const run = await findPastRun(lake, { pipeline, id });
    return run && keep(run) ? 0 : deleteUnused(lake.control, runFolder({ pipeline, id }), () => true);
  });
  return removed.reduce((sum, count) => sum + count, 0);
}

/**
 * Deletes what no kept release needs: retired releases, drafts, and what failed runs left. The record of a failed run
 * stays as long as the release that it built on. Returns how many objects were deleted.
 */
export async function cleanUp(lake: Lake, pipeline: string): Promise<number> {
  const kept = await readKept(lake, pipeline);
  const { ids, releases } = kept;
  const used = new Set([...ids.map((id) => releaseKey(pipeline, id)), ...(await keysInUse(lake, pipeline, releases))]);
  const isUnused = (key: string): boolean => !used.has(key);
  const isRecentFailure = ({ draft, status, base }: Run): boolean =>
    !draft && status !== 'published' && (base === undefined ? ids.length === 0 : ids.includes(base));
  return (
    (await deleteUnused(lake.control, `${pipeline}/releases/`, isUnused)) +
    (await deleteRuns(kept, isRecentFailure)) +
    (await deleteVersions(kept, isUnused))
  );
}

/**
 * Before a run begins: deletes what drafts and failed runs built, but for the last one's work, which the new run can
 * reuse. So a table has at most two unpublished versions. A table that the last run did not finish keeps all it has.
 */
export async function deleteOldDrafts(lake: Lake, { name: pipeline, tables }: Pipeline): Promise<void> {
  const last = await unpublishedRun(lake, pipeline);
  if (!last) return;
  const kept = await readKept(lake, pipeline);
  // A publish was cut short, so Glue may still point at a retired release. The next publish cleans up.
  if ((await storedReleaseIds(lake, pipeline)).some((id) => !kept.ids.includes(id))) return;
  const results = (await readTaskResults(lake, last).catch(undefinedIfDamaged)) ?? [];
  const used = new Set([
    ...(await keysInUse(lake, pipeline, kept.releases)),
    ...results.flatMap(({ manifest }) =>
      manifest ? [...allFileKeys(manifest), ...manifestKeys(pipeline, manifest)] : [],
    ),
    ...results.flatMap(({ cached }) => cached ?? []),
  ]);
  // A model that failed leaves no parts to resume from.
  const unfinished = tables
    .filter(({ name, layer }) => !results.some((each) => each.name === name && (each.manifest || layer === 'gold')))
    .flatMap(({ name }) => [name, `${name}_quarantine`, `manifests/${name}`].map((folder) => `${pipeline}/${folder}/`));
  await deleteRuns(kept, (run) => !run.draft || run.id === last.id);
  await deleteVersions(kept, (key) => !used.has(key) && !unfinished.some((folder) => key.startsWith(folder)));
}
