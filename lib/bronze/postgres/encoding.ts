// An SQL_ASCII database stores whatever bytes its clients sent, so one table may mix UTF-8 with an older encoding.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { DataError, UsageError } from '../../pipeline/errors.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { displayName } from './catalog.js';

/** Gives a function that makes a row of COPY into UTF-8, value by value. `names` are the row's columns. */
export function rowDecoder(source: PostgresSource, names: readonly string[]): (row: Buffer) => Buffer {
  const { encoding } = source;
  if (encoding !== undefined && !iconv.encodingExists(encoding))
    throw new UsageError(`The source ${source.name} has the unknown encoding ${encoding}, in pipeline.yml.`);
  const used = new Set(source.columns.filter(({ isUsed }) => isUsed).flatMap((column) => column.names));
  const decode = (value: Buffer, name: string): string => {
    if (isUtf8(value)) return value.toString();
    if (encoding !== undefined && !/^utf-?8$/i.test(encoding)) return iconv.decode(value, encoding);
    // A column that silver never reads need not stop the run. Latin-1 keeps every byte.
    if (!used.has(name)) return value.toString('latin1');
    throw new DataError(
      `The table ${displayName(source)} has text that is not UTF-8 in ${name}, and the database's encoding, SQL_ASCII, does not say what it is. Give the source its encoding in pipeline.yml, such as \`encoding: windows-1252\`.`,
    );
  };
  return (row) => {
    if (isUtf8(row)) return row;
    const values = row.toString('latin1').split('\t');
    return Buffer.from(
      values.map((bytes, index) => decode(Buffer.from(bytes, 'latin1'), names[index] ?? '')).join('\t'),
    );
  };
}
