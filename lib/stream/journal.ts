// One writer at a time, and a commit in three writes of the head: files are coming; they count; all is tidy.
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withScratch } from '../engine/scratch.js';
import { newId, swapControl, writeControl } from '../lake/control.js';
import { acquireLease, BusyError, releaseLease } from '../lake/lease.js';
import type { Storage } from '../lake/storage/index.js';
import { RetryableError } from '../pipeline/errors.js';
import { commitOf, currentFolder, editionKey, quarantineFolder, rowsFolder } from './folders.js';
import { digestOf, type Head, headKey, ledgerFolder, readHead, type Sequel, type StreamPlace } from './ledger.js';

export interface StreamContext extends StreamPlace {
  readonly landing: Storage;
  /** Shows the tables to those who read the lake through something else, such as Glue. It must be idempotent. */
  readonly showTables?: ((place: StreamPlace, head: Head) => Promise<void>) | undefined;
  /** True where a process's death cannot be told, as on Lambda: its lease is then left to expire. */
  readonly remote?: boolean | undefined;
}

export interface Journal {
  /** The last commit. */
  readonly head: Head;
  /** `write` stores the commit's files, under its number, and says what the head becomes. */
  commit(write: (number: number) => Promise<Partial<Head> & { sequel: Sequel }>): Promise<void>;
}

const patience = 60_000;
/** A query that has just read the head must still find its edition. */
const keptEditions = 20;

/** The catalog is told again only when this changes, since Glue keeps a version of each update. */
const catalogDigest = ({ table, totals, span }: Head): string => digestOf([table, totals, span]);

export const isTidy = ({ showTables }: StreamContext, head: Head): boolean =>
  !head.writing && !head.sequel && (!showTables || head.commit === 0 || head.catalogued === catalogDigest(head));

/** Removes what a writer left when it died before its commit. Only this lists the table. */
async function undo(place: StreamPlace, head: Head): Promise<void> {
  const folders = [
    [place.lake.gold, rowsFolder(place)],
    [place.lake.bronze, quarantineFolder(place)],
  ] as const;
  for (const [storage, folder] of folders) {
    const left = (await storage.list(folder)).filter(
      (file) => (commitOf(file) ?? 0) > head.commit || file.key.endsWith('.draft'),
    );
    await storage.remove(left.map(({ key }) => key));
  }
}

async function follow(place: StreamPlace, head: Head, { records, remove, newTotals }: Sequel): Promise<void> {
  const { gold, bronze, control } = place.lake;
  await gold.remove(remove.gold);
  await bronze.remove(remove.bronze);
  for (const { name } of newTotals ? head.totals : []) {
    await withScratch(async (scratch) => {
      const copy = join(scratch, 'copy.parquet');
      await copyFile(await gold.fetch(editionKey(place, name, head.edition), scratch), copy);
      await gold.put(`${currentFolder(place, name)}data.parquet`, copy);
    });
    if (head.edition > keptEditions) await gold.remove([editionKey(place, name, head.edition - keptEditions)]);
  }
  const entries = Object.entries(records);
  await control.remove(entries.flatMap(([key, record]) => (record ? [] : key)));
  for (const [key, record] of entries) if (record) await writeControl(control, key, record);
}

async function openJournal(context: StreamContext): Promise<Journal> {
  let { value: head, tag } = await readHead(context);
  const save = async (next: Head): Promise<void> => {
    if (!(await swapControl(context.lake.control, headKey(context), next, tag))) {
      throw new RetryableError(`Another writer changed ${context.stream.name} after this one's lease had expired.`);
    }
    ({ value: head, tag } = await readHead(context));
  };
  const tidy = async (): Promise<void> => {
    if (head.writing) await undo(context, head);
    if (head.sequel) await follow(context, head, head.sequel);
    const catalogued = context.showTables && head.commit > 0 ? catalogDigest(head) : head.catalogued;
    if (catalogued !== head.catalogued) await context.showTables?.(context, head);
    await save({ ...head, writing: false, sequel: undefined, catalogued });
  };
  if (!isTidy(context, head)) await tidy();
  return {
    get head() {
      return head;
    },
    async commit(write) {
      await save({ ...head, writing: true });
      const commit = head.commit + 1;
      const change = await write(commit).catch(async (error) => {
        // Athena would show the files until the next drop. Should this fail too, that drop removes them.
        await tidy().catch(() => undefined);
        throw error;
      });
      const lastRemoval = change.sequel.remove.gold.length > 0 ? commit : head.lastRemoval;
      await save({ ...head, ...change, commit, lastRemoval, writing: false });
      await tidy();
    },
  };
}

/** Takes the stream's own lease, which no run needs, and first ends whatever the last writer left half done. */
export async function withJournal<T>(context: StreamContext, work: (journal: Journal) => Promise<T>): Promise<T> {
  const [subject, id] = [ledgerFolder(context).slice(0, -1), newId()];
  for (const until = Date.now() + patience; ; await sleep(10 + Math.random() * 50)) {
    try {
      await acquireLease(context.lake, subject, id, !context.remote);
      break;
    } catch (error) {
      if (!(error instanceof BusyError)) throw error;
      if (Date.now() > until) throw new RetryableError(error.message);
    }
  }
  try {
    return await work(await openJournal(context));
  } finally {
    await releaseLease(context.lake, subject, id);
  }
}
