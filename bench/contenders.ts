import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { z } from 'zod';
import { type Measure, measure } from './measure.js';
import { median } from './report.js';
import { checkout } from './sources.js';

export interface Bench {
  scale: number;
  repeats: number;
  /** The built command line. */
  cli: string;
  /** A built checkout of the release to compare with. */
  released?: string | undefined;
  /** Removed when the benchmark ends. */
  work: string;
  postgres: string;
}

export interface Sources {
  postgres: string;
  files: string;
}

/** One key for both engines, so that their pseudonyms can be compared. */
export const keyed = { LAKEHOUSE_KEY: randomBytes(32).toString('hex') };
const only2019 = ['--set', 'deces_debut=2019', '--set', 'deces_fin=2019'];

export const summarySchema = z.object({
  status: z.string(),
  tasks: z.array(
    z.object({
      name: z.string(),
      status: z.string(),
      seconds: z.number(),
      parts: z.object({ built: z.number(), reused: z.number() }).optional(),
    }),
  ),
  tables: z.record(z.string(), z.object({ read: z.number(), written: z.number() }).loose()),
});

export interface PipelineRun {
  measured: Measure;
  summary: z.infer<typeof summarySchema>;
  lake: string;
}

export async function runPipeline(
  bench: Bench,
  { postgres, files }: Sources,
  { flags = only2019, env = {}, lake = join(mkdtempSync(join(bench.work, 'run-')), 'lake') } = {},
): Promise<PipelineRun> {
  const places = ['--postgres', postgres, '--files', files, '--lake', lake];
  const command = [process.execPath, bench.cli, 'run', 'chu', ...places, ...flags, '--json'];
  const { measured, output } = await measure(command, bench.work, { ...keyed, ...env });
  return { measured, summary: summarySchema.parse(JSON.parse(output)), lake };
}

async function runFloor(bench: Bench, { postgres, files }: Sources): Promise<Measure> {
  // Compiled first, so that the floor does not pay for a TypeScript loader.
  const outfile = join(checkout, 'node_modules/.cache/lakehouse-bench/floor.mjs');
  const entryPoints = [join(checkout, 'bench/floor.ts')];
  buildSync({ entryPoints, outfile, bundle: true, packages: 'external', platform: 'node', format: 'esm' });
  const output = join(bench.work, 'floor');
  const { measured } = await measure([process.execPath, outfile, files, output], bench.work, {
    BENCH_POSTGRES: postgres,
  });
  rmSync(output, { recursive: true });
  return measured;
}

/** The median floor and the median first run. They take turns, after one untimed read has warmed the caches. */
export async function raceTheFloor(bench: Bench, sources: Sources): Promise<{ floor: Measure; ours: PipelineRun }> {
  await runFloor(bench, sources);
  const floors: Measure[] = [];
  const runs: PipelineRun[] = [];
  for (let turn = 0; turn < bench.repeats; turn += 1) {
    floors.push(await runFloor(bench, sources));
    runs.push(await runPipeline(bench, sources));
  }
  const ours = median(runs, (run) => run.measured.seconds);
  for (const run of runs) if (run !== ours) rmSync(run.lake, { recursive: true });
  return { floor: median(floors, (floor) => floor.seconds), ours };
}
