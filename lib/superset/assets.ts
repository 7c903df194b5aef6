// The files of a bundle that describe data: the database and the datasets.
import { createHash } from 'node:crypto';
import { sqlType } from '../pipeline/column-type.js';
import type { DescribedTable } from '../run/views-file.js';

/**
 * An import skips any database, dataset or chart whose UUID it knows. So each UUID is a hash of what it stands for:
 * what has changed is imported, and what has not is left alone.
 */
export function uuidOf(...content: unknown[]): string {
  const hash = createHash('sha256').update(JSON.stringify(content)).digest('hex');
  return hash.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

export const version = '1.0.0';

const asset = <T extends object>(content: T) => ({ ...content, uuid: uuidOf(content), version });

/** Where Superset sends its queries. */
export type Connection =
  | { readonly engine: 'duckdb'; readonly file: string }
  | { readonly engine: 'athena'; readonly region: string; readonly workgroup: string; readonly database: string };

function address(connection: Connection) {
  if (connection.engine === 'athena') {
    const { region, workgroup, database } = connection;
    const query = new URLSearchParams({ work_group: workgroup });
    return { sqlalchemy_uri: `awsathena+rest://athena.${region}.amazonaws.com:443/${database}?${query}`, extra: {} };
  }
  // As on Athena. In lower case, the zone is set after connecting, which is when DuckDB accepts it.
  const config = { integer_division: true, timezone: 'UTC', autoinstall_known_extensions: false };
  const extra = { engine_params: { connect_args: { read_only: true, config } } };
  return { sqlalchemy_uri: `duckdb:///${connection.file}`, extra };
}

export function databaseOf(pipeline: string, connection: Connection) {
  const name = connection.engine === 'athena' ? connection.database : pipeline;
  // DuckDB's SQL can open any file that Superset's process can, silver included.
  const rights = { expose_in_sqllab: connection.engine === 'athena', allow_dml: false, allow_csv_upload: false };
  const content = asset({ database_name: `${name} (lakehouse)`, ...address(connection), ...rights });
  return { content, schema: connection.engine === 'athena' ? name : 'main' };
}
export type Database = ReturnType<typeof databaseOf>;

export interface DatasetColumn {
  readonly name: string;
  readonly type: string;
  readonly title?: string;
  readonly description?: string;
}

export interface Metric {
  readonly metric_name: string;
  readonly verbose_name: string;
  readonly expression: string;
  readonly d3format?: string;
}

export interface DatasetDefinition {
  readonly name: string;
  readonly description: string;
  /** Absent for a table. */
  readonly sql?: string;
  readonly columns: readonly DatasetColumn[];
  readonly metrics: readonly Metric[];
}

export function datasetOf(database: Database, { name, description, sql, columns, metrics }: DatasetDefinition) {
  const isTemporal = ({ type }: DatasetColumn): boolean => type === 'date' || type === 'timestamp';
  return asset({
    table_name: name,
    schema: database.schema,
    description,
    sql: sql ?? null,
    main_dttm_col: columns.find(isTemporal)?.name ?? null,
    // Superset's cache would go on showing an erased person, or the release before.
    cache_timeout: -1,
    columns: columns.map((column) => ({
      column_name: column.name,
      verbose_name: column.title ?? null,
      description: column.description ?? null,
      type: sqlType(column.type),
      is_dttm: isTemporal(column),
      groupby: true,
      filterable: true,
    })),
    metrics,
    database_uuid: database.content.uuid,
  });
}
export type Dataset = ReturnType<typeof datasetOf>;

export const tableDataset = (database: Database, { name, description, columns }: DescribedTable): Dataset =>
  datasetOf(database, {
    name,
    description,
    columns,
    metrics: [{ metric_name: 'count', verbose_name: 'COUNT(*)', expression: 'COUNT(*)' }],
  });
