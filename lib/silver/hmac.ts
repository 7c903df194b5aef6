// Has kernels/hmac sign a DuckDB vector of strings, without making a JavaScript value of each.
import { createHmac } from 'node:crypto';
import { DuckDBDataChunk, UUID, VARCHAR } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { type Kernel, startKernel } from '../engine/kernel.js';

type HmacKernel = Kernel<{
  setConstant(index: number, word: number): void;
  reserve(bytes: number): number;
  setKey(): void;
  valuesAt(): number;
  sign(count: number): void;
  resultsAt(): number;
}>;

/** A string takes four words: its length, then up to 12 bytes in place, or else a prefix and a pointer. */
const slotBytes = 16;
const inlineBytes = 12;
/** Whatever lies between two strings closer than a page is readable memory too. */
const widestGap = 256;
const keyBytes = 64;

/** SHA-256's constants are the fractions of the roots of the first primes. */
function shaConstants(): number[] {
  const primes = Array.from({ length: 310 }, (_, index) => index + 2).filter((n, _, all) =>
    all.every((divisor) => divisor >= n || n % divisor !== 0),
  );
  return [...primes.map(Math.cbrt), ...primes.slice(0, 8).map(Math.sqrt)].map((root) => ((root % 1) * 2 ** 32) | 0);
}

/** The strings of a vector with no NULL. Those made together lie together, so a few copies fetch them all. */
function loadStrings({ calls, bytes }: HmacKernel, vector: duckdb.Vector, count: number): void {
  const slots = duckdb.vector_get_data(vector, count * slotBytes);
  const words = new Uint32Array(slots.buffer, slots.byteOffset, count * 4);
  const values = new Uint32Array(bytes().buffer, calls.valuesAt(), count * 2);
  const spans: { row: number; address: number; size: number; start: number }[] = [];
  let total = slots.length;
  for (let row = 0; row < count; row += 1) {
    const length = words[row * 4] ?? 0;
    values[row * 2] = row * slotBytes + 4;
    values[row * 2 + 1] = length;
    if (length <= inlineBytes) continue;
    const address = (words[row * 4 + 3] ?? 0) * 2 ** 32 + (words[row * 4 + 2] ?? 0);
    let span = spans[spans.length - 1];
    if (!span || address < span.address || address > span.address + span.size + widestGap) {
      span = { row, address, size: 0, start: total };
      spans.push(span);
    }
    span.size = Math.max(span.size, address - span.address + length);
    values[row * 2] = span.start + (address - span.address);
    total = span.start + span.size;
  }
  const text = calls.reserve(total);
  bytes().set(slots, text);
  for (const { row, size, start } of spans) {
    const pointer = slots.byteOffset + row * slotBytes + 8;
    bytes().set(duckdb.get_data_from_pointer(slots.buffer as ArrayBuffer, pointer, size), text + start);
  }
}

export type Signer = (input: duckdb.DataChunk, output: duckdb.Vector) => void;

/**
 * The signer reads DuckDB's memory, whose layout no API promises. Wrong pseudonyms would look as random as right ones,
 * so it first signs texts whose answers are known from Node's HMAC: some held in their slot, some of several blocks.
 */
export function checkSigner(sign: Signer, key: Uint8Array): void {
  const texts = [0, 1, inlineBytes, inlineBytes + 1, 55, 56, 64, 200, 3].map((length) =>
    ''.padEnd(length, `${length}:`),
  );
  const input = DuckDBDataChunk.create([VARCHAR], texts.length);
  const output = DuckDBDataChunk.create([UUID], texts.length);
  input.setColumnValues(0, texts);
  sign(input.chunk, duckdb.data_chunk_get_vector(output.chunk, 0));
  const given = output.getColumnValues(0).map((value) => String(value).replaceAll('-', ''));
  if (texts.some((text, index) => given[index] !== createHmac('sha256', key).update(text).digest('hex').slice(0, 32))) {
    throw new Error(
      'The HMAC kernel gives wrong answers on this machine, so no pseudonym was made. ' +
        'Install the exact versions of @duckdb/node-api and @duckdb/node-bindings that this package asks for.',
    );
  }
}

/** A function that writes, as a UUID, the first 128 bits of the HMAC-SHA-256 of each string of a chunk. */
export function hmacSigner(key: Uint8Array): Signer {
  if (key.length > keyBytes) throw new RangeError(`A key has ${keyBytes} bytes at most.`);
  const kernel: HmacKernel = startKernel('hmac');
  const { calls, bytes } = kernel;
  for (const [index, word] of shaConstants().entries()) calls.setConstant(index, word);
  const text = calls.reserve(keyBytes);
  bytes().set(key, text);
  calls.setKey();
  return (input, output) => {
    const count = duckdb.data_chunk_get_size(input);
    loadStrings(kernel, duckdb.data_chunk_get_vector(input, 0), count);
    calls.sign(count);
    duckdb.copy_data_to_vector(output, 0, bytes().buffer, calls.resultsAt(), count * 16);
  };
}
