// The tables of a whole database, with their keys and foreign keys.
import type pg from 'pg';
import { columnsOf, type DatabaseColumn, type Relation, relationsQuery } from '../bronze/postgres/catalog.js';

export interface Column extends DatabaseColumn {
  readonly table: Table;
  readonly description: string;
  readonly notNull: boolean;
  /** Whether an enum or a CHECK lists the values that it may have. */
  readonly hasListedValues: boolean;
}

export interface ForeignKey {
  readonly columns: readonly Column[];
  readonly target: Table;
  readonly targetColumns: readonly Column[];
  /** Not declared in the database, but suggested by the column's name. */
  readonly isGuess?: boolean;
}

export interface Table extends Relation {
  readonly description: string;
  /** A view, a materialised view or a foreign table. */
  readonly isDerived: boolean;
  /** Reading it gives its children's rows too, among which its own keys may repeat. */
  readonly hasChildren: boolean;
  readonly columns: Column[];
  /** The primary key comes first. */
  readonly uniqueKeys: (readonly Column[])[];
  readonly foreignKeys: ForeignKey[];
}

interface RelationRow extends Relation, Pick<Table, 'description' | 'isDerived' | 'hasChildren'> {
  readonly parent: number | null;
  readonly addsColumns: boolean;
  readonly details: Record<string, Pick<Column, 'description' | 'notNull' | 'hasListedValues'>> | null;
}

const relationRows = `SELECT r.*, coalesce(obj_description(r.oid, 'pg_class'), '') AS description,
    relkind IN ('v', 'm', 'f') AS "isDerived", relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = r.oid) AS "hasChildren",
    (SELECT inhparent FROM pg_inherits WHERE inhrelid = r.oid AND inhseqno = 1) AS parent,
    EXISTS (SELECT FROM pg_attribute WHERE attrelid = r.oid AND attnum > 0 AND NOT attisdropped AND attinhcount = 0) AS "addsColumns",
    (SELECT json_object_agg(attname, json_build_object(
        'description', coalesce(col_description(attrelid, attnum), ''), 'notNull', attnotnull,
        'hasListedValues', EXISTS (SELECT FROM pg_type t JOIN pg_enum ON enumtypid IN (t.oid, typbasetype) WHERE t.oid = atttypid)
          OR EXISTS (SELECT FROM pg_constraint k WHERE contype = 'c' AND convalidated
            AND (conrelid = attrelid AND conkey = ARRAY[attnum] OR contypid = atttypid)
            AND pg_get_constraintdef(k.oid) ~ '= ANY \\(+ARRAY' AND pg_get_constraintdef(k.oid) !~ ' OR |NOT ')))
     FROM pg_attribute WHERE attrelid = r.oid AND attnum > 0 AND NOT attisdropped AND NOT relispartition) AS details
  FROM (${relationsQuery}) r JOIN pg_class c USING (oid)
  WHERE r.schema !~ '^pg_' AND r.schema <> 'information_schema'
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = r.oid AND deptype = 'e')
  ORDER BY r.schema, r.name`;

const namesOf = (table: string, numbers: string): string =>
  `ARRAY(SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY AS k(attnum, place)
    JOIN pg_attribute USING (attnum) WHERE attrelid = ${table} ORDER BY place)`;

const uniqueKeyRows = `SELECT indrelid AS oid, ${namesOf('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} AS names
  FROM pg_index WHERE indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
  ORDER BY indisprimary DESC, indnkeyatts, indexrelid`;

const foreignKeyRows = `SELECT conrelid AS oid, ${namesOf('conrelid', 'conkey')} AS names,
    confrelid AS target, ${namesOf('confrelid', 'confkey')} AS "targetNames"
  FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 ORDER BY conname`;

export const sameColumns = (a: readonly Column[], b: readonly Column[]): boolean =>
  a.length === b.length && a.every((column) => b.includes(column));

/** The table's columns of these names, if it has them all. */
function pick(table: Table | undefined, names: readonly string[]): Column[] | undefined {
  const found = names.flatMap((name) => table?.columns.find((column) => column.name === name) ?? []);
  return found.length === names.length ? found : undefined;
}

function addForeignKey(
  table: Table | undefined,
  names: readonly string[],
  targetColumns: readonly Column[] | undefined,
): void {
  const [columns, target] = [pick(table, names), targetColumns?.[0]?.table];
  if (!table || !columns || !target || !targetColumns || sameColumns(columns, targetColumns)) return;
  const isKnown = table.foreignKeys.some((key) => key.target === target && sameColumns(key.columns, columns));
  if (!isKnown) table.foreignKeys.push({ columns, target, targetColumns });
}

/** PostgreSQL does not pass keys down to a child that inherits, though its columns mean what they mean in the parent. */
function inheritKeys(child: Table, parent: Table): void {
  const names = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);
  for (const key of parent.foreignKeys) addForeignKey(child, names(key.columns), key.targetColumns);
  for (const key of parent.uniqueKeys) addForeignKey(child, names(key), key);
}

/** A partition is read through its parent, and so is a child that adds no column. Their foreign keys count as the parent's. */
export async function readTables(client: pg.Client): Promise<Table[]> {
  const relations = (await client.query<RelationRow>(relationRows)).rows;
  const parents = new Map(relations.map(({ oid, parent }) => [oid, parent]));
  const tables = new Map<number, Table>();
  for (const { parent, addsColumns, details, ...relation } of relations) {
    if (parent !== null && !addsColumns) continue;
    const table: Table = { ...relation, columns: [], uniqueKeys: [], foreignKeys: [] };
    const unknown = { description: '', notNull: false, hasListedValues: false };
    for (const column of await columnsOf(client, table))
      table.columns.push({ ...column, ...unknown, ...details?.[column.name], table });
    tables.set(table.oid, table);
  }
  const holderOf = (oid: number | null | undefined): Table | undefined =>
    oid ? (tables.get(oid) ?? holderOf(parents.get(oid))) : undefined;

  type KeyRow = { oid: number; names: string[] };
  for (const { oid, names } of (await client.query<KeyRow>(uniqueKeyRows)).rows) {
    const key = pick(tables.get(oid), names);
    if (key) tables.get(oid)?.uniqueKeys.push(key);
  }
  const foreignKeys = await client.query<KeyRow & { target: number; targetNames: string[] }>(foreignKeyRows);
  for (const { oid, names, target, targetNames } of foreignKeys.rows) {
    for (let table = holderOf(oid); table; table = holderOf(parents.get(table.oid)))
      addForeignKey(table, names, pick(holderOf(target), targetNames));
  }
  for (const child of tables.values()) {
    for (let parent = holderOf(parents.get(child.oid)); parent; parent = holderOf(parents.get(parent.oid)))
      inheritKeys(child, parent);
  }
  return [...tables.values()];
}

/** The primary key, or else the first unique key that cannot be NULL. */
export const keyOf = (table: Table): readonly Column[] | undefined =>
  table.uniqueKeys.find((key) => key.every(({ notNull, readable }) => notNull && readable));

export const nameOf = ({ schema, name }: Table): string => `${schema}.${name}`;
