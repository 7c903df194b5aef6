// A replaced key is kept only encrypted under the key that replaced it.
import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import * as z from 'zod';
import { DataError } from '../pipeline/errors.js';
import { keyFingerprint } from '../silver/pseudonym.js';

export const sealedKeySchema = z.object({
  fingerprint: z.string(),
  /** Once it is replaced: the key, encrypted under each key that may be the lake's, by that key's fingerprint. */
  sealed: z.record(z.string(), z.string()).default({}),
});
export type SealedKey = z.infer<typeof sealedKeySchema>;

const sealingKey = (key: Buffer): Buffer => Buffer.from(hkdfSync('sha256', key, '', 'sealed pseudonym key', 32));

function seal(retired: Buffer, key: Buffer): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', sealingKey(key), nonce);
  const text = Buffer.concat([cipher.update(retired), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), text]).toString('base64');
}

/** The key that an entry stands for, given the lake's current key. */
export function unseal(entry: SealedKey, key: Buffer): Buffer {
  if (entry.fingerprint === keyFingerprint(key)) return key;
  const sealed = entry.sealed[keyFingerprint(key)];
  if (!sealed) {
    throw new DataError(
      'suppressed.json or retired-keys.json was written under another pseudonym key, so people cannot be recognised. ' +
        "Restore the copy that was made under this lake's key. If the lake comes from a backup taken before a " +
        "`rotate-key`, put that backup's own list back, run `rotate-key` with today's key in LAKEHOUSE_NEW_KEY, and then " +
        'apply the newest list.',
    );
  }
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv('aes-256-gcm', sealingKey(key), bytes.subarray(0, 12));
  decipher.setAuthTag(bytes.subarray(12, 28));
  return Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]);
}

/** The entry, which `opener` opens now, so that the keys in `kept` open it and no others. */
export function reseal<T extends SealedKey>(entry: T, opener: Buffer, kept: readonly Buffer[]): T {
  const sealed = kept.map((key) => [keyFingerprint(key), seal(unseal(entry, opener), key)]);
  return { ...entry, sealed: Object.fromEntries(sealed) };
}
