// Lets work on Athena outlive the call that began it. A call that stops waiting writes down the names that it chose and
// the queries that it started. The next call runs the same code, and is given those back in the same order.
import * as z from 'zod';
import { readDisposable, readTagged, swapControl, writeControl } from '../../lake/control.js';
import type { Lake } from '../../lake/lake.js';
import { type RunName, runFolder } from '../../lake/runs.js';
import type { Athena } from './client.js';

const entrySchema = z.object({ value: z.string(), madeAt: z.number() });
type Entry = z.infer<typeof entrySchema>;

const journalSchema = z.object({
  entries: z.array(entrySchema),
  /** The query that was running when the last call stopped waiting. */
  query: z.string(),
});

export interface Journal {
  /** Whether entries of an earlier call are still to be given back. */
  isReplaying(): boolean;
  /** What `make` gave at this point of an earlier call, or else what it gives now. */
  once(make: () => string | Promise<string>): Promise<Entry>;
  /** Leaves the work to the next call. */
  save(query: string): Promise<void>;
}

const folderOf = (run: RunName): string => `${runFolder(run)}athena/`;

/**
 * `name` must cover all that decides the work's steps. Opening a journal empties it: a call that dies may have started an
 * INSERT that nobody wrote down, so its successor starts afresh, under new names.
 */
export async function openJournal({ control }: Lake, run: RunName, name: string): Promise<Journal> {
  const key = `${folderOf(run)}${name}.json`;
  const found = await readTagged(control, key, journalSchema);
  const isOurs = found && (await swapControl(control, key, { ...found.value, entries: [] }, found.tag));
  const entries = isOurs ? found.value.entries : [];
  let next = 0;
  return {
    isReplaying: () => next < entries.length,
    async once(make) {
      const entry = entries[next] ?? { value: await make(), madeAt: Date.now() };
      entries[next++] = entry;
      return entry;
    },
    save: (query) => writeControl(control, key, { entries, query }),
  };
}

/** Cancels the queries that a failed run left running. Athena ignores the request for one that has ended. */
export async function stopQueries(athena: Athena, { control }: Lake, run: RunName): Promise<void> {
  for (const { key } of await control.list(folderOf(run))) {
    const journal = await readDisposable(control, key, journalSchema);
    if (journal) await athena.stop(journal.query);
  }
}
