// A stream's head is to the stream what a release is to a pipeline: it lists the files that count, with their checksums.
import * as z from 'zod';
import type { GoldTable } from '../../pipeline/pipeline.js';
import type { Stream } from '../../pipeline/stream.js';
import { readDisposable, readTagged } from '../control.js';
import { headKey, lostHeadError } from '../head.js';
import { countsSchema, noRows, partSchema } from '../manifest.js';
import { partitionOf } from '../versions.js';
import {
  commitOf,
  controlFolder,
  padded,
  recordsFolder,
  rowsFolder,
  type StreamPlace,
  totalFolder,
} from './folders.js';
import { recordChangesSchema, rowsFileSchema } from './records.js';

/** What remains to be done after a commit. The head holds it until it is done, so that any writer can finish it. */
const pendingCleanupSchema = z.object({
  records: recordChangesSchema,
  remove: z.object({ gold: z.array(z.string()), bronze: z.array(z.string()) }),
  /** Whether each total's `current` copy must be replaced. */
  newTotals: z.boolean(),
});
export type PendingCleanup = z.infer<typeof pendingCleanupSchema>;

const shapeSchema = z.object({ name: z.string(), columns: partSchema.shape.columns, partitions: z.array(z.string()) });

const commonSchema = z.object({
  /** The number of the last commit. */
  commit: z.int(),
  table: shapeSchema,
  /** The values that each partition column has had. */
  span: z.record(z.string(), z.array(z.string())),
  totals: z.array(shapeSchema.extend({ sql: z.string() })),
  /** How many different dropped files the table holds. */
  contents: z.int(),
  counts: countsSchema,
  /** Files of the next commit may be there already. */
  writing: z.boolean(),
  /** A digest of what the catalog was last given. */
  catalogued: z.string().optional(),
});

const headSchema = commonSchema.extend({
  files: z.array(rowsFileSchema),
  /** Counts the times that the totals have changed. */
  totalsVersion: z.int(),
  /** The file of each total. */
  totalFiles: z.record(z.string(), rowsFileSchema),
  /** Earlier files of the totals, oldest first. They stay for queries that read the head a moment ago. */
  oldTotalFiles: z.array(z.string()),
  pendingCleanup: pendingCleanupSchema.optional(),
});
export type Head = z.infer<typeof headSchema>;

/** Format 1 did not list the files, and had other names for the totals' version and the pending clean-up. */
const format1Schema = commonSchema.extend({
  edition: z.int(),
  editionBytes: z.record(z.string(), z.number()).default({}),
  sequel: pendingCleanupSchema.optional(),
});

async function fromFormat1(place: StreamPlace, stored: z.infer<typeof format1Schema>): Promise<Head> {
  const { edition: totalsVersion, editionBytes: bytes, sequel: pendingCleanup, ...common } = stored;
  const removed = new Set(pendingCleanup?.remove.gold);
  const files = (await place.lake.gold.list(rowsFolder(place)))
    .filter(({ key }) => (commitOf(key) ?? Infinity) <= common.commit && !removed.has(key))
    .map(({ key, bytes }) => ({ key, bytes, partition: partitionOf(key.slice(rowsFolder(place).length)) }));
  const totalFiles: Head['totalFiles'] = {};
  const oldTotalFiles: string[] = [];
  for (const { name } of common.totals) {
    const folder = `${totalFolder(place, name)}editions/`;
    const key = `${folder}${padded(totalsVersion)}.parquet`;
    totalFiles[name] = { key, bytes: bytes[name] ?? 0, partition: {} };
    oldTotalFiles.push(...(await place.lake.gold.list(folder)).flatMap((file) => (file.key === key ? [] : file.key)));
  }
  return { ...common, files, totalsVersion, totalFiles, oldTotalFiles, pendingCleanup };
}

export function shapeOf({ name, columns, layout }: GoldTable): Head['table'] {
  return shapeSchema.parse({ name, columns, partitions: Object.keys(layout.partitions) });
}

export function emptyHead({ model }: Stream): Head {
  const noTotals = { totals: [], totalsVersion: 0, totalFiles: {}, oldTotalFiles: [] };
  return {
    commit: 0,
    table: shapeOf(model),
    span: {},
    files: [],
    contents: 0,
    counts: noRows,
    writing: false,
    ...noTotals,
  };
}

/** The head's `span`, widened to the partitions of these files. */
export function spanWith({ table, span }: Head, files: Head['files']): Head['span'] {
  const values = (name: string) => [...(span[name] ?? []), ...files.flatMap(({ partition }) => partition[name] ?? [])];
  return Object.fromEntries(table.partitions.map((name) => [name, [...new Set(values(name))].sort()]));
}

export const streamHeadKey = (place: StreamPlace): string => headKey(controlFolder(place));

/** The first commit writes the head before any file or record. */
async function hadHead(place: StreamPlace): Promise<boolean> {
  const { gold, control } = place.lake;
  return (
    (await gold.list(rowsFolder(place))).some(({ key }) => commitOf(key) !== undefined) ||
    (await control.list(recordsFolder(place))).some(({ key }) => key.endsWith('.json'))
  );
}

export interface StoredHead {
  readonly value: Head;
  /** Both are absent until the first commit. */
  readonly tag?: string;
  readonly format?: number;
}

/** Takes no lease, and changes nothing. Throws when the head is lost or damaged. */
export async function readHead(place: StreamPlace): Promise<StoredHead> {
  const key = streamHeadKey(place);
  const read = () => readTagged(place.lake.control, key, z.union([headSchema, format1Schema]));
  let stored = await read();
  if (!stored && !(await hadHead(place))) return { value: emptyHead(place.stream) };
  // A writer may have committed since the first read, or while the files of format 1 were listed.
  for (stored ??= await read(); stored; ) {
    if ('files' in stored.value) return { ...stored, value: stored.value };
    const head = { ...stored, value: await fromFormat1(place, stored.value) };
    stored = await read();
    if (stored?.tag === head.tag) return head;
  }
  throw lostHeadError(place.lake, key, 'missing');
}

/** Written after each commit, with the records. It shows when the head alone was restored from a backup. */
export const lastCommitKey = (place: StreamPlace): string => `${controlFolder(place)}/last-commit.json`;

export async function readLastCommit(place: StreamPlace): Promise<number | undefined> {
  return (await readDisposable(place.lake.control, lastCommitKey(place), z.object({ commit: z.int() })))?.commit;
}

/** As `readHead`, and it also refuses a head that is older than the records: a commit on it would overwrite files. */
export async function readLatestHead(place: StreamPlace): Promise<StoredHead> {
  const last = (await readLastCommit(place)) ?? 0;
  const head = await readHead(place);
  if (head.value.commit < last)
    throw lostHeadError(place.lake, streamHeadKey(place), head.tag ? 'out of date' : 'missing');
  return head;
}
