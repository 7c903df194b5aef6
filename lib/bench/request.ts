import type { StoredTable } from '../lake/manifest.js';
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

/** SQL to time, with its parameters' values in place. */
export type BenchQuery = Pick<NamedQuery, 'name' | 'sql' | 'inputs' | 'parameters'>;

/** The named queries to time. `withModels` adds the models that read a table with a trial layout, as NAME.model. */
export function chosenQueries(
  pipeline: Pipeline,
  { names, parameters = {} }: BenchRequest,
  { withModels = false } = {},
): BenchQuery[] {
  const models = (withModels ? tablesIn(pipeline, 'gold') : []).filter(
    ({ name, inputs }) => (names?.includes(name) ?? true) && inputs.some((each) => pipeline.trialLayouts.has(each)),
  );
  const has = (items: readonly { name: string }[], name: string) => items.some((item) => item.name === name);
  const queryNames = names?.filter((name) => has(pipeline.queries, name) || !has(models, name));
  const queries = [...new Set(queryNames?.map((name) => namedQuery(pipeline, name)) ?? pipeline.queries)];
  if (queries.length + models.length === 0)
    throw new UsageError(`${pipeline.name} has no named query to time: add one under queries/.`);
  // Refuses a parameter that none of them has.
  resolveParameters(Object.fromEntries(queries.flatMap((query) => Object.entries(query.parameters))), parameters);
  return [
    ...queries.map(({ name, inputs, parameters: declared }) => {
      const own = Object.fromEntries(Object.entries(parameters).filter(([each]) => Object.hasOwn(declared, each)));
      return { name, inputs, sql: querySql(pipeline, { name, parameters: own }), parameters: {} };
    }),
    ...models.map(({ name, inputs, sql }) => ({
      name: `${name}.model`,
      inputs,
      sql: querySql(pipeline, { sql }),
      parameters: {},
    })),
  ];
}

export function storedFor({ inputs }: BenchQuery, tables: readonly Pick<StoredTable, 'name' | 'files'>[]) {
  const files = tables.filter(({ name }) => inputs.includes(name)).flatMap((table) => table.files);
  return { filesStored: files.length, bytesStored: files.reduce((sum, { bytes }) => sum + bytes, 0) };
}
