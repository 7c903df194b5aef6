// An exported snapshot lives as long as the transaction that exported it. A transaction that has imported it can export
// it again under a new name, so holders can take over from each other, and the snapshot outlives each of them.
import { randomInt } from 'node:crypto';
import type pg from 'pg';
import { SnapshotLostError } from '../../pipeline/errors.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { withConnection } from './connection.js';
import { explain } from './errors.js';
import { beginWithLocks, holders, joinHolders, releaseLocks, watchForWaiters } from './locks.js';
import {
  endSnapshot,
  type FoundSnapshot,
  type Snapshot,
  type SnapshotPlace,
  snapshotGone,
  swapSnapshot,
} from './snapshot-record.js';

export interface Hold extends SnapshotPlace {
  readonly sources: readonly PostgresSource[];
  /** The record of the holder to take over from. Without it, a new snapshot is taken. */
  readonly previous?: FoundSnapshot | undefined;
  /** When to ask for another holder, in epoch milliseconds. */
  readonly handOverAt?: number | undefined;
}

/** Lasts as long as the snapshot is needed from this holder. To end it for the whole run, it gives the cause. */
type WhileHeld = (snapshot: Snapshot) => Promise<string | undefined>;

/** Proves that no table was ever left unlocked: the last holder is still there, and we have locked all that it has. */
async function checkInherited(client: pg.Client, group: number): Promise<void> {
  const { rows } = await client.query<{ held: boolean; missed: string | null }>(
    `WITH tables AS MATERIALIZED (SELECT pid, relation FROM pg_locks JOIN pg_class c ON c.oid = relation
       WHERE granted AND relkind IN ('r', 'p', 'm') AND relnamespace <> 'pg_catalog'::regnamespace)
     SELECT EXISTS (${holders(group)}) AS held, min(relation::regclass::text) AS missed FROM tables
     WHERE pid IN (${holders(group)}) AND relation NOT IN (SELECT relation FROM tables WHERE pid = pg_backend_pid())`,
  );
  if (!rows[0]?.held) throw new SnapshotLostError(snapshotGone);
  if (rows[0].missed) {
    throw new SnapshotLostError(`The table ${rows[0].missed} left its source while the run was reading. Run again.`);
  }
}

async function exportSnapshot(client: pg.Client, { sources, previous, handOverAt }: Hold): Promise<Snapshot> {
  const group = previous?.group ?? randomInt(2 ** 31);
  // The locks come first. A snapshot taken while a job is between TRUNCATE and COMMIT would see an empty table.
  await beginWithLocks(client, sources, { group, id: previous?.id });
  if (previous) await checkInherited(client, group);
  const { rows } = await client.query(`${joinHolders(group)}, pg_export_snapshot() AS id`);
  return { id: rows[0].id, group, turn: (previous?.turn ?? 0) + 1, handOverAt };
}

const gaveWay = (table: string): string =>
  `Another session needed the table ${table} for itself, as ALTER TABLE and TRUNCATE do, and the run gave way so as not to hold up the database. Run again once that has ended.`;

/** Keeps the transaction open while it is needed, but gives way to any session that the run keeps waiting. */
async function holdPolitely(client: pg.Client, hold: Hold, snapshot: Snapshot, whileHeld: WhileHeld): Promise<void> {
  const { id, group } = snapshot;
  const finished = new AbortController();
  const needed = whileHeld(snapshot).finally(() => finished.abort());
  const watch = async (): Promise<void> => {
    const wanted = await watchForWaiters(client, group, finished.signal);
    const cause = wanted === undefined ? await needed.catch(() => undefined) : gaveWay(wanted);
    if (cause === undefined) return;
    // The locks go even when the cause cannot be recorded. A holder that was relieved meanwhile frees only its own.
    if (await endSnapshot(hold, id, cause).catch(() => true)) await releaseLocks(client, group);
    else await client.query('ROLLBACK');
  };
  const watching = watch().catch(async (error) => {
    await client.end();
    await endSnapshot(hold, id, explain(error, "The connection that held the run's database snapshot failed").message);
  });
  for (const outcome of await Promise.allSettled([needed, watching])) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
}

/** Checks and locks the tables, exports the run's snapshot, and keeps it alive until `whileHeld` ends. */
export function holdOpen(config: pg.ClientConfig | undefined, hold: Hold, whileHeld: WhileHeld): Promise<void> {
  return withConnection(config, 'its catalogue', async (client) => {
    const snapshot = await exportSnapshot(client, hold);
    if (await swapSnapshot(hold, snapshot, hold.previous)) return holdPolitely(client, hold, snapshot, whileHeld);
    // A second snapshot would let a row appear in one table and not in another.
    if (!hold.previous) throw new SnapshotLostError(snapshotGone);
  });
}
