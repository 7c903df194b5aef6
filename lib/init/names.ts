// Makes the database's names into those of a definition: lower-case letters, digits and _.
import type { Column, Table } from './catalog.js';

const ligatures: Readonly<Record<string, string>> = { œ: 'oe', æ: 'ae', ß: 'ss', ø: 'o' };

/** The name in lower case and without accents. `prefix` starts one that would not start with a letter. */
export function fold(name: string, prefix: string): string {
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[œæßø]/g, (letter) => ligatures[letter] ?? letter)
    .replace(/^[^a-z0-9]+|[^a-z0-9_]+$/g, '')
    .replace(/[^a-z0-9_]+/g, '_');
  return /^[a-z]/.test(plain) ? plain : [prefix, plain].filter(Boolean).join('_');
}

/** Takes `wanted`, or the first of `wanted_2`, `wanted_3` and so on that is free. */
export function claim(taken: Set<string>, wanted: string): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
  taken.add(name);
  return name;
}

/** What already has the wanted name keeps it. */
function nameAll<T extends { name: string }>(
  items: readonly T[],
  taken: Set<string>,
  wanted: (item: T) => string,
): Map<T, string> {
  const unchangedFirst = items.toSorted((a, b) => Number(wanted(b) === b.name) - Number(wanted(a) === a.name));
  return new Map(unchangedFirst.map((item) => [item, claim(taken, wanted(item))]));
}

export const columnNames = (columns: readonly Column[], taken: Set<string>): Map<Column, string> =>
  nameAll(columns, taken, ({ name }) => fold(name, 'column'));

/** Tables of the same name in several schemas are told apart by their schemas. */
export function sourceNames(tables: readonly Table[], taken: Set<string>): Map<Table, string> {
  const before = new Set(taken);
  const schemas = new Map<string, Set<string>>();
  for (const { schema, name } of tables) {
    const folded = fold(name, 'table');
    schemas.set(folded, (schemas.get(folded) ?? new Set<string>()).add(schema));
  }
  return nameAll(tables, taken, ({ schema, name }) => {
    const folded = fold(name, 'table');
    return before.has(folded) || schemas.get(folded)?.size !== 1 ? fold(`${schema}_${name}`, 'table') : folded;
  });
}

export const singular = (word: string): string => word.replace(/ies$/, 'y').replace(/(?<=[a-z]{2}[^s])[sx]$/, '');
