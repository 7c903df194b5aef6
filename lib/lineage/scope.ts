// Finds what a name in SQL stands for. Where DuckDB could take it in two ways, both are given.
import { type Field, named, type Relation, type Value } from './relation.js';
import type { Query } from './syntax.js';

/** What a FROM clause gives. Its `fields` are those of `*`. */
export interface Input extends Relation {
  readonly tables: readonly { readonly alias: string; readonly fields: readonly Field[] }[];
}

export interface Scope {
  /** The pipeline's tables, and the WITH steps in sight. */
  readonly relations: ReadonlyMap<string, Relation>;
  readonly traceQuery: (query: Query, outer: Scope) => Relation;
  readonly input?: Input | undefined;
  /** The columns that the SELECT has given so far. */
  readonly aliases?: readonly Field[] | undefined;
  /** After GROUP BY, an alias can come before an input column of the same name. */
  readonly aliasesCompete?: boolean | undefined;
  /** The enclosing query, or what stands to the left of a lateral join. */
  readonly outer?: Scope | undefined;
}

export function nested(outer: Scope, input: Input): Scope {
  return { relations: outer.relations, traceQuery: outer.traceQuery, input, outer };
}

export function tableFields(input: Input | undefined, name: string): Field[] {
  return input?.tables.filter(({ alias }) => alias === name).flatMap(({ fields }) => fields) ?? [];
}

/** `path` is a column, perhaps after its table, and perhaps followed by the fields of a struct. */
export function resolve(scope: Scope | undefined, path: readonly string[]): Value[] {
  if (!scope) return [];
  const [first = '', second] = path.map((name) => name.toLowerCase());
  const table = tableFields(scope.input, first);
  const qualified = second === undefined ? [] : named(table, second);
  if (qualified.length > 0) return qualified;
  const columns = named(scope.input?.fields ?? [], first);
  const aliases = named(scope.aliases ?? [], first);
  if (columns.length > 0 && second === undefined) return scope.aliasesCompete ? [...columns, ...aliases] : columns;
  // A table's name alone is its whole row.
  return [...columns, ...aliases, ...(second === undefined ? table : []), ...resolve(scope.outer, path)];
}
