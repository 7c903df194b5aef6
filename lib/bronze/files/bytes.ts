import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, DataError } from '../../pipeline/errors.js';
import { checkUnpackedSize, limits } from './limits.js';

/** Small enough to stay in the processor's cache from one step to the next. */
const chunkBytes = 2 ** 18;

const refused: readonly (readonly [RegExp, string])[] = [
  [/^d0cf11e0/, 'an old Excel workbook (.xls), or one with a password'],
  [/^255044462d/, 'a PDF document'],
  [/^50415231(15|00)/, 'a Parquet file'],
  [/^(377abcaf|526172211a|fd377a58|28b52ffd|425a683[1-9]314159)/, 'an archive other than gzip'],
];

/** What the file is by its first bytes, whatever its extension says. */
export function containerOf(path: string): 'text' | 'gzip' | 'zip' {
  const file = openSync(path, 'r');
  try {
    const buffer = Buffer.alloc(8);
    const start = buffer.toString('hex', 0, readSync(file, buffer));
    const kind = refused.find(([signature]) => signature.test(start))?.[1];
    if (kind) throw new DataError(`it is ${kind}. Save it as CSV or as a plain .xlsx.`);
    if (start.startsWith('1f8b')) return 'gzip';
    return /^504b0[35]0[46]/.test(start) ? 'zip' : 'text';
  } finally {
    closeSync(file);
  }
}

/** A reader holds on to a few chunks, and may do so while `wholeLines` gathers a line of twice the limit. */
const chunksInUse = 8 + (2 * limits.rowBytes) / chunkBytes;

/** The chunks' memory is used again in turn, which spares the garbage collector gigabytes. */
export async function* plainBytes(path: string, onChunk?: (chunk: Buffer) => void): AsyncGenerator<Buffer> {
  const file = openSync(path, 'r');
  try {
    const size = Math.min(chunkBytes, fstatSync(file).size || chunkBytes);
    const buffers: Buffer[] = [];
    for (let turn = 0; ; turn = (turn + 1) % chunksInUse) {
      const buffer = buffers[turn] ?? Buffer.allocUnsafe(size);
      buffers[turn] = buffer;
      // Reads are synchronous, since one on the thread pool would fill another core's cache. Let other tasks run too.
      if (turn === 0) await setImmediate();
      const chunk = buffer.subarray(0, readSync(file, buffer));
      if (chunk.length === 0) return;
      onChunk?.(chunk);
      yield chunk;
    }
  } finally {
    closeSync(file);
  }
}

/** `onChunk` sees the file's own bytes, before they are unpacked. */
export async function* gunzippedBytes(path: string, onChunk?: (chunk: Buffer) => void): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: chunkBytes });
  const packed = createReadStream(path).on('data', (chunk) => onChunk?.(Buffer.from(chunk)));
  // A failure of either stream reaches the loop below.
  const chunks: AsyncIterable<Buffer> = pipeline(packed, gunzip, () => {});
  let unpacked = 0;
  try {
    for await (const chunk of chunks) {
      unpacked += chunk.length;
      checkUnpackedSize(unpacked, gunzip.bytesWritten, limits.gzipBytes);
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    throw new DataError(
      `the gzip archive is ${codeOf(error) === 'Z_BUF_ERROR' ? 'cut off' : 'damaged'}. Copy it again.`,
    );
  }
}

/** The first items of a stream, and the same stream from its start. The caller must read or close `all`. */
export async function peek<T>(
  stream: AsyncIterable<T>,
  enough: (head: readonly T[]) => boolean,
): Promise<{ head: T[]; all: AsyncIterable<T>; close(): Promise<unknown> }> {
  const iterator = stream[Symbol.asyncIterator]();
  const head: T[] = [];
  let ended = false;
  while (!ended && !enough(head)) {
    const next = await iterator.next();
    if (next.done) ended = true;
    else head.push(next.value);
  }
  async function* all() {
    yield* head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, all: all(), close: async () => iterator.return?.() };
}

export function totalLength(chunks: readonly Buffer[]): number {
  return chunks.reduce((sum, chunk) => sum + chunk.length, 0);
}
