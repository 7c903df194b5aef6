// Control files: small JSON documents that say which format they are in.
import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { DataError } from '../pipeline/errors.js';
import type { Storage } from './storage/index.js';

const format = 1;

function controlText(value: object): string {
  return `${JSON.stringify({ format, ...value })}\n`;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function readTagged<T>(
  storage: Storage,
  key: string,
  schema: z.ZodType<T>,
): Promise<{ value: T; tag: string } | undefined> {
  const stored = await storage.read(key);
  if (!stored) return undefined;
  const content = parseJson(stored.text);
  const found = z.object({ format: z.number() }).safeParse(content).data?.format;
  if (found !== undefined && found > format) {
    throw new DataError(`${storage.locate(key)} is in format ${found}, and this version reads ${format}: upgrade it.`);
  }
  const parsed = schema.safeParse(content);
  if (found === undefined || !parsed.success)
    throw new DataError(`${storage.locate(key)} is damaged: restore it from a backup.`);
  return { value: parsed.data, tag: stored.tag };
}

export async function readControl<T>(storage: Storage, key: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return (await readTagged(storage, key, schema))?.value;
}

export function writeControl(storage: Storage, key: string, value: object): Promise<void> {
  return storage.write(key, controlText(value));
}

/** Writes only if the file is as it was read: with this tag, or absent. */
export function swapControl(storage: Storage, key: string, value: object, tag: string | undefined): Promise<boolean> {
  return tag === undefined ? storage.create(key, controlText(value)) : storage.replace(key, controlText(value), tag);
}

/** The id of a run, a release or a version, such as 20260314-031500123-9f2c41. Ids sort by time (UTC). */
export function newId(): string {
  const time = new Date().toISOString().replace(/[-:.Z]/g, '');
  return `${time.replace('T', '-')}-${randomBytes(3).toString('hex')}`;
}

export const idPattern = /\d{8}-\d{9}-[0-9a-f]{6}/;
