// The states of the source that the lake still knows, latest first. The latest that has a thing says whose it is.
import type { Lake } from '../lake/lake.js';
import { isWhole, type Manifest, type Part } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { findRun, lastRun, type Run, readTaskResults, runIds } from '../lake/runs.js';
import { partId } from './search.js';

export interface State {
  /** The bronze parts that are still there, by table. */
  readonly bronze: ReadonlyMap<string, readonly Part[]>;
  /** The bronze tables of which no part is missing. */
  readonly whole: ReadonlySet<string>;
  /** Its silver and gold. */
  readonly versions: readonly Manifest[];
}

/** Drafts and failed runs, the last one first. */
async function unpublishedRuns(lake: Lake, pipeline: string, releases: readonly Release[]): Promise<Run[]> {
  const last = await lastRun(lake, pipeline);
  const ids = new Set([last?.id ?? [], await runIds(lake, pipeline)].flat());
  for (const { id, run } of releases) for (const published of [id, run]) ids.delete(published);
  const runs = await Promise.all([...ids].map((id) => findRun(lake, { pipeline, id })));
  return runs.filter((run): run is Run => run !== undefined && (run.kind ?? 'run') === 'run');
}

async function wholeResults(lake: Lake, run: Run): Promise<Manifest[]> {
  const built: Manifest[] = [];
  for (const { manifest } of await readTaskResults(lake, run)) {
    if (!manifest) continue;
    const { layer } = manifest;
    if (layer === 'bronze' || (await isWhole({ lake, layer }, { ...manifest, quarantine: [] }))) built.push(manifest);
  }
  return built;
}

/**
 * A rollback, an erasure or a new key reads no source, and shows what an earlier run read. So those releases come after
 * every run's, even when one of them is the current release.
 */
export async function statesOf(lake: Lake, pipeline: string, releases: readonly Release[]): Promise<State[]> {
  const runs = await unpublishedRuns(lake, pipeline, releases);
  const builtOn = (base: string | undefined): Promise<Manifest[][]> =>
    Promise.all(runs.filter((run) => run.base === base).map((run) => wholeResults(lake, run)));
  const ordered: Manifest[][] = [];
  for (const { id, kind, tables } of releases) {
    ordered.push(...(await builtOn(id)));
    if (kind === 'run') ordered.push(Object.values(tables));
  }
  ordered.push(...releases.filter(({ kind }) => kind !== 'run').map(({ tables }) => Object.values(tables)));
  ordered.push(...(await builtOn(undefined)));

  const present = new Map<string, boolean>();
  const states: State[] = [];
  for (const manifests of ordered) {
    const bronze = new Map<string, Part[]>();
    const whole = new Set<string>();
    for (const { name, parts } of manifests.filter(({ layer }) => layer === 'bronze')) {
      for (const part of parts.filter((each) => !present.has(partId(each))))
        present.set(partId(part), await isWhole({ lake, layer: 'bronze' }, { ...part, quarantine: [] }));
      const kept = parts.filter((part) => present.get(partId(part)));
      bronze.set(name, kept);
      if (kept.length === parts.length) whole.add(name);
    }
    states.push({ bronze, whole, versions: manifests.filter(({ layer }) => layer !== 'bronze') });
  }
  return states;
}
