// Which cells of a table may be shown. The reader is assumed to know its totals, and this code.

/** A group of fewer people than this is hidden. */
export const threshold = 11;

export interface Cell {
  /** The numbers of distinct people that the cell tells: its own, and the rest of its denominator. */
  readonly people: readonly number[];
  /** Its size may be known from elsewhere, so hiding it covers nothing. */
  readonly aside: boolean;
}

export const isSmall = ({ people }: Pick<Cell, 'people'>): boolean => people.some((count) => !(count >= threshold));

/**
 * A total gives away the sum of the hidden cells. That sum must leave room for a small cell to be anything up to the
 * threshold beside a large one. It must hold a large one too: the same three patients may fill many small cells.
 */
export function isCovered(hidden: readonly Cell[]): boolean {
  if (!hidden.some(isSmall)) return true;
  const cover = hidden.filter((cell) => !cell.aside);
  const sum = (index: number): number => cover.reduce((total, { people }) => total + (people[index] ?? 0), 0);
  return cover.find((cell) => !isSmall(cell))?.people.every((_, index) => sum(index) >= 2 * threshold) ?? false;
}

/**
 * Those of `wanted` that can be shown, when `all` add up to a known total. Large cells are given up from the front of
 * `wanted`, whose order must not depend on their values: had the smallest been chosen, the next would be its ceiling,
 * and the total would then put a floor under the small cell.
 */
export function disclose<T extends Cell>(all: readonly T[], wanted: readonly T[]): T[] {
  const large = wanted.filter((cell) => !isSmall(cell));
  const shown = large.filter((cell) => !cell.aside);
  const kept = new Set(large);
  const hidden = all.filter((cell) => !kept.has(cell));
  while (shown.length > 0 && !isCovered(hidden)) hidden.push(...shown.splice(0, 1));
  // With nothing else left, whether the cells set aside are shown would tell whether a large one was hidden.
  return shown.length === 0 && hidden.length > 0 ? [] : [...shown, ...large.filter((cell) => cell.aside)];
}

/** Rows are not people: 30 rejected consultations may be one patient's. So their step is far above the threshold. */
export const rowStep = 100;

export const roundRows = (rows: number): number => rows - (rows % rowStep);
