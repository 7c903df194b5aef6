// What a command checks before it trusts a lake. `lakehouse verify` reports on the same things, and repairs them.
import { DataError } from '../pipeline/errors.js';
import { repairCommand, seeBackups } from './control.js';
import { headKey, lostHeadError, releaseKey, storedReleaseIds } from './head.js';
import type { Lake } from './lake.js';
import type { Manifest } from './manifest.js';
import { findRelease, type Release, releaseIds } from './releases.js';
import { findPastRun, runIds } from './runs.js';
import { type Damage, type FileRecord, findDamage } from './storage/damage.js';
import type { Storage } from './storage/index.js';

/** With no head and no release file: whether the zones hold tables that were published, or that no run accounts for. */
async function holdsLostTables(lake: Lake, pipeline: string): Promise<boolean> {
  const hasRuns = (await runIds(lake, pipeline)).length > 0;
  const stored = [...(await lake.silver.list(`${pipeline}/`)), ...(await lake.gold.list(`${pipeline}/`))];
  return stored.some(({ key }) => key.includes('/_delta_log/') || (!hasRuns && key.includes('/version=')));
}

/** Whether a run published after the head's current release, as when the head alone comes from a backup. */
async function hasLaterRelease(lake: Lake, pipeline: string, kept: readonly string[]): Promise<boolean> {
  const unlisted = (await storedReleaseIds(lake, pipeline)).filter((id) => !kept.includes(id));
  if (unlisted.length === 0) return false;
  const current = await findRelease(lake, pipeline, kept[0] ?? '');
  const releases = await Promise.all(unlisted.map((id) => findRelease(lake, pipeline, id)));
  // Clean-up has deleted the file of a release that the head takes for the current one.
  if (!current) return releases.some((release) => release !== undefined);
  const follows = (release: Release | undefined): boolean =>
    release?.parent === current.id || (release?.sequence ?? 0) > (current.sequence ?? 0);
  for (const release of releases.filter(follows)) {
    if (release && (await findPastRun(lake, release))?.status === 'published') return true;
  }
  return false;
}

/** Throws unless the head accounts for what the lake holds. Building on any other head would lose history. */
export async function checkHead(lake: Lake, pipeline: string): Promise<void> {
  const kept = await releaseIds(lake, pipeline);
  if (kept.length === 0 && (await holdsLostTables(lake, pipeline)))
    throw lostHeadError(lake, headKey(pipeline), 'missing');
  if (kept.length > 0 && (await hasLaterRelease(lake, pipeline, kept))) {
    throw lostHeadError(lake, headKey(pipeline), 'out of date');
  }
}

export interface KeptRelease {
  readonly id: string;
  /** Undefined when its file is lost or damaged. */
  readonly release: Release | undefined;
  readonly damaged: { readonly table: Manifest; readonly files: Damage[] }[];
}

export type FileCheck = (storage: Storage, files: readonly FileRecord[]) => Promise<Damage[]>;

/** Finds missing and truncated files from a listing, without reading any. */
export const checkSizes: FileCheck = (storage, files) =>
  findDamage(
    storage,
    files.map(({ key, bytes }) => ({ key, bytes })),
  );

export interface Inspection {
  /** Default: `findDamage`. */
  readonly check?: FileCheck | undefined;
  /** Which silver and gold tables to look at. Default: all. */
  readonly tables?: ((table: Manifest) => boolean) | undefined;
}

/** The kept releases, newest first, each with its damaged tables. A file that several releases share is checked once. */
export async function inspectReleases(
  lake: Lake,
  pipeline: string,
  { check = findDamage, tables = () => true }: Inspection,
): Promise<KeptRelease[]> {
  const ids = await releaseIds(lake, pipeline);
  const releases = await Promise.all(ids.map((id) => findRelease(lake, pipeline, id)));
  const chosen = (release: Release | undefined): Manifest[] =>
    Object.values(release?.tables ?? {}).filter((table) => table.layer !== 'bronze' && tables(table));
  const damage = new Map<string, Damage>();
  for (const zone of ['silver', 'gold'] as const) {
    const files = new Map<string, FileRecord>();
    // The newest record of a file comes last, and wins: it may have a checksum that older ones lack.
    for (const table of releases
      .toReversed()
      .flatMap(chosen)
      .filter(({ layer }) => layer === zone)) {
      for (const file of table.files) files.set(file.key, file);
    }
    for (const found of await check(lake[zone], [...files.values()])) {
      damage.set(found.key, found);
    }
  }
  return ids.map((id, age) => ({
    id,
    release: releases[age],
    damaged: chosen(releases[age])
      .map((table) => ({ table, files: table.files.flatMap(({ key }) => damage.get(key) ?? []) }))
      .filter(({ files }) => files.length > 0),
  }));
}

/** One sentence on what is wrong with a release, or undefined when nothing is. */
export function describeDamage(
  lake: Lake,
  pipeline: string,
  { id, release, damaged }: KeptRelease,
): string | undefined {
  if (!release)
    return `The release ${id} cannot be read: ${lake.control.locate(releaseKey(pipeline, id))} is missing or damaged.`;
  if (damaged.length === 0) return undefined;
  return `The release ${id} has missing or changed files in ${damaged.map(({ table }) => table.name).join(', ')}.`;
}

export const damagedReleaseRemedy = (pipeline: string): string =>
  `Restore from a backup ${seeBackups}, or let ${repairCommand(pipeline)} mend or retire what is damaged.`;

/** For work that rewrites every kept release: it would stop half-way, or give damaged rows a new checksum. */
export async function refuseDamagedReleases(
  lake: Lake,
  pipeline: string,
  tables?: Inspection['tables'],
): Promise<void> {
  const kept = await inspectReleases(lake, pipeline, { tables });
  const problems = kept.flatMap((each) => describeDamage(lake, pipeline, each) ?? []);
  if (problems.length > 0) throw new DataError([...problems, damagedReleaseRemedy(pipeline)].join('\n'));
}
