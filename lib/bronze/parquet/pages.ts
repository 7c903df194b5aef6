// Parquet's pages (parquet-format, Encodings.md), uncompressed: a column of a row group is one page, after its dictionary.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';

/** A column of one row group, as pieces to write in turn. */
export interface ColumnChunk {
  readonly dictionary: readonly Uint8Array[];
  readonly data: readonly Uint8Array[];
}

export const sizeOf = (pieces: readonly Uint8Array[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

/** One for all calls: a new ArrayBuffer for each page header would be a third of the cost of a small file. */
const writer = new ByteWriter();

export function bytesOf(write: (writer: ByteWriter) => void): Uint8Array {
  writer.index = 0;
  writer.offset = 0;
  write(writer);
  return Buffer.from(writer.getBytes());
}

function page(body: readonly Uint8Array[], header: object & Pick<PageHeader, 'type'>): Uint8Array[] {
  const sizes = { uncompressed_page_size: sizeOf(body), compressed_page_size: sizeOf(body) };
  return [bytesOf((writer) => writePageHeader(writer, { ...header, ...sizes })), ...body];
}
type PageHeader = Parameters<typeof writePageHeader>[1];

function dataPage(rows: number, encoding: 'PLAIN' | 'RLE_DICTIONARY', body: readonly Uint8Array[]): Uint8Array[] {
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' };
  const header = { type: 'DATA_PAGE' as const, data_page_header: { num_values: rows, encoding, ...levels } };
  return page(body, header);
}

export function plainChunk(rows: number, body: readonly Uint8Array[]): ColumnChunk {
  return { dictionary: [], data: dataPage(rows, 'PLAIN', body) };
}

export function dictionaryChunk(
  rows: number,
  entries: { readonly count: number; readonly bytes: Uint8Array },
  body: readonly Uint8Array[],
): ColumnChunk {
  const header = {
    type: 'DICTIONARY_PAGE' as const,
    dictionary_page_header: { num_values: entries.count, encoding: 'PLAIN' },
  };
  return { dictionary: page([entries.bytes], header), data: dataPage(rows, 'RLE_DICTIONARY', body) };
}

/** A run of one number of at most eight bits. */
export const repeated = (count: number, value: number): Uint8Array =>
  bytesOf((writer) => {
    writer.appendVarInt(count * 2);
    writer.appendUint8(value);
  });

/** A run of numbers that are packed already, and padded to a multiple of eight. */
export function packed(count: number, bits: number, numbers: Uint8Array): Uint8Array[] {
  const groups = Math.ceil(count / 8);
  return [bytesOf((writer) => writer.appendVarInt(groups * 2 + 1)), numbers.subarray(0, groups * bits)];
}

export const withLength = (pieces: readonly Uint8Array[]): Uint8Array[] => [
  bytesOf((writer) => writer.appendUint32(sizeOf(pieces))),
  ...pieces,
];
