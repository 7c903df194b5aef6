import { createXXHash128, type IHasher } from 'hash-wasm';
import { plainBytes } from './bytes.js';

export interface FileScan {
  /** XXH3-128 of the bytes, in hex. It tells whether a file changed; it is no defence against forgery. */
  readonly digest: string;
  readonly bytes: number;
}

/** Making a hasher costs more than hashing a small file. */
const idle: IHasher[] = [];

/** Takes a file's chunks in order. */
export async function startScan(): Promise<{ add(chunk: Buffer): void; end(): FileScan }> {
  const hash = idle.pop()?.init() ?? (await createXXHash128());
  let bytes = 0;
  return {
    add(chunk) {
      hash.update(chunk);
      bytes += chunk.length;
    },
    end() {
      const digest = hash.digest('hex');
      idle.push(hash);
      return { digest, bytes };
    },
  };
}

export async function scanFile(path: string): Promise<FileScan> {
  const scan = await startScan();
  for await (const chunk of plainBytes(path)) scan.add(chunk);
  return scan.end();
}
