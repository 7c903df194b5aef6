// The actions of the Delta protocol that describe a version of a table. They hold no statistic, so no value of a row.
import { createHash } from 'node:crypto';
import { storedType } from '../../pipeline/column-type.js';
import { type Manifest, nullPartition } from '../manifest.js';

/** What one Delta version shows. */
export interface TableState extends Pick<Manifest, 'name' | 'description' | 'columns' | 'partitions' | 'files'> {
  /** The release that first had it, and when. */
  readonly release: string;
  readonly createdAt: string;
}

/** What a log carries from one commit to the next. */
export interface LogState {
  readonly tableId: string;
  /** A reader feature is never withdrawn. */
  readonly hasTimestamps: boolean;
  readonly paths: ReadonlySet<string>;
}

/** No other engine knows this writer feature, so each refuses to write to the table or to vacuum it. */
const onlyWriter = 'lakehouseManaged';

/** DuckDB's Parquet timestamps are not adjusted to UTC, which is what `timestamp_ntz` means. */
const deltaTypes: Record<string, string> = { text: 'string', bigint: 'long', timestamp: 'timestamp_ntz' };

export function tableStateHash({ description, columns, partitions, files }: TableState): string {
  const shown = [
    description,
    columns.map((column) => [column.name, column.type, column.description]),
    partitions,
    files.map(({ key, bytes }) => [key, bytes]),
  ];
  return createHash('sha256').update(JSON.stringify(shown)).digest('hex').slice(0, 32);
}

function protocol(hasTimestamps: boolean): object {
  const features = hasTimestamps ? ['timestampNtz'] : [];
  const reading = hasTimestamps ? { minReaderVersion: 3, readerFeatures: features } : { minReaderVersion: 1 };
  return { ...reading, minWriterVersion: 7, writerFeatures: [...features, onlyWriter] };
}

function metaData({ name, description, columns, partitions }: TableState, id: string): object {
  const fields = columns.map((column) => ({
    name: column.name,
    type: deltaTypes[storedType(column.type)] ?? storedType(column.type),
    nullable: true,
    metadata: column.description ? { comment: column.description } : {},
  }));
  return {
    id,
    name,
    description,
    format: { provider: 'parquet', options: {} },
    schemaString: JSON.stringify({ type: 'struct', fields }),
    partitionColumns: partitions,
    configuration: {},
  };
}

/** A commit names the whole state, not only what changed, so that it can be made a checkpoint as it is. */
export function commitOf(state: TableState, root: string, before: LogState): { text: string; after: LogState } {
  const timestamp = Date.parse(state.createdAt);
  const adds = state.files.map(({ key, bytes, partition }) => {
    const path = encodeURI(key.slice(root.length));
    return {
      path,
      partitionValues: Object.fromEntries(
        Object.entries(partition).map(([name, value]) => [name, value === nullPartition ? null : value]),
      ),
      size: bytes,
      modificationTime: timestamp,
      dataChange: !before.paths.has(path),
    };
  });
  const after: LogState = {
    tableId: before.tableId,
    hasTimestamps: before.hasTimestamps || state.columns.some(({ type }) => type === 'timestamp'),
    paths: new Set(adds.map(({ path }) => path)),
  };
  const commitInfo = {
    timestamp,
    operation: 'WRITE',
    operationParameters: { mode: 'Overwrite' },
    engineInfo: 'chu-lakehouse',
    userMetadata: state.release,
    lakehouseState: tableStateHash(state),
  };
  const actions = [
    { commitInfo },
    { protocol: protocol(after.hasTimestamps) },
    { metaData: metaData(state, after.tableId) },
    ...[...before.paths]
      .filter((path) => !after.paths.has(path))
      .map((path) => ({ remove: { path, deletionTimestamp: timestamp, dataChange: true } })),
    ...adds.map((add) => ({ add })),
  ];
  return { text: actions.map((action) => `${JSON.stringify(action)}\n`).join(''), after };
}
