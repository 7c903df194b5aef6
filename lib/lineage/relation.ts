// What a value, or a whole table, depends on.
import type { Dependency } from './origin.js';
import { CannotFollow } from './syntax.js';

export type Dependencies = ReadonlySet<Dependency>;

export interface Value {
  /** What it is made from. */
  readonly sources: Dependencies;
  /** What only chooses the rows that it is taken from, beyond what chooses the rows of its own table. */
  readonly filters: Dependencies;
}

export interface Field extends Value {
  /** In lower case. */
  readonly name: string;
  /** Whether the engine may put it in another place, or expand it into several columns. */
  readonly mayMove?: boolean | undefined;
}

export interface Relation {
  readonly fields: readonly Field[];
  /** What decides which rows there are: filters, joins, grouping and order. */
  readonly rows: Dependencies;
}

export const union = (...sets: readonly Iterable<Dependency>[]): Dependencies =>
  new Set(sets.flatMap((set) => [...set]));

export const merge = (values: readonly Value[]): Value => ({
  sources: union(...values.map(({ sources }) => sources)),
  filters: union(...values.map(({ filters }) => filters)),
});

export const everything = (values: readonly Value[]): Dependencies =>
  union(...values.flatMap(({ sources, filters }) => [sources, filters]));

export const asFilter = (filters: Dependencies): Value => ({ sources: new Set(), filters });

export const named = (fields: readonly Field[], ...names: readonly string[]): Field[] =>
  fields.filter(({ name }) => names.includes(name));

/** The fields, for SQL that takes them by their position. */
export function inOrder(fields: readonly Field[]): readonly Field[] {
  if (fields.length > 1 && fields.some(({ mayMove }) => mayMove))
    throw new CannotFollow('it takes columns by position after USING or unnest, where their order is not certain');
  return fields;
}

/** A relation as a FROM clause sees it: under the names of `AS t (a, b)`, and with a repeated name numbered. */
export function renamed({ fields, rows }: Relation, aliases: readonly string[] = []): Relation {
  const taken = new Set<string>();
  const rename = (field: Field, index: number): Field => {
    const wanted = aliases[index]?.toLowerCase() ?? field.name;
    let name = wanted;
    for (let copy = 1; taken.has(name); copy += 1) name = `${wanted}_${copy}`;
    taken.add(name);
    return { ...field, name };
  };
  return { fields: (aliases.length > 0 ? inOrder(fields) : fields).map(rename), rows };
}
