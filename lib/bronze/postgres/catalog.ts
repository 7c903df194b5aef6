// What the database's catalogue says of a table or a view.
import type pg from 'pg';
import { identifier } from '../../pipeline/quote.js';
import type { PostgresSource } from '../../pipeline/source.js';

export interface DatabaseColumn {
  readonly name: string;
  /** As psql's \d shows it. */
  readonly type: string;
  /** The name in pg_type of the type under its domains, such as int4. */
  readonly base: string;
  /** That type's modifier, which holds a length or a precision. -1 when it has none. */
  readonly modifier: number;
  /** Whether the role may select it. */
  readonly readable: boolean;
}

export interface Relation {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  /** False for a materialised view that has not been refreshed yet. */
  readonly isPopulated: boolean;
  readonly mayUseSchema: boolean;
  readonly hasRowPolicy: boolean;
}

const kinds = new Map(
  Object.entries({
    integer: ['int2', 'int4', 'int8'],
    number: ['numeric', 'float4', 'float8'],
    boolean: ['bool'],
    date: ['date'],
    timestamp: ['timestamp', 'timestamptz'],
    time: ['time'],
  }).flatMap(([kind, types]) => types.map((type) => [type, kind] as const)),
);

/** The column's type, as `source_type` names it. */
export const kindOf = ({ base }: DatabaseColumn): string => kinds.get(base) ?? 'text';

export const qualifiedName = ({ schema, name }: Pick<Relation, 'schema' | 'name'>): string =>
  `${identifier(schema)}.${identifier(name)}`;

/** The table as the definition names it, for messages. */
export const displayName = ({ schema, table }: PostgresSource): string => (schema ? `${schema}.${table}` : table);

/** Every relation that can be selected from. It takes no lock. */
export const relationsQuery = `SELECT c.oid, nspname AS schema, relname AS name, relkind IN ('v', 'f') AS "isView",
    relispopulated AS "isPopulated", has_schema_privilege(n.oid, 'USAGE') AS "mayUseSchema",
    row_security_active(c.oid) AS "hasRowPolicy"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind IN ('r', 'p', 'v', 'm', 'f')`;

/** Without `schema`, the table is looked for on the search path, and then as `schema.table`. */
export async function findRelation(
  client: pg.Client,
  source: Pick<PostgresSource, 'schema' | 'table'>,
): Promise<Relation | undefined> {
  const find = async (schema: string | undefined, table: string): Promise<Relation | undefined> => {
    const condition = 'relname = $2::name AND coalesce(nspname = $1::name, pg_table_is_visible(c.oid))';
    return (await client.query<Relation>(`${relationsQuery} AND ${condition}`, [schema, table])).rows[0];
  };
  const [, schema, table] = (!source.schema && /^([^.]+)\.(.+)$/.exec(source.table)) || [];
  return (await find(source.schema, source.table)) ?? (table ? find(schema, table) : undefined);
}

export async function columnsOf(client: pg.Client, { oid }: Relation): Promise<DatabaseColumn[]> {
  const { rows } = await client.query<DatabaseColumn>(
    `WITH RECURSIVE chain AS (
       SELECT attnum, attname, format_type(atttypid, atttypmod) AS type, atttypid AS base, atttypmod AS modifier
       FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
       UNION ALL SELECT attnum, attname, type, typbasetype, greatest(modifier, typtypmod)
       FROM chain JOIN pg_type ON oid = base WHERE typtype = 'd')
     SELECT attname AS name, type, typname AS base, modifier, has_column_privilege($1, attnum, 'SELECT') AS readable
     FROM chain JOIN pg_type ON oid = base WHERE typtype <> 'd' ORDER BY attnum`,
    [oid],
  );
  // In an SQL_ASCII database, a name that is not UTF-8 cannot be written in a query.
  return rows.map((column) => ({ ...column, readable: column.readable && !column.name.includes('\uFFFD') }));
}
