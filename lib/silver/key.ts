import * as z from 'zod';
import { readControl, swapControl, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { releaseIds } from '../lake/releases.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { keyFingerprint } from './pseudonym.js';

const recordSchema = z.object({
  fingerprint: z.string(),
  /** True once retired-keys.json exists, so that its loss is noticed. */
  hasRetiredKeys: z.boolean().optional(),
  /** While the key is being replaced: the one run that may use the next key. Its commit makes that key the lake's. */
  next: z.object({ fingerprint: z.string(), run: z.string() }).optional(),
});
type KeyRecord = z.infer<typeof recordSchema>;

const recordKey = (pipeline: string): string => `${pipeline}/key.json`;

/** `origin` says where the text comes from, since the text itself is never shown. */
export function parseKey(text: string, origin: string): Buffer {
  if (!/^[0-9a-f]{64}$/i.test(text.trim())) {
    throw new UsageError(`${origin} must hold 64 hexadecimal digits. \`openssl rand -hex 32\` makes a key.`);
  }
  return Buffer.from(text.trim(), 'hex');
}

const storedRecord = (lake: Lake, pipeline: string): Promise<KeyRecord | undefined> =>
  readControl(lake.control, recordKey(pipeline), recordSchema);

async function settled(lake: Lake, pipeline: string, record: KeyRecord | undefined): Promise<KeyRecord | undefined> {
  if (!record?.next) return record;
  const { fingerprint, run } = record.next;
  // A replacement retires every earlier release, so nothing older than its run is left once it is committed.
  const oldest = (await releaseIds(lake, pipeline)).at(-1);
  return oldest === run ? { fingerprint, hasRetiredKeys: record.hasRetiredKeys } : record;
}

export async function readKeyRecord(lake: Lake, pipeline: string): Promise<KeyRecord | undefined> {
  return settled(lake, pipeline, await storedRecord(lake, pipeline));
}

export function writeKeyRecord(lake: Lake, pipeline: string, record: KeyRecord): Promise<void> {
  return writeControl(lake.control, recordKey(pipeline), record);
}

/** Another key's pseudonyms would match none of the lake's. `expected` is the fingerprint of the lake's key. */
export function refuseOtherKey(key: Buffer, expected: string | undefined): void {
  const fingerprint = keyFingerprint(key);
  if (expected !== fingerprint) {
    throw new DataError(
      `This pseudonym key (fingerprint ${fingerprint}) is not the one that the lake was built with (${expected}). ` +
        'Give that key. `lakehouse rotate-key` replaces it, and finishes a replacement that was cut short.',
    );
  }
}

/** Records the first key's fingerprint, and refuses any other key. */
export async function checkKey(
  lake: Lake,
  { pipeline, id }: { pipeline: string; id?: string },
  key: Buffer,
): Promise<void> {
  let stored = await storedRecord(lake, pipeline);
  if (!stored) {
    await swapControl(lake.control, recordKey(pipeline), { fingerprint: keyFingerprint(key) }, undefined);
    stored = await storedRecord(lake, pipeline);
  }
  const record = await settled(lake, pipeline, stored);
  // Settles a replacement that was committed, then cut short.
  if (record && record !== stored) await writeKeyRecord(lake, pipeline, record);
  const expected = id !== undefined && record?.next?.run === id ? record.next.fingerprint : record?.fingerprint;
  refuseOtherKey(key, expected);
}
