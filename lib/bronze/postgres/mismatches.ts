// Compares the definition with the database.
import type pg from 'pg';
import { DataError } from '../../pipeline/errors.js';
import type { PostgresColumn, PostgresSource } from '../../pipeline/source.js';
import {
  columnsOf,
  type DatabaseColumn,
  displayName,
  findRelation,
  kindOf,
  qualifiedName,
  type Relation,
  relationsQuery,
} from './catalog.js';

/** A source's table, known to have what the definition lists. */
export interface SourceTable extends Relation {
  readonly columns: readonly DatabaseColumn[];
}

async function missingTable(client: pg.Client, source: PostgresSource): Promise<string> {
  const { rows } = await client.query<Relation>(
    `${relationsQuery} AND lower($1) IN (lower(relname), lower(nspname || '.' || relname)) ORDER BY 2, 3 LIMIT 3`,
    [source.table],
  );
  const similar = rows.map(({ schema, name }) => `{ schema: ${schema}, table: ${name} }`).join(' or ');
  const where = source.schema ? '' : " on the role's search path";
  const remedy = similar ? `Did you mean ${similar}?` : 'Correct or remove it.';
  return `The database ${client.database} has no table ${displayName(source)}${where}, which the source ${source.name} reads in pipeline.yml. ${remedy}`;
}

function accessProblem(table: SourceTable): string | undefined {
  if (!table.mayUseSchema) return `is in a schema that the role may not use: grant it USAGE on ${table.schema}`;
  if (table.columns.length > 0 && !table.columns.some(({ readable }) => readable))
    return `may not be read by the role: grant it SELECT on ${qualifiedName(table)}, or on the listed columns`;
  if (table.hasRowPolicy)
    return 'has row-level security, which could hide rows in silence: give the role BYPASSRLS, or read a view of the rows that you want';
  return table.isPopulated ? undefined : 'is not populated: run REFRESH MATERIALIZED VIEW on it';
}

function columnProblem(listed: PostgresColumn, found: readonly DatabaseColumn[]): string | undefined {
  const { names, optional, expects, isUsed } = listed;
  const [column] = names.flatMap((name) => found.filter((each) => each.name === name));
  if (!column) {
    const has = found.map(({ name }) => name).join(', ');
    return optional
      ? undefined
      : `has no column ${names.join(' or ')} (it has ${has}): correct or remove that column's entry`;
  }
  if (!column.readable)
    return isUsed
      ? `has ${column.name}, which the role may not read: grant it SELECT on that column, or remove its entry`
      : undefined;
  const kind = kindOf(column);
  if (!expects || kind === expects || (kind === 'integer' && expects === 'number')) return undefined;
  return `has ${column.name} as ${column.type}, not ${expects}: change that column's type, or add source_type: ${kind},`;
}

async function compare(
  client: pg.Client,
  source: PostgresSource,
): Promise<{ table?: SourceTable; problems: string[] }> {
  const relation = await findRelation(client, source);
  if (!relation) return { problems: [await missingTable(client, source)] };
  const table = { ...relation, columns: await columnsOf(client, relation) };
  const access = accessProblem(table);
  // Where the whole table is closed, that is said once rather than for each column.
  const columns = access ? table.columns.map((column) => ({ ...column, readable: true })) : table.columns;
  const problems = source.columns.flatMap((listed) => columnProblem(listed, columns) ?? []);
  const texts = [...(access ? [access] : []), ...problems.map((text) => `${text} in ${source.definedIn}`)];
  return { table, problems: texts.map((text) => `The table ${displayName(source)} ${text}.`) };
}

/** The sources' tables, in order. Throws every mismatch of every source at once. */
export async function checkedTables(client: pg.Client, sources: readonly PostgresSource[]): Promise<SourceTable[]> {
  const results = [];
  for (const source of sources) results.push(await compare(client, source));
  const problems = results.flatMap((result) => result.problems);
  if (problems.length > 0) throw new DataError(problems.join('\n'));
  return results.flatMap(({ table }) => table ?? []);
}
