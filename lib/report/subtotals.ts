// Hiding in a trend. The reader may know its total, and also its total for each year and each month.
import { type Cell, disclose, isCovered, isSmall } from './disclosure.js';

interface Dated extends Cell {
  readonly label: string;
}

export interface Disclosed<T> {
  readonly shown: readonly T[];
  /** The hidden cells that protect each other: a sum of some of them, but not of all, would give a small one away. */
  readonly groups: readonly (readonly T[])[];
}

/** The lengths of the labels 2019-03 and 2019. */
const coarserLabels = [7, 4];

/**
 * Covers a small cell within its own month, or else within its year, or else within the whole trend. Cells that are
 * settled at one level cover nothing at the next, since their sum is known.
 */
export function discloseOverTime<T extends Dated>(all: readonly T[], wanted: readonly T[]): Disclosed<T> {
  const shown = new Set(wanted);
  const groups: T[][] = [];
  const grain = all.find((cell) => !cell.aside)?.label.length ?? 0;
  let unsettled = all;
  for (const length of [...coarserLabels.filter((each) => each < grain), 0]) {
    const periods = new Map<string, Set<T>>();
    for (const cell of unsettled) {
      const period = cell.label.slice(0, length);
      periods.set(period, (periods.get(period) ?? new Set<T>()).add(cell));
    }
    unsettled = [...periods.values()].flatMap((own) => {
      const cells = [...own];
      if (!cells.some(isSmall)) return cells;
      const candidates = wanted.filter((cell) => own.has(cell) && shown.has(cell));
      const kept = new Set(disclose(cells, candidates));
      const hidden = cells.filter((cell) => !kept.has(cell));
      for (const cell of hidden) shown.delete(cell);
      if (length > 0 && !isCovered(hidden)) return cells;
      groups.push(hidden);
      return [...kept];
    });
  }
  return { shown: wanted.filter((cell) => shown.has(cell)), groups };
}
