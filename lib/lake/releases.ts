import * as z from 'zod';
import { DataError, UsageError } from '../pipeline/errors.js';
import { type CheckResult, checkResultSchema } from './check-result.js';
import {
  DamagedFileError,
  parseControl,
  repairCommand,
  seeBackups,
  type Tagged,
  undefinedIfDamaged,
  writeControl,
} from './control.js';
import { commitHead, headKey, readHead, releaseKey } from './head.js';
import type { Lake } from './lake.js';
import { manifestSchema } from './manifest.js';

export { type CheckResult, checkResultSchema, releaseKey };

/** A release holds its tables' manifests whole, so it can be read whatever the definition has become. */
const releaseSchema = z.object({
  id: z.string(),
  pipeline: z.string(),
  createdAt: z.string(),
  kind: z.enum(['run', 'rollback', 'erasure', 'new-key']),
  /** The release before it. */
  parent: z.string().optional(),
  /** One more than its parent's, so that a lost head can be made again without trusting a clock. Format 1 has none. */
  sequence: z.int().optional(),
  /** For a rollback: the release whose tables it has. */
  restores: z.string().optional(),
  /** The run that made and checked its tables. */
  run: z.string(),
  parameters: z.record(z.string(), z.string()),
  /** A digest of the definition that made its tables. Format 1 has none. */
  definition: z.string().optional(),
  tables: z.record(z.string(), manifestSchema),
  checks: z.array(checkResultSchema),
});
export type Release = z.infer<typeof releaseSchema>;

/** A catalog, such as Glue, through which other engines read the lake. Both steps must be idempotent. */
export interface Catalog {
  /** Comes before the commit, so that a query that names the release finds all of its rows at once. */
  prepare(release: Release): Promise<void>;
  publish(release: Release): Promise<void>;
}

/** The kept releases, newest first. */
export async function releaseIds(lake: Lake, pipeline: string): Promise<string[]> {
  return (await readHead(lake, pipeline))?.value.releases ?? [];
}

/** A run asks for each release several times. An erasure rewrites them as it goes, so only the parsing is spared. */
const parsed = new WeakMap<Lake, Map<string, Tagged<Release>>>();

async function parseOnce(lake: Lake, key: string): Promise<Release | undefined> {
  const stored = await lake.control.read(key);
  if (!stored) return undefined;
  const known = parsed.get(lake) ?? new Map<string, Tagged<Release>>();
  parsed.set(lake, known);
  if (known.get(key)?.tag !== stored.tag) known.set(key, parseControl(lake.control, key, stored, releaseSchema));
  return known.get(key)?.value;
}

export async function readRelease(lake: Lake, pipeline: string, id: string): Promise<Release> {
  const key = releaseKey(pipeline, id);
  const release = await parseOnce(lake, key);
  if (release) return release;
  throw new DamagedFileError(
    lake.control.locate(key),
    'missing',
    `Restore the lake from a backup ${seeBackups}, or retire that release with ${repairCommand(pipeline)}.`,
  );
}

/** Undefined when the release's file is lost or damaged. */
export const findRelease = (lake: Lake, pipeline: string, id: string): Promise<Release | undefined> =>
  readRelease(lake, pipeline, id).catch(undefinedIfDamaged);

export async function currentRelease(lake: Lake, pipeline: string): Promise<Release | undefined> {
  const [id] = await releaseIds(lake, pipeline);
  return id === undefined ? undefined : readRelease(lake, pipeline, id);
}

/** Newest first. Throws when one cannot be read, for callers that must reach them all, such as an erasure. */
export async function listReleases(lake: Lake, pipeline: string): Promise<Release[]> {
  return Promise.all((await releaseIds(lake, pipeline)).map((id) => readRelease(lake, pipeline, id)));
}

/** Newest first, without the older releases whose file is lost or damaged. Throws when the current one's is. */
export async function readableReleases(lake: Lake, pipeline: string): Promise<Release[]> {
  const ids = await releaseIds(lake, pipeline);
  const releases = await Promise.all(ids.map((id, age) => (age === 0 ? readRelease : findRelease)(lake, pipeline, id)));
  return releases.filter((release) => release !== undefined);
}

/** A release by its id, the one that was current at a time, or else the current one. */
export async function chooseRelease(
  lake: Lake,
  pipeline: string,
  choice: { id?: string; asOf?: Date } = {},
): Promise<Release> {
  const ids = await releaseIds(lake, pipeline);
  if (ids.length === 0) {
    throw new DataError(`${lake.control.locate(pipeline)} has no release yet: \`lakehouse run\` makes one.`);
  }
  if (choice.id !== undefined && !ids.includes(choice.id)) {
    throw new UsageError(`${pipeline} has no release ${choice.id}. \`lakehouse releases\` lists those that are kept.`);
  }
  let oldest = '';
  for (const id of choice.id === undefined ? ids : [choice.id]) {
    const release = await readRelease(lake, pipeline, id);
    if (!choice.asOf || new Date(release.createdAt) <= choice.asOf) return release;
    oldest = release.createdAt;
  }
  throw new UsageError(
    `No kept release of ${pipeline} is as old as ${choice.asOf?.toISOString()}: the oldest is of ${oldest}.`,
  );
}

/** One conditional write commits it, and retires the releases past the newest `keep`. Committing twice is harmless. */
export async function commitRelease(lake: Lake, release: Release, keep = Number.POSITIVE_INFINITY): Promise<void> {
  const head = await readHead(lake, release.pipeline);
  const before = head?.value.releases ?? [];
  if (before.includes(release.id)) return;
  if (before[0] === release.parent) {
    const parent = release.parent === undefined ? undefined : await readRelease(lake, release.pipeline, release.parent);
    const sequence = (parent?.sequence ?? 0) + 1;
    await writeControl(lake.control, releaseKey(release.pipeline, release.id), { ...release, sequence });
    const releases = [release.id, ...before].slice(0, keep);
    if (await commitHead(lake, headKey(release.pipeline), { releases }, head?.tag)) return;
  }
  throw new DataError(
    `Another release of ${release.pipeline} was published in the meantime, so this one was not. Run again.`,
  );
}
