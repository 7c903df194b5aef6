// Temporary copies of a table, in another layout or format, to compare with the one in the lake.

import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Session } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { attachPaths } from '../engine/views.js';
import { writeLayout } from '../gold/layout.js';
import type { StoredTable } from '../lake/manifest.js';
import { folderStorage } from '../lake/storage/folder.js';
import { sqlType } from '../pipeline/column-type.js';
import { identifier, identifiers, literal, pathLiteral } from '../pipeline/quote.js';
import type { ModelLayout } from '../pipeline/schema/model.js';
import type { TrialLayout } from '../pipeline/schema/pipeline.js';
import type { FormatFigures } from './result.js';
import { time } from './timing.js';

export function hasLayout({ partitions, sort, files, row_group_size }: ModelLayout): boolean {
  return Object.keys(partitions).length > 0 || sort.length > 0 || files !== undefined || row_group_size !== undefined;
}

const rowHash = ({ columns }: StoredTable): string => `hash(${identifiers(columns.map(({ name }) => name))})`;

/** Points the table's name at one file of its rows, shuffled, since a straight copy would keep the layout's order. */
export async function attachPlainCopy(session: Session, table: StoredTable): Promise<StoredTable> {
  const [name, path] = [identifier(table.name), join(session.scratch, 'plain', `${table.name}.parquet`)];
  await writeParquet(session, `SELECT * FROM ${name} ORDER BY ${rowHash(table)}`, path);
  const copy = { ...table, partitions: [], files: [{ key: path, bytes: (await stat(path)).size, partition: {} }] };
  await attachPaths(session, copy, [path]);
  return copy;
}

/** Points the table's name at a copy of it in this layout. */
export async function attachTrialCopy(session: Session, table: StoredTable, layout: TrialLayout): Promise<StoredTable> {
  const folder = folderStorage(join(session.scratch, 'trial', table.name));
  await writeLayout(session, layout, `FROM ${identifier(table.name)}`, folder.locate(''));
  const files = (await folder.list('')).map(({ key, bytes }) => ({ key: folder.locate(key), bytes, partition: {} }));
  const copy = { ...table, partitions: layout.partitions, files };
  await attachPaths(
    session,
    copy,
    files.map(({ key }) => key),
  );
  return copy;
}

export async function compareWithCsv(session: Session, table: StoredTable, repeats: number): Promise<FormatFigures> {
  const [name, path] = [identifier(table.name), join(session.scratch, 'table.csv')];
  const rows = await session.run(`COPY (FROM ${name}) TO ${literal(path)} (FORMAT csv, HEADER)`);
  const types = table.columns.map((column) => `${literal(column.name)}: ${literal(sqlType(column.type))}`);
  const csv = `read_csv(${pathLiteral(path)}, auto_detect = false, header = true, hive_partitioning = false, columns = {${types.join(', ')}})`;
  const read = async (relation: string) => {
    const once = () => session.run(`SELECT max(${rowHash(table)}) FROM ${relation}`);
    await once();
    return time(repeats, once);
  };
  const figures = {
    table: table.name,
    rows,
    parquet: { bytes: table.files.reduce((sum, { bytes }) => sum + bytes, 0), milliseconds: await read(name) },
    csv: { bytes: (await stat(path)).size, milliseconds: await read(csv) },
  };
  await rm(path);
  return figures;
}
