// The control file by which a run's holders and readers, which may be in different processes, find its snapshot.
import * as z from 'zod';
import { readTagged, swapControl } from '../../lake/control.js';
import type { Lake } from '../../lake/lake.js';
import { type RunName, runFolder } from '../../lake/runs.js';

const snapshotSchema = z.object({
  /** The name under which the present holder exported it. */
  id: z.string(),
  /** The number by which the run's connections mark themselves. */
  group: z.int(),
  /** How many holders it has had. */
  turn: z.int().default(1),
  /** When another holder should take over, in epoch milliseconds. */
  handOverAt: z.number().optional(),
  /** Why it ended early, if it did. The readers report this as their cause. */
  ended: z.string().optional(),
});
export type Snapshot = z.infer<typeof snapshotSchema>;

/** A record as it was read. */
export type FoundSnapshot = Snapshot & { readonly tag: string };

export interface SnapshotPlace {
  readonly lake: Lake;
  readonly run: RunName;
}

export const snapshotGone = "The run's database snapshot was lost before every table was read. Run again.";

const snapshotKey = (run: RunName): string => `${runFolder(run)}snapshot.json`;

export async function readSnapshot({ lake, run }: SnapshotPlace): Promise<FoundSnapshot | undefined> {
  const found = await readTagged(lake.control, snapshotKey(run), snapshotSchema);
  return found && { ...found.value, tag: found.tag };
}

/** Writes only if the record is still `previous`, or still absent. */
export function swapSnapshot({ lake, run }: SnapshotPlace, next: Snapshot, previous?: FoundSnapshot): Promise<boolean> {
  return swapControl(lake.control, snapshotKey(run), snapshotSchema.parse(next), previous?.tag);
}

/** Records why the snapshot ends, unless a cause is there already. False when another holder has taken over from `id`. */
export async function endSnapshot(place: SnapshotPlace, id: string, ended: string): Promise<boolean> {
  for (;;) {
    const found = await readSnapshot(place);
    if (found?.id !== id) return false;
    if (found.ended || (await swapSnapshot(place, { ...found, ended }, found))) return true;
  }
}
