// The suppression list: the pseudonyms of erased people and of what was theirs. Every load applies it.
import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from 'node:crypto';
import * as z from 'zod';
import { readControl, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { DataError } from '../pipeline/errors.js';
import { keyFingerprint } from '../silver/pseudonym.js';

const generationSchema = z.object({
  /** The key that made these pseudonyms. */
  fingerprint: z.string(),
  /** Once it is replaced: that key, encrypted under each key that may follow. Nothing else can recognise these people. */
  sealed: z.record(z.string(), z.string()).default({}),
  pseudonyms: z.record(z.string(), z.array(z.string())),
});
export type Generation = z.infer<typeof generationSchema>;

const listSchema = z.object({
  /** True from the start of an erasure until it is complete. */
  unfinished: z.boolean(),
  generations: z.array(generationSchema),
});
export type SuppressionList = z.infer<typeof listSchema>;

const listKey = (pipeline: string): string => `${pipeline}/suppressed.json`;

export function readSuppressions(lake: Lake, pipeline: string): Promise<SuppressionList | undefined> {
  return readControl(lake.control, listKey(pipeline), listSchema);
}

/** Call it under the lease. */
export function writeSuppressions(lake: Lake, pipeline: string, list: SuppressionList): Promise<void> {
  return writeControl(lake.control, listKey(pipeline), list);
}

/** Older releases still hold someone whose erasure was cut short, so nothing may build on them. */
export async function refuseUnfinishedErasure(lake: Lake, pipeline: string): Promise<void> {
  if ((await readSuppressions(lake, pipeline))?.unfinished) {
    throw new DataError(
      `An erasure in ${pipeline} was cut short. Finish it first: run the same \`lakehouse erase\` again.`,
    );
  }
}

export function suppressionDigest({ generations }: SuppressionList): string {
  const entries = JSON.stringify(generations.map(({ pseudonyms }) => pseudonyms));
  return createHash('sha256').update(entries).digest('hex').slice(0, 16);
}

export function pseudonymsUnder(list: SuppressionList | undefined, key: Buffer): Generation['pseudonyms'] {
  return list?.generations.find(({ fingerprint }) => fingerprint === keyFingerprint(key))?.pseudonyms ?? {};
}

export function withPseudonyms(
  list: SuppressionList,
  key: Buffer,
  domain: string,
  more: readonly string[],
): SuppressionList {
  if (more.length === 0) return list;
  const fingerprint = keyFingerprint(key);
  const pseudonyms = pseudonymsUnder(list, key);
  const merged = { ...pseudonyms, [domain]: [...new Set([...(pseudonyms[domain] ?? []), ...more])].sort() };
  const own = list.generations.find((each) => each.fingerprint === fingerprint);
  const others = list.generations.filter((each) => each !== own);
  return { ...list, generations: [...others, { fingerprint, sealed: own?.sealed ?? {}, pseudonyms: merged }] };
}

const sealingKey = (key: Buffer): Buffer => Buffer.from(hkdfSync('sha256', key, '', 'sealed pseudonym key', 32));

export function seal(retired: Buffer, key: Buffer): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', sealingKey(key), nonce);
  const text = Buffer.concat([cipher.update(retired), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), text]).toString('base64');
}

/** The key of a generation's pseudonyms, given the lake's key of today. */
export function keyOf(generation: Generation, key: Buffer): Buffer {
  if (generation.fingerprint === keyFingerprint(key)) return key;
  const sealed = generation.sealed[keyFingerprint(key)];
  if (!sealed)
    throw new DataError(
      'The suppression list was made under another pseudonym key, so erased people cannot be recognised.',
    );
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv('aes-256-gcm', sealingKey(key), bytes.subarray(0, 12)).setAuthTag(
    bytes.subarray(12, 28),
  );
  return Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]);
}
