// History outlives the source. When the key is replaced, a past row whose number the source no longer has cannot be given
// its new pseudonym, so it gets a pseudonym of the old one. The replaced keys are kept so that a number still leads to it.
import * as z from 'zod';
import { DamagedFileError, readControl, seeBackups, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { readKeyRecord } from '../silver/key.js';
import { keyFingerprint, pseudonymOf } from '../silver/pseudonym.js';
import { type SealedKey, sealedKeySchema, unseal } from './sealed-keys.js';
import type { SuppressionList } from './suppression.js';

/** The domain of a pseudonym of a pseudonym. It has a space, so no definition can use it. */
export const retiredDomain = 'retired key';

const fileKey = (pipeline: string): string => `${pipeline}/retired-keys.json`;

/** Oldest first. Empty until a replacement has met such a row. */
export async function readRetiredKeys(lake: Lake, pipeline: string): Promise<SealedKey[]> {
  const stored = await readControl(lake.control, fileKey(pipeline), z.object({ keys: z.array(sealedKeySchema) }));
  if (stored || !(await readKeyRecord(lake, pipeline))?.hasRetiredKeys) return stored?.keys ?? [];
  throw new DamagedFileError(
    lake.control.locate(fileKey(pipeline)),
    'missing',
    `Without it, some past rows of history tables cannot be found by a person's number. Restore it from a backup ${seeBackups}.`,
  );
}

export function writeRetiredKeys(lake: Lake, pipeline: string, keys: readonly SealedKey[]): Promise<void> {
  return writeControl(lake.control, fileKey(pipeline), { keys });
}

/** A number's pseudonym under the current key, then those that its past rows have if it left the source under an earlier one. */
export function pseudonymsOverTime(
  retired: readonly SealedKey[],
  key: Buffer,
  domain: string,
  value: string,
): string[] {
  const earlier = retired.filter(({ fingerprint }) => fingerprint !== keyFingerprint(key));
  return [...earlier.map((entry) => unseal(entry, key)), key].reduce(
    (carried: string[], next) => [
      pseudonymOf(next, domain, value),
      ...carried.map((pseudonym) => pseudonymOf(next, retiredDomain, pseudonym)),
    ],
    [],
  );
}

/** What the list's entries of earlier keys have become in history. A run lists things without removing their past rows. */
export function carriedEntries(retired: readonly SealedKey[], key: Buffer, list: SuppressionList): string[] {
  const earlier = retired.filter(({ fingerprint }) => fingerprint !== keyFingerprint(key));
  const keys = [...earlier.map((entry) => unseal(entry, key)), key];
  return list.generations.flatMap(({ fingerprint, pseudonyms }) => {
    const index = earlier.findIndex((entry) => entry.fingerprint === fingerprint);
    const carry = (first: string): string =>
      keys.slice(index + 1).reduce((pseudonym, next) => pseudonymOf(next, retiredDomain, pseudonym), first);
    return index < 0 ? [] : Object.values(pseudonyms).flat().map(carry);
  });
}
