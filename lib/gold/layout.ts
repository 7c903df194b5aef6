import { join } from 'node:path';
import type { Session } from '../engine/duckdb.js';
import { type ParquetOptions, writeParquet } from '../engine/parquet.js';
import { type DataFile, nullPartition } from '../lake/manifest.js';
import { DataError } from '../pipeline/errors.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import type { ModelLayout, PartitionValues } from '../pipeline/schema/model.js';

/** A layout without the values that its partitions may have. */
export type Arrangement = Omit<ModelLayout, 'partitions'> & { readonly partitions: readonly string[] };

function sorted(sql: string, entries: readonly string[]): string {
  const terms = entries.map((entry) => entry.replace(/^\w+/, identifier));
  return terms.length > 0 ? `SELECT * FROM (${sql}\n) ORDER BY ${terms.join(', ')}` : sql;
}

/** SQL for the folder of a row's partition, such as `annee=2019/mois=3/`, as DuckDB's own writer names it. */
export function partitionFolder(partitions: readonly string[]): string {
  const value = (name: string): string => `url_encode(CAST(${identifier(name)} AS VARCHAR))`;
  const folders = partitions.map(
    (name) => `${literal(`${name}=`)} || coalesce(${value(name)}, ${literal(nullPartition)}) || '/'`,
  );
  return [...folders, "''"].join(' || ');
}

/** DuckDB's own partitioned writer keeps neither an order nor a number of files, so those are written a file at a time. */
async function writeSlices(
  session: Session,
  layout: Arrangement,
  sql: string,
  folder: string,
  options: ParquetOptions,
): Promise<number> {
  const { partitions } = layout;
  await session.run(`CREATE OR REPLACE TEMP TABLE laid_out AS ${sorted(sql, [...partitions, ...layout.sort])}`);
  const slices = await session.rows(
    `SELECT ${partitionFolder(partitions)} AS _path, min(rowid) AS _first, count(*) AS _size FROM laid_out GROUP BY _path`,
  );
  const columns = partitions.length > 0 ? `* EXCLUDE (${identifiers(partitions)})` : '*';
  let rows = 0;
  for (const { _path, _first, _size } of slices) {
    const count = Math.min(layout.files ?? 1, Number(_size));
    const edge = (index: number): number => Number(_first) + Math.floor((Number(_size) * index) / count);
    for (let index = 0; index < count; index += 1) {
      const slice = `SELECT ${columns} FROM laid_out WHERE rowid >= ${edge(index)} AND rowid < ${edge(index + 1)}`;
      rows += await writeParquet(session, slice, join(folder, String(_path), `data_${index}.parquet`), options);
    }
  }
  return rows;
}

/** Writes a query's rows into a local folder, as the layout says. Returns how many there were. */
export function writeLayout(session: Session, layout: Arrangement, sql: string, folder: string): Promise<number> {
  const { partitions } = layout;
  const options = { rowGroupSize: layout.row_group_size, dictionarySize: layout.dictionary_size };
  // A sort on partition columns alone orders no file, but rows that come grouped by partition are written sooner.
  const ordersFiles = layout.sort.some((entry) => !partitions.includes(entry.replace(/ desc$/, '')));
  if (layout.files || (partitions.length > 0 && ordersFiles)) return writeSlices(session, layout, sql, folder, options);
  const path = partitions.length > 0 ? folder : join(folder, 'data_0.parquet');
  return writeParquet(session, sorted(sql, layout.sort), path, { ...options, partitions });
}

function isProjected(values: PartitionValues, value: string): boolean {
  if ('values' in values) return values.values.includes(value);
  return String(Number(value)) === value && Number(value) >= values.from && Number(value) <= values.to;
}

/** Athena would skip, without a word, a folder that the table's projection does not generate. */
export function checkPartitions(table: string, layout: ModelLayout, files: readonly DataFile[]): void {
  for (const [name, values] of Object.entries(layout.partitions)) {
    const stray = files.map((file) => file.partition[name] ?? '').find((value) => !isProjected(values, value));
    if (stray === undefined) continue;
    const allowed = 'values' in values ? values.values.join(', ') : `${values.from} to ${values.to}`;
    const found = stray === nullPartition ? 'NULL' : /^-?\d{1,4}$/.test(stray) ? stray : 'another value';
    throw new DataError(
      `${table} has rows whose partition ${name} is ${found}, and its layout allows ${allowed}: Athena would not see them. ` +
        'Widen the layout, or give such rows a stand-in value in the model.',
    );
  }
}
