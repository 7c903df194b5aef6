/** In milliseconds. */
export interface Timing {
  readonly runs: readonly number[];
  readonly min: number;
  readonly median: number;
  readonly mean: number;
  readonly max: number;
  /** The sample standard deviation; 0 for one run. */
  readonly deviation: number;
}

const rounded = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

export function timingOf(runs: readonly number[]): Timing {
  const sorted = runs.toSorted((a, b) => a - b);
  const middle = (runs.length - 1) / 2;
  const mean = runs.reduce((sum, run) => sum + run, 0) / runs.length;
  const squares = runs.reduce((sum, run) => sum + (run - mean) ** 2, 0);
  return {
    runs: runs.map(rounded),
    min: rounded(Math.min(...runs)),
    median: rounded(((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2),
    mean: rounded(mean),
    max: rounded(Math.max(...runs)),
    deviation: rounded(Math.sqrt(squares / Math.max(1, runs.length - 1))),
  };
}

export async function time(repeats: number, work: () => Promise<unknown>): Promise<Timing> {
  const runs: number[] = [];
  while (runs.length < repeats) {
    const start = performance.now();
    await work();
    runs.push(performance.now() - start);
  }
  return timingOf(runs);
}
