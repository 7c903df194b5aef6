/**
 * An execution's history holds 25,000 events, and an item of a Map takes 7, with 3 more at each throttle. At 100
 * items a task, a dozen tasks of any number of parts fit.
 */
const mostBatches = 100;

/** A state machine runs at most this many tasks of a wave side by side, those on Athena aside. */
export const mostTasksAtOnce = 16;

/** The items of a task's Map: one piece of work each, until there are too many. */
export function batchesOf<T>(parts: readonly T[]): T[][] {
  const size = Math.ceil(parts.length / mostBatches);
  const length = size === 0 ? 0 : Math.ceil(parts.length / size);
  return Array.from({ length }, (_, index) => parts.slice(index * size, (index + 1) * size));
}
