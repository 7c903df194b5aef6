// Every table is read from one exported snapshot, which a holder keeps alive meanwhile.
import type pg from 'pg';
import { RetryableError, SnapshotLostError } from '../../pipeline/errors.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { displayName, type Relation } from './catalog.js';
import { begin, withPooledConnection } from './connection.js';
import { holders, joinGroup } from './locks.js';
import { checkedTables, type SourceTable } from './mismatches.js';
import { readSnapshot, type SnapshotPlace, snapshotGone } from './snapshot-record.js';

/**
 * Proves that what this transaction has read is what the snapshot saw. The locks must still be held. They do not cover
 * a table that a function reads, nor one that is attached as a partition later, so each table that was read is compared
 * with its entry in the snapshot's pg_class. Functions such as pg_relation_filenode see the latest catalogue instead.
 */
async function checkUndisturbed(client: pg.Client, group: number, source: Relation): Promise<void> {
  const { rows } = await client.query<{ held: boolean; changed: string | null }>(
    `SELECT EXISTS (${holders(group)}) AS held, min(relation::regclass::text) AS changed
     FROM pg_locks LEFT JOIN pg_class c ON c.oid = relation
     WHERE pid = pg_backend_pid() AND locktype = 'relation' AND CASE
       WHEN c.oid IS NULL THEN pg_partition_root(relation) IS NULL
         AND (pg_identify_object('pg_class'::regclass, relation, 0)).type IN ('table', 'materialized view')
       WHEN relkind IN ('r', 'm') AND relnamespace <> 'pg_catalog'::regnamespace THEN
         relfilenode <> pg_relation_filenode(c.oid)
         OR NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)
           AND (pg_partition_root(c.oid) IS NOT NULL OR c.oid <> $1) END`,
    [source.isView ? null : source.oid],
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
  place: SnapshotPlace,
  source: PostgresSource,
  work: (client: pg.Client, table: SourceTable) => Promise<T>,
): Promise<T> {
  const snapshot = await readSnapshot(place);
  if (!snapshot) throw new RetryableError("The run's database snapshot is not exported yet.");
  let isImported = false;
  try {
    return await withPooledConnection(config, displayName(source), async (client) => {
      await begin(client, snapshot.id);
      isImported = true;
      await client.query(joinGroup(snapshot.group));
      const [table] = await checkedTables(client, [source]);
      if (!table) throw new Error(`${source.name} has no table.`);
      const result = await work(client, table);
      await checkUndisturbed(client, snapshot.group, table);
      await client.query('ROLLBACK');
      return result;
    });
  } catch (error) {
    const latest = await readSnapshot(place);
    if (latest?.ended) throw new SnapshotLostError(latest.ended);
    // The holder was relieved between the reading of its record and the import.
    if (!isImported && latest?.id !== snapshot.id) return inSnapshot(config, place, source, work);
    throw error;
  }
}
