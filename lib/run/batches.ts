// Groups a task's parts, so that a small part does not pay for a query, or for a Lambda, of its own.
import type { PlannedPart } from '../engine/build.js';

interface BatchLimits {
  readonly bytes: number;
  readonly parts: number;
}

/** What a builder is given at once. Larger parts go alone, so that they spread over the cores. */
export const builderBatch: BatchLimits = { bytes: 2 ** 21, parts: 250 };

/** What one Lambda does, one builder's batch after another. It takes a few of its 15 minutes at most. */
export const lambdaBatch: BatchLimits = { bytes: 2 ** 29, parts: 250 };

/** Keeps the order. A part that is past the limit, or whose size is unknown, has a batch to itself. */
export function inBatches<T extends Pick<PlannedPart, 'bytes'>>(parts: readonly T[], limits: BatchLimits): T[][] {
  const batches: T[][] = [];
  let filled = 0;
  for (const part of parts) {
    const { bytes = Number.POSITIVE_INFINITY } = part;
    const last = batches.at(-1);
    filled += bytes;
    if (last && filled <= limits.bytes && last.length < limits.parts) {
      last.push(part);
    } else {
      batches.push([part]);
      filled = bytes;
    }
  }
  return batches;
}
