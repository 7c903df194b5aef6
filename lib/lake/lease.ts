import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { DataError, diskFullMessage } from '../pipeline/errors.js';
import { newId, readTagged, swapControl } from './control.js';
import { checkHead } from './integrity.js';
import type { Lake } from './lake.js';
import { migrate } from './migrate.js';
import { hasDied, ownerSchema, thisProcess } from './owner.js';

const minute = 60_000;
const duration = 30 * minute;
/** Each step renews a lease with less than this left, so no 15-minute Lambda outlives it. */
const renewBelow = 20 * minute;

const leaseSchema = z.object({
  run: z.string(),
  since: z.string(),
  expiresAt: z.string(),
  released: z.boolean(),
  /** Set when one process does the whole run: its death frees the lease at once. */
  owner: ownerSchema.optional(),
});
type Lease = z.infer<typeof leaseSchema>;

/** Someone else holds the pipeline's lease. */
export class BusyError extends DataError {
  override name = 'BusyError';
}

export const leaseKey = (pipeline: string): string => `${pipeline}/lease.json`;
const timeLeft = (lease: Lease): number => Date.parse(lease.expiresAt) - Date.now();
const newExpiry = (): string => new Date(Date.now() + duration).toISOString();

export async function acquireLease(lake: Lake, pipeline: string, run: string, oneProcess: boolean): Promise<void> {
  const found = await readTagged(lake.control, leaseKey(pipeline), leaseSchema);
  const held = found?.value;
  if (held && held.run !== run && !held.released && timeLeft(held) > 0 && !(held.owner && hasDied(held.owner))) {
    const owner = held.owner ? `, in process ${held.owner.pid} on ${held.owner.host.split('/')[0]}` : '';
    const early = `, by a clock that was ahead of this one: delete ${lake.control.locate(leaseKey(pipeline))} to free it now`;
    throw new BusyError(
      `Another run of ${pipeline} is in progress (${held.run}, since ${held.since}${owner}). ` +
        `Wait for it to end. If it has died, its lease expires at ${held.expiresAt}${timeLeft(held) > duration + minute ? early : ''}.`,
    );
  }
  const owner = oneProcess ? thisProcess() : undefined;
  const lease: Lease = { run, since: new Date().toISOString(), expiresAt: newExpiry(), released: false, owner };
  if (await swapControl(lake.control, leaseKey(pipeline), lease, found?.tag)) return;
  if ((await readTagged(lake.control, leaseKey(pipeline), leaseSchema))?.value.run === run) return;
  throw new BusyError(`Another run of ${pipeline} is in progress: it has just taken the lease. Wait for it to end.`);
}

/** Throws unless the run still holds the lease, and renews it when it is due. */
export async function keepLease(lake: Lake, pipeline: string, run: string): Promise<void> {
  // A renewal that loses its race is read again: the winner is another task of this run, or a new run.
  for (let attempt = 0; attempt < 3; attempt += 1) {
    const found = await readTagged(lake.control, leaseKey(pipeline), leaseSchema);
    if (found?.value.run !== run || found.value.released) {
      throw new DataError(
        `The run ${run} no longer holds the lease of ${pipeline}, so it publishes nothing. Run again.`,
      );
    }
    if (timeLeft(found.value) > renewBelow) return;
    if (await swapControl(lake.control, leaseKey(pipeline), { ...found.value, expiresAt: newExpiry() }, found.tag))
      return;
  }
}

export async function releaseLease(lake: Lake, pipeline: string, run: string): Promise<void> {
  for (let attempt = 0; attempt < 3; attempt += 1) {
    const found = await readTagged(lake.control, leaseKey(pipeline), leaseSchema);
    if (found?.value.run !== run || found.value.released) return;
    try {
      if (await swapControl(lake.control, leaseKey(pipeline), { ...found.value, released: true }, found.tag)) return;
    } catch (error) {
      if (!diskFullMessage(error)) throw error;
      // Deleting a file needs no space.
      return lake.control.remove([leaseKey(pipeline)]);
    }
  }
}

/** Renews the lease while work in this process goes on. A lost lease is noticed by the next step that checks it. */
export async function whileRenewing<T>(lake: Lake, pipeline: string, run: string, work: () => Promise<T>): Promise<T> {
  const timer = setInterval(() => keepLease(lake, pipeline, run).catch(() => undefined), minute).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

export interface LeaseOptions {
  /** Whether this process does all the work, so that its death can free the lease. Default: true. */
  readonly oneProcess?: boolean | undefined;
  /** How long to wait for another holder. Default: not at all. */
  readonly waitMilliseconds?: number | undefined;
}

/** Holds the lease of a folder of the control zone (a pipeline's or a stream's) while the work goes on. */
export async function withFolderLease<T>(
  lake: Lake,
  folder: string,
  { oneProcess = true, waitMilliseconds = 0 }: LeaseOptions,
  work: (id: string) => Promise<T>,
): Promise<T> {
  const id = newId();
  for (const until = performance.now() + waitMilliseconds; ; await sleep(10 + Math.random() * 50)) {
    try {
      await acquireLease(lake, folder, id, oneProcess);
      break;
    } catch (error) {
      if (!(error instanceof BusyError) || performance.now() >= until) throw error;
    }
  }
  try {
    return await whileRenewing(lake, folder, id, () => work(id));
  } finally {
    await releaseLease(lake, folder, id);
  }
}

/** What every writer does once it has the pipeline's lease: it refuses a lost head, and migrates an older format. */
export async function prepareToWrite(lake: Lake, pipeline: string): Promise<void> {
  await checkHead(lake, pipeline);
  await migrate(lake, pipeline);
}

/** Does work that no run may overlap, such as a rollback. */
export function withLease<T>(lake: Lake, pipeline: string, work: (id: string) => Promise<T>): Promise<T> {
  return withFolderLease(lake, pipeline, {}, (id) => prepareToWrite(lake, pipeline).then(() => work(id)));
}
