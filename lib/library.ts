// Running and querying in one call each, for programs.
import { objectsOf, type Value } from './engine/result.js';
import { openLake } from './lake/lake.js';
import { loadForReading, loadPipeline } from './pipeline/load/index.js';
import type { Pipeline } from './pipeline/pipeline.js';
import { type QueryRequest, queryLake } from './query/query.js';
import { type Locations, localContext } from './run/local.js';
import { type RunOptions, runLocally } from './run/run.js';
import type { RunSummary } from './run/summary.js';
import { validateForRun } from './validate/run.js';

/** Runs, checks and publishes. When the data or a source is at fault, the summary's status is `failed`. */
export async function runPipeline(
  pipeline: Pipeline | string,
  options: Locations & RunOptions = {},
): Promise<RunSummary> {
  const definition = typeof pipeline === 'string' ? loadPipeline(pipeline) : pipeline;
  const context = await localContext(definition, options);
  return runLocally(context, options, (await validateForRun(context)).validated);
}

/** All the rows of a query, in memory. It can read the pipeline's silver and gold tables, and nothing else. */
export async function queryPipeline(
  pipeline: Pipeline | string,
  request: QueryRequest & Pick<Locations, 'lake'>,
): Promise<Record<string, Value>[]> {
  const definition = typeof pipeline === 'string' ? loadForReading(pipeline, request.name).pipeline : pipeline;
  return queryLake(await openLake(request.lake ?? '.lake'), definition, request, objectsOf);
}
