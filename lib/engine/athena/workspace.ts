import { randomBytes } from 'node:crypto';
import { CreateTableCommand, DeleteTableCommand, EntityNotFoundException } from '@aws-sdk/client-glue';
import { newId } from '../../lake/control.js';
import { glueClient, glueTables } from '../../lake/glue/catalog.js';
import type { GlueTable } from '../../lake/glue/table.js';
import type { Storage } from '../../lake/storage/index.js';
import type { Column } from '../../pipeline/pipeline.js';
import { identifier, identifiers } from '../../pipeline/quote.js';
import { meaningful, tokenise } from '../../pipeline/sql/tokens.js';
import { StillRunning, waitingSince } from '../waiting.js';
import { type Athena, resultRows } from './client.js';
import type { Journal } from './journal.js';

/** Glue tables and folders that last as long as one piece of work, and statements on them. */
export interface Workspace {
  /** Defines the table under a name of its own, which is returned quoted. */
  define(table: GlueTable): Promise<string>;
  /** An empty folder beside this version folder. It is one too, so that clean-up removes those of a killed attempt. */
  stagingFolder(storage: Storage, folder: string): Promise<string>;
  run(sql: string): Promise<unknown>;
  rows(sql: string): Promise<Record<string, string | null>[]>;
  /** The first value of the first row, as a number. NULL gives 0. */
  count(sql: string): Promise<number>;
}

/** Longer than any execution lasts. */
const abandonedAfter = 24 * 3_600_000;

async function drop(DatabaseName: string, Name: string | undefined): Promise<void> {
  try {
    await glueClient().send(new DeleteTableCommand({ DatabaseName, Name }));
  } catch (error) {
    if (!(error instanceof EntityNotFoundException)) throw error;
  }
}

/** When to stop waiting for a query that began at this time. Both are in epoch milliseconds. */
export type Patience = (began: number) => number;

export interface WorkspaceSetting {
  readonly athena: Athena;
  readonly database: string;
  readonly journal: Journal;
  readonly patience: Patience;
}

/** Throws `StillRunning` when a query takes long. Call it again later: `work` must then take the same steps, in turn. */
export async function inWorkspace<T>(setting: WorkspaceSetting, work: (space: Workspace) => Promise<T>): Promise<T> {
  const { athena, database, journal, patience } = setting;
  for (const { Name, CreateTime } of journal.isReplaying() ? [] : await glueTables(database)) {
    if (CreateTime && Date.now() - CreateTime.getTime() > abandonedAfter) await drop(database, Name);
  }
  const removals: (() => Promise<void>)[] = [];

  async function run(sql: string): Promise<string> {
    const { value: id, madeAt } = await journal.once(() => athena.start(sql, database));
    if (journal.isReplaying() || (await athena.wait(id, patience(madeAt)))) return id;
    await journal.save(id);
    // The query needs its tables and folders, and the next call removes them.
    removals.length = 0;
    throw new StillRunning(waitingSince(madeAt));
  }
  const rows = async (sql: string) => resultRows(athena, await run(sql));

  try {
    return await work({
      async define(table) {
        const { value: name } = await journal.once(async () => {
          const Name = `${table.Name}_${randomBytes(6).toString('hex')}`;
          await glueClient().send(new CreateTableCommand({ DatabaseName: database, TableInput: { ...table, Name } }));
          return Name;
        });
        removals.push(() => drop(database, name));
        return identifier(name);
      },
      async stagingFolder(storage, folder) {
        const { value: version } = await journal.once(newId);
        const prefix = folder.replace(/version=[^/]+\/$/, `version=${version}/`);
        removals.push(async () => storage.remove((await storage.list(prefix)).map(({ key }) => key)));
        return prefix;
      },
      run,
      rows,
      count: async (sql) => Number(Object.values((await rows(sql))[0] ?? {})[0] ?? 0),
    });
  } finally {
    await Promise.all(removals.map((remove) => remove()));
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
