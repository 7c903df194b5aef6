import { randomBytes } from 'node:crypto';
import { CreateTableCommand, DeleteTableCommand, EntityNotFoundException } from '@aws-sdk/client-glue';
import { glueClient, glueTables } from '../../lake/glue/catalog.js';
import type { GlueTable } from '../../lake/glue/table.js';
import type { Column } from '../../pipeline/pipeline.js';
import { identifier, identifiers } from '../../pipeline/quote.js';
import { meaningful, tokenise } from '../../pipeline/sql/tokens.js';
import { type Athena, athenaRows } from './client.js';

/** Glue tables that last as long as one piece of work, and statements on them. */
export interface Workspace {
  /** Defines the table under a name of its own, which is returned quoted. */
  define(table: GlueTable): Promise<string>;
  run(sql: string): Promise<unknown>;
  rows(sql: string): Promise<Record<string, string | null>[]>;
  /** The first value of the first row, as a number. NULL gives 0. */
  count(sql: string): Promise<number>;
}

/** Longer than any Lambda lives. */
const abandonedAfter = 3_600_000;

async function drop(DatabaseName: string, Name: string | undefined): Promise<void> {
  try {
    await glueClient().send(new DeleteTableCommand({ DatabaseName, Name }));
  } catch (error) {
    if (!(error instanceof EntityNotFoundException)) throw error;
  }
}

export async function inWorkspace<T>(athena: Athena, database: string, work: (space: Workspace) => Promise<T>) {
  for (const { Name, CreateTime } of await glueTables(database)) {
    if (CreateTime && Date.now() - CreateTime.getTime() > abandonedAfter) await drop(database, Name);
  }
  const defined: string[] = [];
  const rows = (sql: string) => athenaRows(athena, sql, database);
  try {
    return await work({
      async define(table) {
        const Name = `${table.Name}_${randomBytes(6).toString('hex')}`;
        defined.push(Name);
        await glueClient().send(new CreateTableCommand({ DatabaseName: database, TableInput: { ...table, Name } }));
        return identifier(Name);
      },
      run: (sql) => athena.execute(sql, database),
      rows,
      count: async (sql) => Number(Object.values((await rows(sql))[0] ?? {})[0] ?? 0),
    });
  } finally {
    await Promise.all(defined.map((name) => drop(database, name)));
  }
}

/** Glue puts partition columns last, so `*` would not give a table's columns in their order. */
export function selectColumns(columns: readonly Pick<Column, 'name'>[], relation: string): string {
  return `SELECT ${identifiers(columns.map(({ name }) => name))} FROM ${relation}`;
}

/**
 * Lets a query read other queries under the names of tables. Their steps join the query's own WITH, since Athena
 * drops the ORDER BY of a subquery. Only a query that has a step named after a table is wrapped instead.
 */
export function withTables(tables: ReadonlyMap<string, string>, sql: string): string {
  if (tables.size === 0) return sql;
  const steps = [...tables].map(([name, query]) => `${identifier(name)} AS (${query})`).join(', ');
  const tokens = tokenise(sql);
  const words = meaningful(sql).map((token) =>
    token.kind === 'word' || token.kind === 'quoted' ? token.name : token.text,
  );
  if (words[0] !== 'with') return `WITH ${steps} ${sql}`;
  const redefines = words.some((word, at) => tables.has(word) && words[at + 1] === 'as' && words[at + 2] === '(');
  if (redefines) return `WITH ${steps} SELECT * FROM (${sql}\n)`;
  const opening = words[1] === 'recursive' ? 'recursive' : 'with';
  const end = tokens.findIndex((token) => token.kind === 'word' && token.name === opening) + 1;
  const text = (from: number, to?: number) =>
    tokens
      .slice(from, to)
      .map((token) => token.text)
      .join('');
  return `${text(0, end)} ${steps},${text(end)}`;
}
