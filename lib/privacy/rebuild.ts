// Erasure and key replacement both rebuild from what the lake holds, without reaching a source.
import { isWhole } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import type { Storage } from '../lake/storage/index.js';
import { tablesIn } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import type { ScheduleOptions } from '../run/scheduler.js';

export interface RightsOptions extends ScheduleOptions {
  /** Where a stack keeps query results. They are all removed: none says whom it shows. */
  readonly results?: Storage | undefined;
}

/** The silver tables whose bronze the release still has. */
export async function rebuildable({ lake, pipeline }: RunContext, release: Release | undefined): Promise<string[]> {
  const names: string[] = [];
  for (const { name, inputs } of tablesIn(pipeline, 'silver')) {
    const bronze = release?.tables[inputs[0] ?? ''];
    if (bronze && (await isWhole({ lake, layer: 'bronze' }, bronze))) names.push(name);
  }
  return names;
}

/** Removes the query results, and destroys what versioned buckets keep of removed objects. */
export async function purge(
  { lake, pipeline }: RunContext,
  results: Storage | undefined,
): Promise<{ queryResults: number; oldObjectVersions: number }> {
  const stored = (await results?.list('')) ?? [];
  await results?.remove(stored.map(({ key }) => key));
  let oldObjectVersions = (await results?.purgeOldVersions('')) ?? 0;
  for (const storage of [lake.bronze, lake.silver, lake.gold, lake.control]) {
    oldObjectVersions += await storage.purgeOldVersions(`${pipeline.name}/`);
  }
  return { queryResults: stored.length, oldObjectVersions };
}
