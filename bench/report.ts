import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';
import Table from 'cli-table3';
import type { Measure } from './measure.js';

export interface Target {
  target: string;
  measured: string;
  met: boolean;
  /** A miss is a wrong result, not a slow one, and fails the benchmark. */
  correctness?: boolean;
}

export interface Outcome {
  runs: Record<string, Measure>;
  targets: Target[];
  /** Figures that have no target, by what they are. */
  figures?: Record<string, string>;
  /** Figures that only the JSON file holds. */
  details?: unknown;
}

export const shown = (value: number): string =>
  value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

export function atMost(what: string, value: number, limit: number, unit = ''): Target {
  return {
    target: `${what}: at most ${limit.toLocaleString('en-US')}${unit}`,
    measured: shown(value) + unit,
    met: value <= limit,
  };
}

export function noneWrong(what: string, found: string[]): Target {
  return { target: what, measured: found.join('; ') || 'none', met: found.length === 0, correctness: true };
}

export function median<T>(items: readonly T[], size: (item: T) => number): T {
  const middle = items.toSorted((a, b) => size(a) - size(b))[Math.floor(items.length / 2)];
  if (middle === undefined) throw new Error('There is no median of nothing.');
  return middle;
}

export function printTable(head: string[], rows: string[][]): void {
  const colAligns = head.map((_, index) => (index === 0 ? 'left' : 'right'));
  const table = new Table({ head, colAligns, style: { head: [], border: [], compact: true } });
  table.push(...rows);
  console.log(table.toString());
}

export function printOutcome({ runs, targets, figures = {} }: Outcome): void {
  const rows = Object.entries(runs).map(([name, run]) => [
    name,
    ...[run.seconds, run.cpuSeconds, run.peakMegabytes, run.scratchMegabytes].map(shown),
  ]);
  if (rows.length > 0) printTable(['', 'wall s', 'CPU s', 'peak MB', 'scratch MB'], rows);
  for (const { target, measured, met } of targets) console.log(`${met ? 'met   ' : 'MISSED'}  ${target} (${measured})`);
  for (const [what, figure] of Object.entries(figures)) console.log(`        ${what}: ${figure}`);
}

/** Returns a function that saves the results so far, so that a later failure loses none of them. */
export function resultsFile(folder: string, settings: object): (scenarios: Record<string, Outcome>) => string {
  const startedAt = new Date().toISOString();
  const machine = {
    processor: cpus()[0]?.model,
    cores: availableParallelism(),
    gigabytes: Math.round(totalmem() / 2 ** 30),
    node: process.version,
    loadAtStart: loadavg()[0],
  };
  const path = join(folder, `bench-${startedAt.slice(0, 19).replaceAll(':', '')}.json`);
  return (scenarios) => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, `${JSON.stringify({ startedAt, machine, settings, scenarios }, null, 2)}\n`);
    return path;
  };
}
