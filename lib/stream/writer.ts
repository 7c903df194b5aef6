// One writer at a time. A commit writes the head three times: files are coming; they count; the clean-up is done.
import { deleteUnused } from '../lake/cleanup.js';
import { DamagedFileError, format, writeControl } from '../lake/control.js';
import { commitHead } from '../lake/head.js';
import { BusyError, withFolderLease } from '../lake/lease.js';
import type { Storage } from '../lake/storage/index.js';
import {
  commitOf,
  controlFolder,
  currentKey,
  quarantineFolder,
  rowsFolder,
  type StreamPlace,
  totalFolder,
} from '../lake/streams/folders.js';
import {
  type Head,
  lastCommitKey,
  type PendingCleanup,
  readHead,
  readLatestHead,
  type StoredHead,
  streamHeadKey,
} from '../lake/streams/head.js';
import { digestOf, type RecordChanges } from '../lake/streams/records.js';
import { RetryableError } from '../pipeline/errors.js';
import { syncViewsFile } from '../run/views-file.js';

export interface StreamContext extends StreamPlace {
  /** Describes the tables in a catalog such as Glue. It must be idempotent. */
  readonly syncCatalog?: ((place: StreamPlace, head: Head) => Promise<void>) | undefined;
  /** True where a process's death cannot be detected, as on Lambda: its lease is then left to expire. */
  readonly remote?: boolean | undefined;
}

export interface IngestContext extends StreamContext {
  readonly landing: Storage;
}

/** What a commit changes. The gold files that the new head no longer lists are deleted without being named here. */
export interface Change {
  readonly head?: Partial<Head>;
  readonly records?: RecordChanges;
  readonly remove?: Partial<PendingCleanup['remove']>;
}

export interface StreamWriter {
  /** As of the last commit. */
  readonly head: Head;
  /** `write` stores the commit's files, named after its number, and says what changes. */
  commit(write: (number: number) => Promise<Change>): Promise<void>;
}

/** A query that has just read the head must still find the files of its totals. */
const keptTotalVersions = 20;

/** The catalog is updated only when this changes, since Glue keeps a version of each update. */
const catalogDigest = ({ table, totals, span }: Head): string => digestOf([table, totals, span]);

/** Whether the last writer left nothing to finish or to migrate. */
export function isClean({ syncCatalog }: StreamContext, stored: StoredHead): boolean {
  const head = stored.value;
  const isCatalogued = !syncCatalog || head.commit === 0 || head.catalogued === catalogDigest(head);
  return !head.writing && !head.pendingCleanup && isCatalogued && (stored.format ?? format) === format;
}

/** Deletes what a writer left when it died before its commit. */
async function deleteUncommitted(place: StreamPlace, head: Head): Promise<void> {
  const isUncommitted = (key: string): boolean => (commitOf(key) ?? 0) > head.commit || key.endsWith('.draft');
  for (const folder of [rowsFolder(place), ...place.stream.totals.map(({ name }) => totalFolder(place, name))]) {
    await deleteUnused(place.lake.gold, folder, isUncommitted);
  }
  await deleteUnused(place.lake.bronze, quarantineFolder(place), isUncommitted);
}

async function finishCommit(
  place: StreamPlace,
  head: Head,
  { records, remove, newTotals }: PendingCleanup,
): Promise<void> {
  const { gold, bronze, control } = place.lake;
  await syncViewsFile(place.lake, place.pipeline);
  await gold.remove(remove.gold);
  await bronze.remove(remove.bronze);
  for (const [name, { key, bytes }] of newTotals ? Object.entries(head.totalFiles) : []) {
    await gold.copy(key, currentKey(place, name), bytes);
  }
  await writeControl(control, lastCommitKey(place), { commit: head.commit });
  const entries = Object.entries(records);
  await control.remove(entries.flatMap(([key, record]) => (record ? [] : key)));
  for (const [key, record] of entries) if (record) await writeControl(control, key, record);
}

function nextHead(before: Head, { head, records = {}, remove }: Change): Head {
  const after = { ...before, ...head };
  const newTotals = after.totalsVersion !== before.totalsVersion;
  const old = [...before.oldTotalFiles, ...(newTotals ? Object.values(before.totalFiles).map(({ key }) => key) : [])];
  const expired = old.splice(0, Math.max(0, old.length - keptTotalVersions * after.totals.length));
  const listed = new Set(after.files.map(({ key }) => key));
  const unlisted = before.files.map(({ key }) => key).filter((key) => !listed.has(key));
  const gold = [...unlisted, ...expired, ...(remove?.gold ?? [])];
  const pendingCleanup = { records, remove: { gold, bronze: remove?.bronze ?? [] }, newTotals };
  return { ...after, commit: before.commit + 1, writing: false, oldTotalFiles: old, pendingCleanup };
}

async function openWriter(context: StreamContext, opened: StoredHead): Promise<StreamWriter> {
  let { value: head, tag } = opened;
  const save = async (next: Head): Promise<void> => {
    tag = await commitHead(context.lake, streamHeadKey(context), next, tag);
    if (tag === undefined) {
      throw new RetryableError(`Another writer changed ${context.stream.name} after this one's lease had expired.`);
    }
    head = next;
  };
  const cleanUp = async (): Promise<void> => {
    if (head.writing) await deleteUncommitted(context, head);
    if (head.pendingCleanup) await finishCommit(context, head, head.pendingCleanup);
    const catalogued = context.syncCatalog && head.commit > 0 ? catalogDigest(head) : head.catalogued;
    if (catalogued !== head.catalogued) await context.syncCatalog?.(context, head);
    await save({ ...head, writing: false, pendingCleanup: undefined, catalogued });
  };
  if (!isClean(context, opened)) await cleanUp();
  return {
    get head() {
      return head;
    },
    async commit(write) {
      await save({ ...head, writing: true });
      const change = await write(head.commit + 1).catch(async (error) => {
        // Athena would show the files until the next drop. Should this fail too, that drop deletes them.
        await cleanUp().catch(() => undefined);
        throw error;
      });
      await save(nextHead(head, change));
      await cleanUp();
    },
  };
}

/**
 * Takes the stream's own lease, which no run needs, and first finishes whatever the last writer left half done.
 * A head that is lost, damaged or out of date is refused, unless `makeHead` is there to replace it.
 */
export function withWriter<T>(
  context: StreamContext,
  work: (writer: StreamWriter) => Promise<T>,
  makeHead?: () => Promise<Head>,
): Promise<T> {
  const open = (): Promise<StoredHead> =>
    readLatestHead(context).catch(async (error) => {
      if (!makeHead || !(error instanceof DamagedFileError)) throw error;
      await writeControl(context.lake.control, streamHeadKey(context), await makeHead());
      return readHead(context);
    });
  const lease = { oneProcess: !context.remote, waitMilliseconds: 60_000 };
  return withFolderLease(context.lake, controlFolder(context), lease, async () =>
    work(await openWriter(context, await open())),
  ).catch((error) => Promise.reject(error instanceof BusyError ? new RetryableError(error.message) : error));
}
