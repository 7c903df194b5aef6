// Every table is read from one exported snapshot, which lives as long as the transaction that exported it.
import { randomInt } from 'node:crypto';
import type pg from 'pg';
import * as z from 'zod';
import { readControl, writeControl } from '../../lake/control.js';
import type { Lake } from '../../lake/lake.js';
import { type RunName, runFolder } from '../../lake/runs.js';
import { codeOf, RetryableError, SnapshotLostError } from '../../pipeline/errors.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { displayName, type Relation } from './catalog.js';
import { begin, withConnection, withPooledConnection } from './connection.js';
import { explain } from './errors.js';
import { beginWithLocks, groupMembers, joinGroup, releaseLocks, watchForWaiters } from './locks.js';
import { checkedTables, type SourceTable } from './mismatches.js';

const snapshotSchema = z.object({
  id: z.string(),
  /** The server process that holds the snapshot and the locks. */
  holder: z.int(),
  /** The number by which the run's connections mark themselves. */
  group: z.int(),
  /** Why the snapshot ended early, if it did. The readers may be in other processes, and report it as their cause. */
  ended: z.string().optional(),
});
type Snapshot = z.infer<typeof snapshotSchema>;

export const snapshotKey = (run: RunName): string => `${runFolder(run)}snapshot.json`;

const snapshotGone = "The run's database snapshot was lost before every table was read. Run again.";

/** Until `signal` aborts, gives way to any session that the run keeps waiting. */
async function holdPolitely(
  client: pg.Client,
  { group }: Snapshot,
  signal: AbortSignal,
  recordEnd: (cause: string) => Promise<void>,
): Promise<void> {
  const wanted = await watchForWaiters(client, group, signal);
  if (wanted === undefined) return;
  await recordEnd(
    `Another session needed the table ${wanted} for itself, as ALTER TABLE and TRUNCATE do, and the run gave way so as not to hold up the database. Run again once that has ended.`,
  ).finally(() => releaseLocks(client, group));
}

/** Checks and locks the tables, exports the run's snapshot, and keeps it alive until `whileHeld` ends. */
export function exportSnapshot(
  config: pg.ClientConfig | undefined,
  lake: Lake,
  run: RunName,
  sources: readonly PostgresSource[],
  whileHeld: () => Promise<void>,
): Promise<void> {
  return withConnection(config, 'its catalogue', async (client) => {
    // The locks come first. A snapshot taken while a job is between TRUNCATE and COMMIT would see an empty table.
    await beginWithLocks(client, sources);
    const group = randomInt(2 ** 31);
    const { rows } = await client.query(`${joinGroup(group)}, pg_export_snapshot() AS id, pg_backend_pid() AS holder`);
    const snapshot = snapshotSchema.parse({ ...rows[0], group });
    // A second snapshot would let a row appear in one table and not in another.
    if (await lake.control.read(snapshotKey(run))) throw new SnapshotLostError(snapshotGone);
    await writeControl(lake.control, snapshotKey(run), snapshot);
    const recordEnd = (ended: string) => writeControl(lake.control, snapshotKey(run), { ...snapshot, ended });
    const finished = new AbortController();
    const holding = holdPolitely(client, snapshot, finished.signal, recordEnd).catch(async (error) => {
      await client.end();
      await recordEnd(explain(error, "The connection that held the run's database snapshot failed").message);
    });
    await Promise.allSettled([holding, whileHeld().finally(() => finished.abort())]).then((outcomes) => {
      for (const outcome of outcomes.toReversed()) if (outcome.status === 'rejected') throw outcome.reason;
    });
  });
}

/**
 * Proves that what this transaction has read is what the snapshot saw. The locks must still be held. They do not cover
 * a table that a function reads, nor one that is attached as a partition later, so each table that was read is compared
 * with its entry in the snapshot's pg_class. Functions such as pg_relation_filenode see the latest catalogue instead.
 */
async function checkUndisturbed(client: pg.Client, { holder, group }: Snapshot, source: Relation): Promise<void> {
  const { rows } = await client.query<{ held: boolean; changed: string | null }>(
    `SELECT $1 IN (${groupMembers(group)}) AS held, min(relation::regclass::text) AS changed
     FROM pg_locks LEFT JOIN pg_class c ON c.oid = relation
     WHERE pid = pg_backend_pid() AND locktype = 'relation' AND CASE
       WHEN c.oid IS NULL THEN pg_partition_root(relation) IS NULL
         AND (pg_identify_object('pg_class'::regclass, relation, 0)).type IN ('table', 'materialized view')
       WHEN relkind IN ('r', 'm') AND relnamespace <> 'pg_catalog'::regnamespace THEN
         relfilenode <> pg_relation_filenode(c.oid)
         OR NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)
           AND (pg_partition_root(c.oid) IS NOT NULL OR c.oid <> $2) END`,
    [holder, source.isView ? null : source.oid],
  );
  if (!rows[0]?.held) throw new SnapshotLostError(snapshotGone);
  if (rows[0].changed) {
    throw new SnapshotLostError(
      `The table ${rows[0].changed} was emptied, replaced or attached while the run was reading ${source.name}, which would not match the other tables. Run again.`,
    );
  }
}

/** Works on a source's table as the run's snapshot sees it. */
export async function inSnapshot<T>(
  config: pg.ClientConfig | undefined,
  { lake, run }: { lake: Lake; run: RunName },
  source: PostgresSource,
  work: (client: pg.Client, table: SourceTable) => Promise<T>,
): Promise<T> {
  const readSnapshot = () => readControl(lake.control, snapshotKey(run), snapshotSchema);
  const snapshot = await readSnapshot();
  if (!snapshot) throw new RetryableError("The run's database snapshot is not exported yet.");
  try {
    return await withPooledConnection(config, displayName(source), async (client) => {
      await begin(client, snapshot.id).catch((error) => {
        throw ['22023', '42704', '55000'].includes(codeOf(error) ?? '') ? new SnapshotLostError(snapshotGone) : error;
      });
      await client.query(joinGroup(snapshot.group));
      const [table] = await checkedTables(client, [source]);
      if (!table) throw new Error(`${source.name} has no table.`);
      const result = await work(client, table);
      await checkUndisturbed(client, snapshot, table);
      await client.query('ROLLBACK');
      return result;
    });
  } catch (error) {
    const ended = (await readSnapshot())?.ended;
    throw ended ? new SnapshotLostError(ended) : error;
  }
}
