// The Delta logs of a pipeline follow from its kept releases, and from nothing else.
import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import * as z from 'zod';
import { RetryableError } from '../../pipeline/errors.js';
import { readDisposable, writeControl } from '../control.js';
import type { Lake } from '../lake.js';
import { type Release, readableReleases, releaseIds } from '../releases.js';
import { type TableState, tableStateHash } from './actions.js';
import { logKeys } from './log.js';
import { type DeltaTable, type DeltaWriter, syncDeltaLog } from './sync.js';

/** For each table, what its log was last made to show. It spares reading the logs that a release leaves as they are. */
const syncedSchema = z.object({ tables: z.record(z.string(), z.string()) });

/** A table that a release leaves out becomes empty, so that no reader takes its last rows for today's. */
function statesOf(newestFirst: readonly Release[], name: string): TableState[] {
  const states: TableState[] = [];
  for (const { id, createdAt, tables } of newestFirst.toReversed()) {
    const last = states.at(-1);
    const shown = tables[name] ?? (last && { ...last, files: [] });
    const state = shown && { ...shown, release: id, createdAt };
    if (state && (!last || tableStateHash(last) !== tableStateHash(state))) states.push(state);
  }
  return states;
}

async function signatureOf({ storage, root, states }: DeltaTable): Promise<string> {
  const signed = JSON.stringify([states.map(tableStateHash), await logKeys(storage, root)]);
  return createHash('sha256').update(signed).digest('hex').slice(0, 32);
}

/** One Delta version for each kept release that changes a silver or gold table. Call it under the lease. */
export async function syncReleases(lake: Lake, pipeline: string, checkpoint: DeltaWriter['checkpoint']): Promise<void> {
  const releases = await readableReleases(lake, pipeline);
  const confirm = async (): Promise<void> => {
    if ((await releaseIds(lake, pipeline))[0] === releases[0]?.id) return;
    throw new RetryableError(`Another release of ${pipeline} was published while its Delta logs were written.`);
  };
  const key = `${pipeline}/delta.json`;
  const before = (await readDisposable(lake.control, key, syncedSchema))?.tables ?? {};
  const stored = releases.flatMap(({ tables }) => Object.values(tables).filter(({ layer }) => layer !== 'bronze'));
  const names = new Set([...Object.keys(before), ...stored.map(({ name }) => name)]);
  const synced = await pLimit(8).map([...names].sort(), async (name) => {
    const storage = name.startsWith('silver_') ? lake.silver : lake.gold;
    const table = { storage, root: `${pipeline}/${name}/`, states: statesOf(releases, name) };
    const signature = await signatureOf(table);
    if (before[name] === signature) return [[name, signature]];
    await syncDeltaLog(table, { checkpoint, confirm });
    return table.states.length > 0 ? [[name, await signatureOf(table)]] : [];
  });
  const tables = Object.fromEntries(synced.flat());
  if (JSON.stringify(tables) !== JSON.stringify(before)) await writeControl(lake.control, key, { tables });
}
