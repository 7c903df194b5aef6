import * as z from 'zod';
import type { Athena } from '../engine/athena/client.js';
import { readControl, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { type RunName, runFolder } from '../lake/runs.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery } from '../pipeline/pipeline.js';

const attemptSchema = z.object({
  id: z.string(),
  totalMilliseconds: z.number(),
  engineMilliseconds: z.number(),
  bytesScanned: z.number(),
});
const benchmarkSchema = z.object({
  queries: z.array(z.object({ name: z.string(), attempts: z.array(attemptSchema) })),
});

/** Athena's own figures for each query. */
export type AthenaBenchmark = z.infer<typeof benchmarkSchema>;

const benchmarkKey = (run: RunName) => `${runFolder(run)}benchmark.json`;

/** One query at a time, so that none waits for another, with its parameters at their defaults. */
export async function timeOnAthena(
  athena: Athena,
  database: string,
  queries: readonly Pick<NamedQuery, 'name' | 'sql' | 'parameters'>[],
  repeats = 3,
) {
  const benchmark: AthenaBenchmark = { queries: [] };
  for (const { name, sql, parameters } of queries) {
    const text = renderSql(sql, parameters, resolveParameters(parameters));
    const attempts = [];
    while (attempts.length < repeats) attempts.push(await athena.execute(text, database));
    benchmark.queries.push({ name, attempts });
  }
  return benchmark;
}

export function saveBenchmark(lake: Lake, run: RunName, benchmark: AthenaBenchmark): Promise<void> {
  return writeControl(lake.control, benchmarkKey(run), benchmark);
}

/** What the state `Benchmarks` stored for a run. */
export function readBenchmark(lake: Lake, run: RunName): Promise<AthenaBenchmark | undefined> {
  return readControl(lake.control, benchmarkKey(run), benchmarkSchema);
}
