import type { Pipeline } from './pipeline.js';

export type { Stream } from './stream-definition.js';

/** The pipeline with its streams' tables among the others, so that their SQL can be checked in the same way. */
export function withStreamTables(pipeline: Pipeline): Pipeline {
  const added = pipeline.streams.flatMap(({ name, silver, rules, model, totals }) => [
    { ...silver, ...rules, name: `_rules_of_${name}`, where: undefined },
    model,
    ...totals,
  ]);
  return { ...pipeline, tables: [...pipeline.tables, ...added] };
}

export function streamTableNames({ streams }: Pipeline): string[] {
  return streams.flatMap(({ model, totals }) => [model, ...totals].map(({ name }) => name));
}
