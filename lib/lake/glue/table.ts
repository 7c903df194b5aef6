// How the lake's folders are described to Glue. CloudFormation and the Lambdas both use these definitions.
import { storedType } from '../../pipeline/column-type.js';
import type { Column } from '../../pipeline/pipeline.js';
import type { PartitionValues } from '../../pipeline/schema/model.js';
import type { Lake } from '../lake.js';
import { type Manifest, versionFolder } from '../manifest.js';

interface GlueColumn {
  Name: string;
  Type: string;
  Comment?: string;
}

/** The fields that Glue's API and CloudFormation spell alike. */
export interface GlueTable {
  Name: string;
  Description?: string;
  TableType: 'EXTERNAL_TABLE';
  Parameters: Record<string, string>;
  PartitionKeys: GlueColumn[];
  StorageDescriptor: {
    Location: string;
    Columns: GlueColumn[];
    InputFormat: string;
    OutputFormat: string;
    SerdeInfo: { SerializationLibrary: string };
  };
}

export interface TableShape {
  readonly name: string;
  readonly description: string;
  /** Partition columns included. */
  readonly columns: readonly Column[];
  /** In the order of their folders. `injected` takes its value from each query's WHERE clause. */
  readonly partitions: Readonly<Record<string, PartitionValues | 'injected'>>;
}

/** The database that analysts query. The other two are named after it. */
export const currentDatabase = ({ databasePrefix = '' }: Pick<Lake, 'databasePrefix'>, pipeline: string) =>
  databasePrefix + pipeline;
export const historyDatabase = (current: string) => `${current}_history`;
export const workDatabase = (current: string) => `${current}_work`;

/** Glue refuses a line break in a comment. */
const oneLine = (text: string, length: number) => text.replace(/\s+/g, ' ').slice(0, length).trim();

export function glueColumn({ name, type, description }: Column): GlueColumn {
  const stored = storedType(type);
  const Type = { text: 'string', integer: 'int' }[stored] ?? stored;
  return { Name: name, Type, ...(description && { Comment: oneLine(description, 255) }) };
}

/** The table properties that project one partition column. */
export function projectionOf(name: string, values: PartitionValues | 'injected'): [string, string][] {
  const settings =
    values === 'injected'
      ? { type: 'injected' }
      : 'values' in values
        ? { type: 'enum', values: values.values.join(',') }
        : { type: 'integer', range: `${values.from},${values.to}` };
  return Object.entries(settings).map(([setting, value]) => [`projection.${name}.${setting}`, value]);
}

function projection({ partitions }: TableShape, folder: string): Record<string, string> {
  const names = Object.keys(partitions);
  if (names.length === 0) return {};
  const properties = Object.entries(partitions).flatMap(([name, values]) => projectionOf(name, values));
  return {
    'projection.enabled': 'true',
    ...Object.fromEntries(properties),
    'storage.location.template': folder + names.map((name) => `${name}=\${${name}}/`).join(''),
  };
}

/** The Parquet files under `folder`, an `s3://` address that ends with a slash. INSERT needs `projected: false`. */
export function parquetTable(shape: TableShape, folder: string, { projected = true } = {}): GlueTable {
  const columns = shape.columns.map(glueColumn);
  return {
    Name: shape.name,
    ...(shape.description && { Description: oneLine(shape.description, 2048) }),
    TableType: 'EXTERNAL_TABLE',
    Parameters: {
      EXTERNAL: 'TRUE',
      classification: 'parquet',
      'parquet.compression': 'SNAPPY',
      ...(projected && projection(shape, folder)),
    },
    PartitionKeys: Object.keys(shape.partitions).flatMap((name) => columns.filter(({ Name }) => Name === name)),
    StorageDescriptor: {
      Location: folder,
      Columns: columns.filter(({ Name }) => !Object.hasOwn(shape.partitions, Name)),
      InputFormat: 'org.apache.hadoop.hive.ql.io.parquet.MapredParquetInputFormat',
      OutputFormat: 'org.apache.hadoop.hive.ql.io.parquet.MapredParquetOutputFormat',
      SerdeInfo: { SerializationLibrary: 'org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe' },
    },
  };
}

/** The partition that picks a version. A table that has its own `version` column gets `version_id`. */
export function versionColumn(columns: readonly Column[]): string {
  let name = 'version';
  while (columns.some((column) => column.name === name)) name += '_id';
  return name;
}

/** The versions of a table, by default any that a query names. `folder` holds the `version=` folders. */
export function historyTable(
  shape: TableShape,
  folder: string,
  versions: PartitionValues | 'injected' = 'injected',
): GlueTable {
  const name = versionColumn(shape.columns);
  const description = 'The version to read, from the table releases. Every query must give it, with = or IN.';
  const columns = [{ name, type: 'text', description }, ...shape.columns];
  const table = parquetTable({ ...shape, columns, partitions: { [name]: versions, ...shape.partitions } }, folder);
  const template = table.Parameters['storage.location.template']?.replace(`${name}=\${`, 'version=${') ?? '';
  return { ...table, Parameters: { ...table.Parameters, 'storage.location.template': template } };
}

/** Athena slows down when most projected folders are empty, so a version projects only what its files span. */
export function spanOf(columns: readonly Column[], name: string, found: readonly string[]): PartitionValues {
  const values = [...new Set(found)].sort();
  if (columns.find((column) => column.name === name)?.type === 'text') {
    return { values: values.length > 0 ? values : ['none'] };
  }
  const numbers = values.map(Number).sort((a, b) => a - b);
  return { from: numbers[0] ?? 0, to: numbers.at(-1) ?? 0 };
}

/** One version of a silver or gold table, with the columns that it was built with. */
export function versionTable(lake: Lake, pipeline: string, manifest: Manifest): GlueTable {
  const found = (name: string) => manifest.files.flatMap(({ partition }) => partition[name] ?? []);
  const partitions = Object.fromEntries(
    manifest.partitions.map((name) => [name, spanOf(manifest.columns, name, found(name))]),
  );
  // A silver table is its parts, and each part has a version folder of its own.
  const versions = [...new Set(manifest.files.flatMap(({ key }) => /\/version=([^/]+)\//.exec(key)?.[1] ?? []))];
  if (versions.some((version) => version !== manifest.version)) {
    const root = lake[manifest.layer].locate(`${pipeline}/${manifest.name}/`);
    return historyTable({ ...manifest, partitions }, root, { values: versions });
  }
  const folder = lake[manifest.layer].locate(versionFolder(pipeline, manifest.name, manifest.version));
  return parquetTable({ ...manifest, partitions }, folder);
}
