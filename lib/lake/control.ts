// Control files: small JSON documents that say which format they are in, and end with their own checksum.
import { createHash, randomBytes } from 'node:crypto';
import * as z from 'zod';
import { DataError } from '../pipeline/errors.js';
import type { Storage, StoredText } from './storage/index.js';

/** The format that this version writes. Format 1 differs only by the fields that it lacks, so the same schemas read both. */
export const format = 2;

/** How every message about lost or damaged files ends. */
export const seeBackups = '(see docs/backups.md)';

/** A control file is lost, or is not what was written. */
export class DamagedFileError extends DataError {
  /** The message, without its remedy. */
  readonly finding: string;

  constructor(
    readonly file: string,
    readonly problem: 'missing' | 'damaged' | 'out of date',
    remedy: string,
    evidence = '',
  ) {
    const finding = `${file} is ${problem}${evidence && `: ${evidence}`}.`;
    super(`${finding} ${remedy}`);
    this.finding = finding;
  }
}

/** The command that the messages about a pipeline's damaged files advise. */
export const repairCommand = (pipeline: string, more = ''): string =>
  `\`lakehouse verify ${pipeline} --repair${more}\``;

export const shortDigest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

export function controlText(value: object): string {
  const content = { format, ...value };
  return `${JSON.stringify({ ...content, contentChecksum: shortDigest(content) })}\n`;
}

/** Undefined when the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether a control file, once parsed, is what was written. Format 1 has no checksum, so any object passes. */
export function matchesChecksum(parsed: unknown): boolean {
  if (typeof parsed !== 'object' || parsed === null) return false;
  if (!('contentChecksum' in parsed)) return true;
  const { contentChecksum, ...content } = parsed;
  return contentChecksum === shortDigest(content);
}

const formatSchema = z.object({ format: z.number() });

export interface Tagged<T> {
  readonly value: T;
  readonly tag: string;
  readonly format: number;
}

export function parseControl<T>(storage: Storage, key: string, stored: StoredText, schema: z.ZodType<T>): Tagged<T> {
  const content = parseJson(stored.text);
  const found = formatSchema.safeParse(content).data?.format;
  if (found !== undefined && found > format) {
    throw new DataError(
      `${storage.locate(key)} is in format ${found}, and this version of lakehouse reads up to format ${format}: upgrade lakehouse.`,
    );
  }
  const parsed = schema.safeParse(content);
  if (found === undefined || !parsed.success || !matchesChecksum(content)) {
    const [pipeline = ''] = key.split('/');
    throw new DamagedFileError(
      storage.locate(key),
      'damaged',
      `Restore the lake from a backup ${seeBackups}, or try ${repairCommand(pipeline)}.`,
    );
  }
  return { value: parsed.data, tag: stored.tag, format: found };
}

export async function readTagged<T>(
  storage: Storage,
  key: string,
  schema: z.ZodType<T>,
): Promise<Tagged<T> | undefined> {
  const stored = await storage.read(key);
  return stored && parseControl(storage, key, stored, schema);
}

export async function readControl<T>(storage: Storage, key: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return (await readTagged(storage, key, schema))?.value;
}

/** For a `catch`: turns a lost or damaged file into undefined, and throws any other error again. */
export function undefinedIfDamaged(error: unknown): undefined {
  if (error instanceof DamagedFileError) return undefined;
  throw error;
}

/** For a file that only saves work, such as a cached manifest: when it is damaged, it counts as absent. */
export function readDisposable<T>(storage: Storage, key: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return readControl(storage, key, schema).catch(undefinedIfDamaged);
}

export function writeControl(storage: Storage, key: string, value: object): Promise<void> {
  return storage.write(key, controlText(value));
}

/** Writes only if the file is as it was read: with this tag, or absent. */
export function swapControl(storage: Storage, key: string, value: object, tag: string | undefined): Promise<boolean> {
  return tag === undefined ? storage.create(key, controlText(value)) : storage.replace(key, controlText(value), tag);
}

/** The id of a run, a release or a version, such as 20260314-031500123-9f2c41. A clock can go back, so ids prove no order. */
export function newId(at = new Date()): string {
  const time = at.toISOString().replace(/[-:.Z]/g, '');
  return `${time.replace('T', '-')}-${randomBytes(3).toString('hex')}`;
}

export const idPattern = /\d{8}-\d{9}-[0-9a-f]{6}/;
