// Column lineage: the source columns behind each silver and gold column. It reads the definition alone.
import { withSession } from '../engine/duckdb.js';
import type { Pipeline, SourceColumn } from '../pipeline/pipeline.js';
import { traceGold } from './gold.js';
import { type Dependency, isOrigin, type Origin, type Unfollowed } from './origin.js';
import { everything, type Relation, union } from './relation.js';
import { traceSilver } from './silver.js';
import { tracerOf } from './trace.js';

export { type Origin, sourceName, type Unfollowed } from './origin.js';

export interface ColumnLineage {
  readonly name: string;
  /** What its values are made from. */
  readonly sources: readonly Origin[];
  /** What else changes this column alone, such as a window's PARTITION BY or a subquery's WHERE. */
  readonly filters: readonly Origin[];
}

export interface TableLineage {
  readonly layer: 'silver' | 'gold';
  readonly columns: readonly ColumnLineage[];
  /** What filters, joins, groups or orders its rows, here or upstream, and so can change any of its columns. */
  readonly filters: readonly Origin[];
  /** The SQL, its own or upstream, for which more is listed than may be true. */
  readonly unfollowed: readonly Unfollowed[];
}

/** By table, streams and their totals included. */
export type Lineage = ReadonlyMap<string, TableLineage>;

function summarise(layer: TableLineage['layer'], { fields, rows }: Relation): TableLineage {
  const origins = (dependencies: Iterable<Dependency>): Origin[] => [...dependencies].filter(isOrigin);
  const notes = [...union(rows, everything(fields))].flatMap((each) => (isOrigin(each) ? [] : each));
  return {
    layer,
    columns: fields.map(({ name, sources, filters }) => ({
      name,
      sources: origins(sources),
      filters: origins(filters).filter((origin) => !sources.has(origin) && !rows.has(origin)),
    })),
    filters: origins(rows),
    unfollowed: notes,
  };
}

export function lineageOf(pipeline: Pipeline): Promise<Lineage> {
  return withSession(async (session) => {
    const trace = tracerOf(session, pipeline.parameters);
    const relations = new Map<string, Relation>();
    const lineage = new Map<string, TableLineage>();
    const add = ({ name, layer }: { name: string; layer: TableLineage['layer'] }, relation: Relation): void => {
      relations.set(name, relation);
      lineage.set(name, summarise(layer, relation));
    };
    for (const table of pipeline.tables) {
      if (table.layer === 'silver') add(table, await traceSilver(trace, pipeline, table));
      if (table.layer === 'gold') add(table, await traceGold(trace, table, relations));
    }
    for (const { model, silver, rules, totals } of pipeline.streams) {
      const checked = await traceSilver(trace, pipeline, { ...silver, checks: [...silver.checks, ...rules.checks] });
      add(model, await traceGold(trace, model, new Map([[silver.name, checked]])));
      for (const total of totals) add(total, await traceGold(trace, total, relations));
    }
    return lineage;
  });
}

export interface Uses {
  /** The silver and gold columns whose values are made from it. */
  readonly columns: readonly { readonly layer: TableLineage['layer']; readonly table: string; readonly name: string }[];
  /** The gold tables whose SQL, or that of a model upstream, stores it, computes with it, filters or joins on it. */
  readonly goldTables: readonly string[];
}

/** Lineage read forwards: where a source column goes. */
export function usesOf(lineage: Lineage, column: SourceColumn): Uses {
  const isIn = (origins: readonly Origin[]): boolean => origins.some((each) => each.column === column && each.through);
  const reads = ({ columns, filters }: TableLineage): boolean =>
    isIn(filters) || columns.some((each) => isIn(each.sources) || isIn(each.filters));
  return {
    columns: [...lineage].flatMap(([table, { layer, columns }]) =>
      columns.filter(({ sources }) => isIn(sources)).map(({ name }) => ({ layer, table, name })),
    ),
    goldTables: [...lineage].flatMap(([name, table]) => (table.layer === 'gold' && reads(table) ? name : [])).sort(),
  };
}

export const describeUnfollowed = ({ table, reason }: Unfollowed): string =>
  `The SQL of ${table} could not be followed: ${reason}. Every column that it reads is listed as a source.`;

/** One for each piece of SQL that could not be followed. */
export function lineageWarnings(lineage: Lineage): string[] {
  return [...new Set([...lineage.values()].flatMap(({ unfollowed }) => unfollowed.map(describeUnfollowed)))];
}
