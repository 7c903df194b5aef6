// The checksum of a file's bytes: XXH64. It finds damage at several gigabytes a second, and is no defence against forgery.
import { closeSync, openSync, readSync } from 'node:fs';
import { createXXHash64, type IHasher } from 'hash-wasm';

let shared: Promise<{ hash: IHasher; buffer: Buffer }> | undefined;

/** The reads are synchronous: that is the cheapest way, and it lets every call share one hasher. */
export async function checksumOfFile(path: string): Promise<string> {
  shared ??= createXXHash64().then((hash) => ({ hash, buffer: Buffer.allocUnsafe(2 ** 18) }));
  const { hash, buffer } = await shared;
  const file = openSync(path, 'r');
  try {
    hash.init();
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
    return hash.digest('hex');
  } finally {
    closeSync(file);
  }
}

export async function checksumOfStream(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = await createXXHash64();
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}
