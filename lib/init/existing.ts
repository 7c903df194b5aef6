// What a folder already defines, when `init` runs in it again.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import * as z from 'zod';
import { findRelation } from '../bronze/postgres/catalog.js';
import { type LoadContext, readText, readYaml } from '../pipeline/load/files.js';
import { definitionsUnder } from '../pipeline/load/folders.js';
import { DefinitionError } from '../pipeline/load/problems.js';
import { type PipelineFile, pipelineSchema } from '../pipeline/schema/pipeline.js';
import { type SilverFile, type SourceColumnFile, silverSchema } from '../pipeline/schema/silver.js';
import type { Column, Table } from './catalog.js';

/** Lists the tables that `init` has added, so that it does not add again one that was removed from the pipeline. */
export const addedTablesFile = '.init.yml';
const addedSchema = z.object({ tables: z.array(z.string()) });

export interface ExistingSource {
  readonly name: string;
  readonly silver?: { readonly file: string; readonly value: SilverFile } | undefined;
}

export interface Existing {
  readonly text: string;
  readonly pipeline: PipelineFile;
  /** Those of sources and of silver files. */
  readonly names: readonly string[];
  readonly silvers: readonly SilverFile[];
  readonly sources: ReadonlyMap<Table, ExistingSource>;
  readonly added: readonly string[];
}

/** Reads pipeline.yml and the silver files alone, so that an unfinished model does not matter. */
export async function readExisting(
  folder: string,
  client: pg.Client,
  tables: readonly Table[],
): Promise<Existing | undefined> {
  if (!existsSync(join(folder, 'pipeline.yml'))) return undefined;
  const context: LoadContext = { folder, problems: [] };
  const text = readText(context, 'pipeline.yml');
  const pipeline = readYaml(context, 'pipeline.yml', pipelineSchema)?.value;
  const silvers = [...definitionsUnder(context, 'silver')].flatMap(([name, stem]) => {
    const yaml = readYaml(context, `${stem}.yml`, silverSchema);
    return yaml ? [{ name, ...yaml }] : [];
  });
  const added = existsSync(join(folder, addedTablesFile)) ? readYaml(context, addedTablesFile, addedSchema) : undefined;
  if (text === undefined || !pipeline || context.problems.length > 0) throw new DefinitionError(context.problems);

  const sources = new Map<Table, ExistingSource>();
  for (const [name, { schema, table }] of Object.entries(pipeline.sources)) {
    const relation = table === undefined ? undefined : await findRelation(client, { schema, table });
    const found = tables.find(({ oid }) => oid === relation?.oid);
    if (found) sources.set(found, { name, silver: silvers.find((each) => (each.value.source ?? each.name) === name) });
  }
  return {
    text,
    pipeline,
    names: [...Object.keys(pipeline.sources), ...silvers.map(({ name }) => name)],
    silvers: silvers.map(({ value }) => value),
    sources,
    added: added?.value.tables ?? [],
  };
}

/** The entry that reads this column, in the pipeline as it is. */
export function entryOf(existing: Existing | undefined, column: Column): SourceColumnFile | undefined {
  const entries = Object.entries(existing?.sources.get(column.table)?.silver?.value.columns ?? {});
  return entries.find(([name, { from }]) => (from ?? [name]).includes(column.name))?.[1];
}

export const domainsIn = ({ columns, derived }: SilverFile): string[] =>
  [...Object.values(columns), ...Object.values(derived)].flatMap(({ domain }) => domain ?? []);
