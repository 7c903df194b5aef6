import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { print, write } from './output.js';

/** Writes a command's result to a file, and prints the file's name. */
export async function writeOutFile(content: string | Uint8Array, file: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  } catch (error) {
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}`);
  }
  await print(file);
}

/** `-` stands for standard output. */
export const writePage = (page: string, file: string): Promise<void> =>
  file === '-' ? write(page) : writeOutFile(page, file);
