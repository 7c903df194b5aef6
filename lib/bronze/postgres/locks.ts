// TRUNCATE and ALTER TABLE ignore snapshots, so a run keeps them out with a reader's lock, which blocks no ordinary
// write. But every query on a table queues behind an ALTER TABLE that waits, so the run must not keep one waiting long.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { RetryableError } from '../../pipeline/errors.js';
import { identifiers } from '../../pipeline/quote.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { qualifiedName } from './catalog.js';
import { begin } from './connection.js';
import { explain } from './errors.js';
import { checkedTables, type SourceTable } from './mismatches.js';

/** Under deadlock_timeout's default of a second, so that a deadlock with a job ends our attempt and not the job. */
const lockTimeout = '400ms';
const lockingMinutes = 2;
/** How long another session may wait for a table because of us, and how often that is looked at. */
const patienceMilliseconds = 2000;
const pollMilliseconds = 400;

/** A lock timeout, a deadlock, or a table or column that was dropped while we waited for it. */
const worthAnotherAttempt = ['55P03', '40P01', '42P01', '42703'];

/**
 * LOCK TABLE is refused to a role that may only read some columns. Planning a query locks the same things: the table,
 * its partitions and children, and whatever a view reads.
 */
function lockingQuery(table: SourceTable): string {
  const names = table.columns.filter(({ readable }) => readable).map(({ name }) => name);
  return `SELECT ${identifiers(names)} FROM ${qualifiedName(table)} LIMIT 0`;
}

/**
 * Starts a transaction that holds a lock on every source, as one of a run's `group`, and on the snapshot `id` if there is
 * one yet. While a table is busy, it keeps no lock on the others.
 */
export async function beginWithLocks(
  client: pg.Client,
  sources: readonly PostgresSource[],
  { group, id }: { group?: number; id?: string | undefined } = {},
): Promise<void> {
  const deadline = Date.now() + lockingMinutes * 60_000;
  for (;;) {
    await begin(client, id);
    if (group !== undefined) await client.query(joinGroup(group));
    await client.query(`SET LOCAL lock_timeout = '${lockTimeout}'`);
    let name = '';
    try {
      for (const table of await checkedTables(client, sources)) {
        name = `${table.schema}.${table.name}`;
        await client.query(lockingQuery(table));
      }
      return;
    } catch (error) {
      if (!(error instanceof pg.DatabaseError) || !name) throw error;
      if (!worthAnotherAttempt.includes(error.code ?? '')) throw explain(error, `PostgreSQL refused to read ${name}`);
      if (Date.now() > deadline) {
        throw new RetryableError(
          `The table ${name} could not be read for ${lockingMinutes} minutes (${error.message}): another session holds it, as TRUNCATE and ALTER TABLE do. Run again once that has ended.`,
        );
      }
    }
    await client.query('ROLLBACK');
    await sleep(100);
  }
}

/** The first half of the keys of the advisory locks by which a run's connections are told apart: "lake" and "hold". */
const [memberClass, holderClass] = [0x6c616b65, 0x686f6c64];

/** The lock is shared, so it never waits. */
const mark = (kind: number, group: number): string => `SELECT pg_advisory_xact_lock_shared(${kind}, ${group})`;
const marked = (kind: number, group: number): string =>
  `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = ${kind} AND objid = ${group}`;

/** Marks this transaction as one of a run's. */
export const joinGroup = (group: number): string => mark(memberClass, group);
const groupMembers = (group: number): string => marked(memberClass, group);

/** Marks this transaction as one whose locks have been held without a break since the run's snapshot was taken. */
export const joinHolders = (group: number): string => mark(holderClass, group);
export const holders = (group: number): string => marked(holderClass, group);

/** Returns the name of a table that another session has waited too long for, or nothing once `signal` aborts. */
export async function watchForWaiters(
  client: pg.Client,
  group: number,
  signal: AbortSignal,
): Promise<string | undefined> {
  let waitingSince = new Map<number, number>();
  while (await sleep(pollMilliseconds, true, { signal }).catch(() => false)) {
    const { rows } = await client.query<{ pid: number; name: string }>(
      `WITH ours AS (${groupMembers(group)}), waiting AS MATERIALIZED (
         SELECT pid, relation FROM pg_locks WHERE locktype = 'relation' AND NOT granted AND pid NOT IN (TABLE ours))
       SELECT pid, relation::regclass::text AS name FROM waiting WHERE pg_blocking_pids(pid) && ARRAY(TABLE ours)`,
    );
    const now = Date.now();
    const before = waitingSince;
    waitingSince = new Map(rows.map(({ pid }) => [pid, before.get(pid) ?? now]));
    const overdue = rows.find(({ pid }) => now - (before.get(pid) ?? now) >= patienceMilliseconds);
    if (overdue) return overdue.name;
  }
  return undefined;
}

/** Ends the run's other connections and this transaction, which frees all of the run's locks. */
export async function releaseLocks(client: pg.Client, group: number): Promise<void> {
  // A role may end its own sessions, but not while SET ROLE makes it another one.
  await client.query(`SET LOCAL ROLE NONE;
    SELECT pg_terminate_backend(pid) FROM (${groupMembers(group)}) AS ours WHERE pid <> pg_backend_pid(); ROLLBACK`);
}
