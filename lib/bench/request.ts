import type { StoredTable } from '../engine/views.js';
import { UsageError } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { type NamedQuery, type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { namedQuery, querySql } from '../query/query.js';

export interface BenchRequest {
  /** Default: every named query. */
  readonly names?: readonly string[] | undefined;
  /** Each goes to the queries that declare it. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** Default: 3. */
  readonly repeats?: number | undefined;
  readonly onProgress?: ((step: string) => void) | undefined;
}

export const defaultRepeats = 3;

export type Timed = Pick<NamedQuery, 'name' | 'sql' | 'inputs'>;

/** The models that read a table with a trial layout, each named NAME.model. */
export function chosenModels(pipeline: Pipeline, { names }: BenchRequest): Timed[] {
  return tablesIn(pipeline, 'gold')
    .filter(
      ({ name, inputs }) => (names?.includes(name) ?? true) && inputs.some((each) => pipeline.trialLayouts.has(each)),
    )
    .map(({ name, sql, inputs }) => ({ name: `${name}.model`, sql: querySql(pipeline, { sql }), inputs }));
}

/** The chosen queries, with their parameters' values in place. A name may be that of one of `models` instead. */
export function chosenQueries(
  pipeline: Pipeline,
  { names, parameters = {} }: BenchRequest,
  models: readonly Timed[] = [],
): NamedQuery[] {
  const onlyModel = (name: string): boolean =>
    models.some((model) => model.name === `${name}.model`) && !pipeline.queries.some((query) => query.name === name);
  const queries = [
    ...new Set(names?.filter((name) => !onlyModel(name)).map((name) => namedQuery(pipeline, name)) ?? pipeline.queries),
  ];
  if (queries.length + models.length === 0)
    throw new UsageError(`${pipeline.name} has no named query to time: add one under queries/.`);
  // Refuses a parameter that none of them has.
  resolveParameters(Object.fromEntries(queries.flatMap((query) => Object.entries(query.parameters))), parameters);
  return queries.map((query) => {
    const own = Object.entries(parameters).filter(([name]) => Object.hasOwn(query.parameters, name));
    return {
      ...query,
      sql: querySql(pipeline, { name: query.name, parameters: Object.fromEntries(own) }),
      parameters: {},
    };
  });
}

export function storedFor({ inputs }: Timed, tables: readonly Pick<StoredTable, 'name' | 'files'>[]) {
  const files = tables.filter(({ name }) => inputs.includes(name)).flatMap((table) => table.files);
  return { filesStored: files.length, bytesStored: files.reduce((sum, { bytes }) => sum + bytes, 0) };
}
