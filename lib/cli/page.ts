import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { print, write } from './output.js';

/** Writes a page to a file and prints the file's name. `-` stands for standard output. */
export async function writePage(page: string, file: string): Promise<void> {
  if (file === '-') return write(page);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, page);
  } catch (error) {
    throw new UsageError(`Cannot write the page to ${file}: ${messageOf(error)}`);
  }
  await print(file);
}
