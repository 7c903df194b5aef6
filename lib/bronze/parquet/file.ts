// Readers have split their rows already. Writing the fields straight to Parquet spares DuckDB parsing them a second time.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { type TextShape, textShapes } from '../../pipeline/source.js';
import { textChunk } from './column.js';
import { acquireKernel, releaseKernel, type TableKernel } from './kernel.js';
import { bytesOf, type ColumnChunk, dictionaryChunk, plainChunk, repeated, sizeOf, withLength } from './pages.js';

type Metadata = Parameters<typeof writeMetadata>[1];
type RowGroup = Metadata['row_groups'][number];

/** A column of texts; of the number given with each row; or of one value. */
export type Field =
  | { readonly name: string; readonly holds: 'text' | 'line' }
  | { readonly name: string; readonly holds: 'constant'; readonly value: string | Date };

/** By column. */
export type Shapes = Readonly<Record<string, TextShape | undefined>>;

const magic = Buffer.from('PAR1');
/** A row group is held whole in memory, here and by its readers. The kernel numbers its rows in 16 bits. */
const group = { rows: 61_440, values: 2 ** 21, bytes: 2 ** 25 } as const;

/** The most that the kernel takes of a file at a time. */
export const windowBytes = 2 ** 22;

/** A column whose values did not repeat is not tried for a dictionary in every row group. */
const groupsBetweenTries = 8;
const flushBytes = 2 ** 25;
/** Below this size, copying pieces together costs less than a system call for each. */
const gatheredBytes = 2 ** 14;

/** Resolves to the error, if there is one: the system may report a failed write only once. */
const flush = (path: string): Promise<unknown> =>
  open(path, 'r+')
    .then((handle) => handle.datasync().finally(() => handle.close()))
    .catch((error: unknown) => error);

