// From format 1 to format 2. Only writers migrate: a command that reads opens either format as it is.
import { RetryableError } from '../pipeline/errors.js';
import { format, writeControl } from './control.js';
import { commitHead, headKey, readHead, releaseKey } from './head.js';
import type { Lake } from './lake.js';
import type { Manifest } from './manifest.js';
import { findRelease } from './releases.js';
import { findDamage } from './storage/damage.js';

const lacksChecksums = ({ history, files }: Manifest): boolean =>
  history !== undefined && files.some(({ checksum }) => checksum === undefined);

/** A table that lacks a file is left as it is, for the run or `verify` to name. */
async function withChecksums(lake: Lake, table: Manifest): Promise<Manifest> {
  if ((await findDamage(lake.gold, table.files)).length > 0) return table;
  const files = [];
  for (const file of table.files) files.push({ ...file, checksum: await lake.gold.checksum(file.key) });
  return { ...table, files };
}

/**
 * Gives checksums to the current release's history tables, which no run can rebuild, then marks the head as format 2.
 * Both writes are atomic, and each is made only if it is needed, so the next writer finishes after a kill. A rollback can
 * bring back a release without checksums at any time. Call it under the lease.
 */
export async function migrate(lake: Lake, pipeline: string): Promise<void> {
  const head = await readHead(lake, pipeline);
  if (!head) return;
  const current = await findRelease(lake, pipeline, head.value.releases[0] ?? '');
  const outdated = Object.values(current?.tables ?? {}).filter(lacksChecksums);
  if (current && outdated.length > 0) {
    const tables = { ...current.tables };
    for (const table of outdated) tables[table.name] = await withChecksums(lake, table);
    await writeControl(lake.control, releaseKey(pipeline, current.id), { ...current, tables });
  }
  if (head.format < format && !(await commitHead(lake, headKey(pipeline), head.value, head.tag))) {
    throw new RetryableError(`The head of ${pipeline} changed while it was migrated to format ${format}. Try again.`);
  }
}
