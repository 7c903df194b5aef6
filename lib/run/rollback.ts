import { seeBackups } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { keepLease, withLease } from '../lake/lease.js';
import { isWhole, type Manifest } from '../lake/manifest.js';
import { chooseRelease, commitRelease, type Release } from '../lake/releases.js';
import { DataError } from '../pipeline/errors.js';
import { checkSuppressionList } from '../subject/list-check.js';
import { refuseUnfinishedErasure } from '../subject/suppression.js';
import type { RunContext } from './context.js';
import { syncCatalogs } from './publish.js';

export interface Rollback {
  readonly release: Release;
  /** What the restored release lacks. */
  readonly notes: string[];
}

/**
 * Only the current release keeps its quarantine. A version that still named one would not count as whole, and a run
 * with `--only` would extract its source again, undoing the rollback.
 */
async function restorable(lake: Lake, release: Release, manifest: Manifest): Promise<Manifest> {
  const { name, layer } = manifest;
  if (layer !== 'bronze' && !(await isWhole({ lake, layer }, { ...manifest, quarantine: [] }))) {
    throw new DataError(
      `Files of ${name} are missing from the release ${release.id}, or have changed, so it cannot be restored. ` +
        `Choose another release, or restore the files from a backup ${seeBackups}.`,
    );
  }
  return (await isWhole({ lake, layer }, { ...manifest, files: [] })) ? manifest : { ...manifest, quarantine: [] };
}

/** Publishes an earlier release's tables as a new release. It deletes nothing, and retires no release. */
export async function rollBack(context: RunContext, id: string): Promise<Rollback> {
  const { lake, pipeline } = context;
  // A wrong id or a wrong lake is known before a lease is written there.
  await chooseRelease(lake, pipeline.name, { id });
  return withLease(lake, pipeline.name, async (lease) => {
    await refuseUnfinishedErasure(lake, pipeline.name);
    await checkSuppressionList(lake, pipeline.name);
    const target = await chooseRelease(lake, pipeline.name, { id });
    const current = await chooseRelease(lake, pipeline.name);
    const restored = await Promise.all(Object.values(target.tables).map((each) => restorable(lake, target, each)));
    const release: Release = {
      ...target,
      id: lease,
      createdAt: new Date().toISOString(),
      kind: 'rollback',
      parent: current.id,
      restores: target.id,
      tables: Object.fromEntries(restored.map((manifest) => [manifest.name, manifest])),
    };
    await keepLease(lake, pipeline.name, lease);
    await commitRelease(lake, release);
    await syncCatalogs(context, release);
    const absent = Object.values(current.tables).filter(
      ({ name, layer }) => layer !== 'bronze' && !target.tables[name],
    );
    const emptied = restored.filter(({ name, quarantine }) => quarantine !== target.tables[name]?.quarantine);
    const notes = [
      ...absent.map(({ name }) => `${name}: that release has no such table`),
      ...emptied.map(({ name }) => `${name}: the rows that it rejected then are no longer kept`),
    ];
    return { release, notes };
  });
}
