// The suppression list: the pseudonyms of erased people and of what they owned. Every run applies it to bronze.
import * as z from 'zod';
import { DamagedFileError, readControl, shortDigest, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import type { Part } from '../lake/manifest.js';
import { DataError } from '../pipeline/errors.js';
import { keyFingerprint } from '../silver/pseudonym.js';
import type { Link } from './links.js';
import { sealedKeySchema } from './sealed-keys.js';

/** The entries made under one key. The lake has no erased person's number, so they cannot be carried over to a new key. */
const generationSchema = sealedKeySchema.extend({
  /** By domain. */
  pseudonyms: z.record(z.string(), z.array(z.string())),
  /** Hashes of (listed thing, other person) pairs that rows already had when the thing was listed. Those rows stay. */
  exempt: z.array(z.string()).optional(),
});
export type Generation = z.infer<typeof generationSchema>;

const listSchema = z.object({
  /** True from the start of an erasure until it is complete. */
  unfinished: z.boolean(),
  /** Grows with the list, so that of two copies the newer can be told. Read it with `revisionOf`. */
  revision: z.number().optional(),
  /** Its revision when the last erasure ended. */
  lastErasure: z.number().optional(),
  /** Domains of its entries that `subject` no longer names, as the operator has accepted. */
  droppedDomains: z.array(z.string()).optional(),
  generations: z.array(generationSchema),
});
export type SuppressionList = z.infer<typeof listSchema>;

export const emptyList: SuppressionList = { unfinished: false, generations: [] };

export const listKey = (pipeline: string): string => `${pipeline}/suppressed.json`;

export function readSuppressions(lake: Lake, pipeline: string): Promise<SuppressionList | undefined> {
  return readControl(lake.control, listKey(pipeline), listSchema).catch((error) => {
    if (!(error instanceof DamagedFileError)) throw error;
    throw new DamagedFileError(
      error.file,
      'damaged',
      'Restore its newest copy. If there is none, move it away, and erase each person again with --accept-list.',
    );
  });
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

/** A format 1 list has no revision, and its number of entries stands for one. */
export const revisionOf = ({ revision, generations }: SuppressionList): number =>
  revision ?? generations.flatMap(({ pseudonyms }) => Object.values(pseudonyms).flat()).length;

/**
 * What a bronze part records, in `suppressed`, once the list has been applied to it: the revision, then a digest of the
 * entries that concern its table. So a new entry in one domain does not make every other table be searched again.
 */
export function markOf(list: SuppressionList, { ownership }: Link): string {
  const columns = ownership?.columns ?? [];
  const entries = list.generations.flatMap(({ pseudonyms }) =>
    columns.flatMap(({ domain }) => pseudonyms[domain] ?? []),
  );
  return `${revisionOf(list)}-${shortDigest([columns, ownership?.defines, entries.sort()])}`;
}

export const hasMark = ({ suppressed }: Part, mark: string): boolean =>
  suppressed?.split('-')[1] === mark.split('-')[1];

export interface Entries {
  readonly pseudonyms: readonly { readonly domain: string; readonly pseudonym: string }[];
  readonly exempt?: readonly string[];
}

/** The list with these entries, made under `key`. It is the same object when it had them all. */
export function withEntries(list: SuppressionList, key: Buffer, entries: Entries): SuppressionList {
  const fingerprint = keyFingerprint(key);
  const own = list.generations.find((each) => each.fingerprint === fingerprint);
  const byDomain = new Map(Object.entries(own?.pseudonyms ?? {}).map(([domain, all]) => [domain, new Set(all)]));
  let added = 0;
  for (const { domain, pseudonym } of entries.pseudonyms) {
    const known = byDomain.get(domain) ?? new Set();
    if (!known.has(pseudonym)) added += 1;
    byDomain.set(domain, known.add(pseudonym));
  }
  if (added === 0) return list;
  const generation: Generation = {
    fingerprint,
    sealed: own?.sealed ?? {},
    pseudonyms: Object.fromEntries([...byDomain].map(([domain, all]) => [domain, [...all].sort()])),
    exempt: [...new Set([...(own?.exempt ?? []), ...(entries.exempt ?? [])])],
  };
  const others = list.generations.filter((each) => each !== own);
  return { ...list, revision: revisionOf(list) + added, generations: [...others, generation] };
}
