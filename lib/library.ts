// Running and querying in one call each, for programs.
import { objectsOf, type Value } from './engine/result.js';
import { openLake } from './lake/lake.js';
import { loadPipeline } from './pipeline/load/index.js';
import type { Pipeline } from './pipeline/pipeline.js';
import { type QueryRequest, queryLake } from './query/query.js';
import { type Locations, localContext } from './run/local.js';
import { type RunOptions, runLocally } from './run/run.js';
import type { RunSummary } from './run/summary.js';
import { validateSql } from './validate/index.js';

const loaded = (pipeline: Pipeline | string): Pipeline =>
  typeof pipeline === 'string' ? loadPipeline(pipeline) : pipeline;

/** Runs, checks and publishes. When the data or a source is at fault, the summary's status is `failed`. */
export async function runPipeline(
  pipeline: Pipeline | string,
  options: Locations & RunOptions = {},
): Promise<RunSummary> {
  const definition = loaded(pipeline);
  await validateSql(definition);
  return runLocally(await localContext(definition, options), options);
}

/** All the rows of a query, in memory. */
export async function queryPipeline(
  pipeline: Pipeline | string,
  request: QueryRequest & Pick<Locations, 'lake'>,
): Promise<Record<string, Value>[]> {
  return queryLake(await openLake(request.lake ?? '.lake'), loaded(pipeline), request, objectsOf);
}
