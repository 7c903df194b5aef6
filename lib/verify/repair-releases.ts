// Mends the kept releases where the lake has what it takes, and retires the rest. Call it under the lease.
import { cleanUp } from '../lake/cleanup.js';
import { writeControl } from '../lake/control.js';
import { headKey, releaseKey } from '../lake/head.js';
import { inspectReleases, type KeptRelease } from '../lake/integrity.js';
import type { Lake } from '../lake/lake.js';
import { currentRelease, type Release } from '../lake/releases.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { syncCatalogs } from '../run/publish.js';
import { fullCheck } from './files.js';
import { changedBronze, headProblem } from './releases.js';
import { rebuildHead } from './repair-head.js';

const isIntact = ({ release, damaged }: KeptRelease): boolean => release !== undefined && damaged.length === 0;
const hasDamagedHistory = ({ damaged }: KeptRelease): boolean => damaged.some(({ table }) => table.history);

const historyVersions = (release: Release | undefined): string =>
  JSON.stringify(
    Object.values(release?.tables ?? {}).flatMap(({ name, version, history }) => (history ? [name, version] : [])),
  );

/** Whether repairing the current release would lose rows of a table with history, which no run can rebuild. */
export function repairLosesHistory(pipeline: Pipeline, kept: readonly KeptRelease[]): boolean {
  const [current] = kept;
  if (!current || current.release) return current !== undefined && hasDamagedHistory(current);
  const released = kept.flatMap(({ release }) => Object.values(release?.tables ?? {}));
  return [...tablesIn(pipeline, 'gold'), ...released].some(({ history }) => history);
}

/** Replaces each damaged file of which another version holds an intact copy: one with the same checksum. */
async function restoreFromCopies(lake: Lake, kept: readonly KeptRelease[]): Promise<string[]> {
  const damaged = new Set(kept.flatMap((each) => each.damaged.flatMap(({ files }) => files.map(({ key }) => key))));
  const repairs: string[] = [];
  for (const zone of ['silver', 'gold'] as const) {
    const tables = kept.flatMap(({ release }) =>
      Object.values(release?.tables ?? {}).filter(({ layer }) => layer === zone),
    );
    const files = tables.flatMap((table) => table.files).filter(({ checksum }) => checksum !== undefined);
    const intact = new Map(files.flatMap(({ key, checksum }) => (damaged.has(key) ? [] : [[checksum, key]])));
    for (const { key, checksum, bytes } of files) {
      const copy = intact.get(checksum);
      if (copy === undefined || !damaged.delete(key)) continue;
      await lake[zone].copy(copy, key, bytes);
      repairs.push(`Restored ${lake[zone].locate(key)} from an identical file of another version.`);
    }
  }
  return repairs;
}

/** The release that becomes the current one: an intact one if that costs no more history, else the newest with a whole history. */
function releaseToKeep(kept: readonly KeptRelease[]): KeptRelease | undefined {
  const readable = kept.filter(({ release }) => release);
  const newest = readable.find((each) => !hasDamagedHistory(each)) ?? readable[0];
  const history = historyVersions(newest?.release);
  return readable.find((each) => isIntact(each) && historyVersions(each.release) === history) ?? newest;
}

async function retireDamaged(lake: Lake, pipeline: string, kept: readonly KeptRelease[]): Promise<string[]> {
  const current = releaseToKeep(kept);
  if (!current?.release) return [];
  const repairs: string[] = [];
  if (current.damaged.length > 0) {
    const names = current.damaged.map(({ table }) => table.name);
    const tables = Object.fromEntries(Object.entries(current.release.tables).filter(([name]) => !names.includes(name)));
    await writeControl(lake.control, releaseKey(pipeline, current.id), { ...current.release, tables });
    for (const { table } of current.damaged) {
      const next = table.history
        ? 'Its history is lost, and the next run starts a new one'
        : 'The next run builds it again';
      repairs.push(`Took ${table.name} out of the release ${current.id}. ${next}.`);
    }
  }
  const releases = [current, ...kept.slice(kept.indexOf(current) + 1).filter(isIntact)].map(({ id }) => id);
  await writeControl(lake.control, headKey(pipeline), { releases });
  const retired = kept.map(({ id }) => id).filter((id) => !releases.includes(id));
  // While a later release still had its file, the new head would count as out of date.
  await lake.control.remove(retired.map((id) => releaseKey(pipeline, id)));
  repairs.push(...retired.map((id) => `Retired the release ${id}.`));
  if (current !== kept[0]) repairs.push(`The current release is now ${current.id}.`);
  return repairs;
}

/** Returns what it did. */
export async function repairReleases(context: RunContext, dropHistory: boolean): Promise<string[]> {
  const { lake, pipeline } = context;
  const repairs: string[] = [];
  if (await headProblem(lake, pipeline.name)) {
    const releases = await rebuildHead(lake, pipeline.name);
    if (releases.length === 0) return repairs;
    repairs.push(`Made the head again from the releases' files. It lists ${releases.join(', ')}.`);
  }
  const inspect = (): Promise<KeptRelease[]> => inspectReleases(lake, pipeline.name, fullCheck());
  let kept = await inspect();
  const restored = await restoreFromCopies(lake, kept);
  if (restored.length > 0) kept = await inspect();
  repairs.push(...restored);
  for (const { damage } of await changedBronze(lake, kept[0]?.release)) {
    await lake.bronze.remove([damage.key]);
    repairs.push(`Deleted ${lake.bronze.locate(damage.key)}. The next run reads its source again.`);
  }
  // While the current history is damaged, any older release may hold its last good copy.
  const mayRetire = !kept.every(isIntact) && (dropHistory || !repairLosesHistory(pipeline, kept));
  const retired = mayRetire ? await retireDamaged(lake, pipeline.name, kept) : [];
  repairs.push(...retired);
  if (repairs.length === 0 || (retired.length === 0 && !kept[0]?.release)) return repairs;
  const current = await currentRelease(lake, pipeline.name);
  if (current) await syncCatalogs(context, current);
  if (retired.length > 0) await cleanUp(lake, pipeline.name);
  return repairs;
}
