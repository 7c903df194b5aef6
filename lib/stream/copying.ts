// Detects files that are still being copied.
import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { isS3 } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';

/** A file as it was last seen, and since when it has been unchanged. It has no stamp once it is deleted. */
export interface ObservedFile {
  readonly stamp: string | undefined;
  readonly since: number;
}

/** A file that looks cut off must stay unchanged this many times longer than another. */
const cutOffWait = 5;

function orNothing<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Those of these real paths that a process has open for writing. Only Linux tells, and only of the user's processes. */
function openForWriting(paths: ReadonlySet<string>): Set<string> {
  const links = orNothing(() => readdirSync('/proc'))
    .filter((entry) => /^\d+$/.test(entry))
    .flatMap((pid) => orNothing(() => readdirSync(`/proc/${pid}/fd`)).map((number) => `/proc/${pid}/fd/${number}`));
  const written = (link: string): string[] => {
    const path = readlinkSync(link);
    return paths.has(path) && lstatSync(link).mode & 0o200 ? [path] : [];
  };
  return new Set(links.flatMap((link) => orNothing(() => written(link))));
}

const tailBytes = 4096;
const separators = (line: string): number => line.replace(/[^,;\t|]/g, '').length;

/** Whether it stops inside a line: at the end of a disk block, as a stalled copy does, or short of some fields. */
export async function looksCutOff(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const { buffer, bytesRead } = await file.read(Buffer.alloc(tailBytes), 0, tailBytes, Math.max(0, size - tailBytes));
    const lines = buffer
      .toString('latin1', 0, bytesRead)
      .replaceAll('\0', '')
      .split(/\r\n?|\n/);
    const [last = '', before = ''] = lines.reverse();
    if (size > 0 && last === '') return false;
    return size % 512 === 0 || (!/\.(gz|xlsx)$/i.test(path) && separators(last) < separators(before));
  } finally {
    await file.close();
  }
}

/** The waiting files that can be read. An object on S3 is always whole. */
export async function settledFiles(
  landing: Storage,
  waiting: ReadonlyMap<string, ObservedFile>,
  settle: number,
): Promise<string[]> {
  if (isS3(landing.locate(''))) return [...waiting.keys()];
  const paths = new Map<string, string>();
  for (const [name, { since }] of waiting) {
    const quiet = performance.now() - since;
    if (quiet < settle) continue;
    // A file that cannot be opened goes on, to be set aside with that reason.
    const path = await realpath(landing.locate(name)).catch(() => '');
    if (quiet >= settle * cutOffWait || !(await looksCutOff(path).catch(() => false))) paths.set(name, path);
  }
  const busy = paths.size > 0 && settle > 0 ? openForWriting(new Set(paths.values())) : new Set();
  return [...paths].flatMap(([name, path]) => (busy.has(path) ? [] : name));
}