function schemaOf(field: Field): Metadata['schema'][number] & { type: 'INT64' | 'BYTE_ARRAY' } {
  const common = { name: field.name, repetition_type: field.holds === 'text' ? 'OPTIONAL' : 'REQUIRED' } as const;
  if (field.holds === 'line') return { ...common, type: 'INT64' };
  return field.holds === 'constant' && field.value instanceof Date
    ? { ...common, type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' } }
    : { ...common, type: 'BYTE_ARRAY', converted_type: 'UTF8' };
}

function constantChunk(rows: number, value: string | Date): ColumnChunk {
  const bytes =
    value instanceof Date
      ? bytesOf((writer) => writer.appendInt64(BigInt(value.getTime()) * 1000n))
      : Buffer.concat(withLength([Buffer.from(value)]));
  return dictionaryChunk(rows, { count: 1, bytes }, [Uint8Array.of(1), repeated(rows, 0)]);
}

/** Rows come by `addRow`, or straight through the kernel and then `writeIfFull`. */
export class ParquetFile {
  readonly textColumns: number;
  /** The rows written so far. */
  count = 0;
  /** Of each text column so far, as a place in `textShapes`. */
  private readonly widest = new Map<string, number>();
  /** The columns whose last row group had no dictionary. */
  private readonly plain = new Set<Field>();
  private readonly groups: RowGroup[] = [];
  /** A folder lake flushes a file when it takes it in. Starting early hides that wait. */
  private readonly flushes: Promise<unknown>[] = [];
  private instance: TableKernel | undefined = acquireKernel();
  private file: number | undefined;
  private size = 0;

  /** `onText` sees the bytes of the text columns. They depend on the values alone. */
  constructor(
    readonly path: string,
    private readonly fields: readonly Field[],
    private readonly onText?: (bytes: Uint8Array) => void,
  ) {
    this.textColumns = fields.filter(({ holds }) => holds === 'text').length;
    const rows = Math.min(group.rows, Math.ceil(group.values / fields.length));
    this.kernel.calls.setUp(this.textColumns, rows, group.bytes, windowBytes);
  }

  get kernel(): TableKernel {
    if (!this.instance) throw new Error(`${this.path} is closed.`);
    return this.instance;
  }

  /** One value for each text column. */
  addRow(texts: readonly (string | null)[], line: number): void {
    const { calls, bytes } = this.kernel;
    const start = calls.reserve(3 * texts.reduce((sum, text) => sum + (text?.length ?? 0), 0));
    let at = start;
    for (const [column, text] of texts.entries()) {
      const length = text === null ? -1 : bytes().write(text, at);
      calls.setCell(column, at, length);
      at += Math.max(length, 0);
    }
    calls.endRow(at - start, line);
    this.writeIfFull();
  }

  /** Writes the row group if it is full, and tells whether it was. */
  writeIfFull(): boolean {
    if (!this.kernel.calls.isFull()) return false;
    this.writeGroup();
    return true;
  }

  /** Completes the file. */
  async finish(): Promise<void> {
    if (this.kernel.calls.rowCount() > 0) this.writeGroup();
    const schema = [{ name: 'schema', num_children: this.fields.length }, ...this.fields.map(schemaOf)];
    const metadata = { version: 1, schema, num_rows: BigInt(this.count), row_groups: this.groups, metadata_length: 0 };
    this.write([bytesOf((writer) => writeMetadata(writer, metadata)), magic]);
    for (const fault of await Promise.all(this.flushes)) if (fault) throw fault;
  }

  /** Of the finished file. */
  shapes(): Shapes {
    return Object.fromEntries([...this.widest].map(([name, place]) => [name, textShapes[place]]));
  }

  /** To be called whether the file was finished or not. */
  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    if (this.instance) releaseKernel(this.instance);
    this.file = undefined;
    this.instance = undefined;
  }

  private writeGroup(): void {
    const { calls, bytes } = this.kernel;
    const rows = calls.rowCount();
    let column = 0;
    const chunkOf = (field: Field): ColumnChunk => {
      if (field.holds === 'constant') return constantChunk(rows, field.value);
      if (field.holds === 'line')
        return plainChunk(rows, [bytes().subarray(calls.linesAt(), calls.linesAt() + 8 * rows)]);
      calls.setShape(this.widest.get(field.name) ?? 0);
      const mayRepeat = !this.plain.has(field) || this.groups.length % groupsBetweenTries === 0;
      const chunk = textChunk(this.kernel, column++, mayRepeat);
      if (chunk.dictionary.length > 0) this.plain.delete(field);
      else this.plain.add(field);
      this.widest.set(field.name, calls.shapeNow());
      for (const piece of [...chunk.dictionary, ...chunk.data]) this.onText?.(piece);
      return chunk;
    };
    const columns = this.fields.map((field) => this.writeChunk(field, chunkOf(field), rows));
    const total = columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_compressed_size ?? 0n), 0n);
    this.groups.push({ columns, total_byte_size: total, num_rows: BigInt(rows) });
    this.count += rows;
    calls.clear();
  }

  private writeChunk(field: Field, { dictionary, data }: ColumnChunk, rows: number): RowGroup['columns'][number] {
    const start = this.write([...dictionary, ...data]);
    const size = BigInt(this.size - start);
    return {
      file_offset: 0n,
      meta_data: {
        type: schemaOf(field).type,
        encodings: dictionary.length > 0 ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
        path_in_schema: [field.name],
        codec: 'UNCOMPRESSED',
        num_values: BigInt(rows),
        total_uncompressed_size: size,
        total_compressed_size: size,
        data_page_offset: BigInt(start + sizeOf(dictionary)),
        ...(dictionary.length > 0 && { dictionary_page_offset: BigInt(start) }),
      },
    };
  }

  /** Returns where the pieces start. */
  private write(pieces: readonly Uint8Array[]): number {
    if (this.file === undefined) {
      this.file = openSync(this.path, 'wx');
      this.write([magic]);
    }
    const start = this.size;
    for (const piece of sizeOf(pieces) < gatheredBytes ? [Buffer.concat(pieces)] : pieces)
      writeFileSync(this.file, piece);
    this.size += sizeOf(pieces);
    if (Math.floor(this.size / flushBytes) > Math.floor(start / flushBytes)) this.flushes.push(flush(this.path));
    return start;
  }
}
