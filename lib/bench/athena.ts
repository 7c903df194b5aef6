import type { Athena } from '../engine/athena/client.js';
import { currentDatabase } from '../lake/glue/table.js';
import type { Lake } from '../lake/lake.js';
import { chooseRelease } from '../lake/releases.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { timeOnAthena } from '../stack/benchmark.js';
import { athenaPlan } from './explain.js';
import { type BenchRequest, chosenQueries, defaultRepeats, storedFor } from './request.js';
import type { BenchResult, QueryFigures } from './result.js';
import { timingOf } from './timing.js';

/** Athena's own figures for the named queries. It copies no table, so it compares no layout and no format. */
export async function benchStack(
  { athena, lake }: { athena: Athena; lake: Lake },
  pipeline: Pipeline,
  request: BenchRequest = {},
): Promise<BenchResult> {
  const chosen = chosenQueries(pipeline, request);
  const database = currentDatabase(lake, pipeline.name);
  const { id: release, tables } = await chooseRelease(lake, pipeline.name);
  const queries: QueryFigures[] = [];
  const plans: Record<string, string> = {};
  for (const query of chosen) {
    request.onProgress?.(`${query.name}, on Athena`);
    const timed = await timeOnAthena(athena, database, [query], request.repeats ?? defaultRepeats);
    const attempts = timed.queries.flatMap((each) => each.attempts);
    queries.push({
      query: query.name,
      layout: 'declared',
      milliseconds: timingOf(attempts.map(({ totalMilliseconds }) => totalMilliseconds)),
      engineMilliseconds: timingOf(attempts.map(({ engineMilliseconds }) => engineMilliseconds)),
      bytesRead: Math.max(...attempts.map(({ bytesScanned }) => bytesScanned)),
      ...storedFor(query, Object.values(tables)),
    });
    plans[`${query.name}.athena.txt`] = await athenaPlan(athena, database, query.sql);
  }
  return {
    pipeline: pipeline.name,
    release,
    engine: 'athena',
    at: new Date().toISOString(),
    queries,
    formats: [],
    plans,
  };
}
