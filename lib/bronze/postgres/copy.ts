import pg from 'pg';
import { identifier } from '../../pipeline/quote.js';
import type { PostgresSource } from '../../pipeline/source.js';
import type { ParquetFile } from '../parquet/file.js';
import { type DatabaseColumn, kindOf } from './catalog.js';

/** The protocol gives one message a row. */
function addRow(file: ParquetFile, row: Buffer): void {
  const { calls, bytes } = file.kernel;
  const start = calls.reserve(row.length);
  bytes().set(row, start);
  if (!calls.takeCopyRow(row.length, file.textColumns))
    throw new Error('PostgreSQL sent a row of another width than its table.');
  file.writeIfFull();
}

function copyRows(client: pg.Client, query: string, onRow: (row: Buffer) => void): Promise<number> {
  return new Promise((resolve, reject) => {
    let failed = false;
    const copy = new pg.Query(`COPY (${query}) TO STDOUT`, (error, result) =>
      error ? reject(error) : resolve(result.rowCount ?? 0),
    );
    // The driver calls this from its socket's handler, where nothing would catch an error.
    const handleCopyData = ({ chunk }: { chunk: Buffer }): void => {
      try {
        if (!failed) onRow(chunk);
      } catch (error) {
        failed = true;
        reject(error);
      }
    };
    client.query(Object.assign(copy, { handleCopyData }));
  });
}

/** Changing DateStyle would change what a view computes. JSON writes dates as ISO under any style. */
function inIsoStyle(column: DatabaseColumn): string {
  const name = identifier(column.name);
  return ['date', 'timestamp'].includes(kindOf(column)) ? `replace(to_json(${name}) #>> '{}', 'T', ' ')` : name;
}

/** Writes these columns of `rows`, which is SQL to follow FROM, and returns how many rows PostgreSQL says that it sent. */
export async function copyInto(
  client: pg.Client,
  file: ParquetFile,
  { source, columns, rows }: { source: PostgresSource; columns: readonly DatabaseColumn[]; rows: string },
): Promise<number> {
  const settings = await client.query<{ isIso: boolean; isRaw: boolean }>(
    `SELECT current_setting('DateStyle') LIKE 'ISO%' AS "isIso", getdatabaseencoding() = 'SQL_ASCII' AS "isRaw"`,
  );
  const { isIso, isRaw } = settings.rows[0] ?? {};
  if (columns.some(({ base }) => /^_?interval$/.test(base))) await client.query("SET LOCAL IntervalStyle = 'iso_8601'");
  const values = columns.map((column) => (isIso ? identifier(column.name) : inIsoStyle(column)));
  const names = columns.map(({ name }) => name);
  const decode = isRaw ? (await import('./encoding.js')).rowDecoder(source, names) : undefined;
  return copyRows(client, `SELECT ${values.join(', ')} FROM ${rows}`, (row) => addRow(file, decode?.(row) ?? row));
}
