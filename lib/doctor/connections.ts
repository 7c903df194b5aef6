import type pg from 'pg';
import { counted } from '../pipeline/counted.js';
import type { Check } from './check.js';

/** A run cannot do with fewer than `least` connections, and opens up to `wanted`. */
export interface ConnectionNeeds {
  readonly least: number;
  readonly wanted: number;
  /** How to make a run need fewer. */
  readonly otherwise?: string;
}

/**
 * The tightest of the three limits, and what it leaves once this connection has closed. Any role sees the database and
 * the role of every session, but not its kind: the server's own processes are those that lack one or the other.
 */
const tightestLimit = `WITH others AS (
    SELECT datid, usesysid FROM pg_stat_activity WHERE datid IS NOT NULL AND usesysid IS NOT NULL AND pid <> pg_backend_pid()),
  me AS (SELECT oid, rolname, rolsuper, rolconnlimit FROM pg_roles WHERE rolname = session_user),
  reserved AS (SELECT sum(setting::int) AS slots FROM pg_settings WHERE name LIKE '%reserved\\_connections')
  SELECT current_setting('max_connections')::int - CASE WHEN rolsuper THEN 0 ELSE slots END
    - (SELECT count(*) FROM others) AS free, 'max_connections' AS setting FROM me, reserved
  UNION ALL SELECT rolconnlimit - (SELECT count(*) FROM others WHERE usesysid = me.oid),
    'the CONNECTION LIMIT of the role ' || rolname FROM me WHERE rolconnlimit >= 0 AND NOT rolsuper
  UNION ALL SELECT datconnlimit - (SELECT count(*) FROM others WHERE datid = d.oid),
    'the CONNECTION LIMIT of the database ' || datname
    FROM pg_database d, me WHERE datname = current_database() AND datconnlimit >= 0 AND NOT rolsuper
  ORDER BY free LIMIT 1`;

/** It counts rather than connects, so as not to take a busy database's last connections. */
export async function checkConnections(client: pg.Client, needs: ConnectionNeeds): Promise<Check> {
  const { least, wanted, otherwise } = needs;
  const [tightest] = (await client.query<{ free: string; setting: string }>(tightestLimit)).rows;
  const free = Math.max(Number(tightest?.free), 0);
  const found = `${counted(free, 'connection')} ${free === 1 ? 'is' : 'are'} free`;
  if (free >= wanted) return { name: 'connections', status: 'passed', message: `${found}.` };
  const remedy = `Raise ${tightest?.setting}${otherwise ? `, or ${otherwise}` : ''}.`;
  return free < least
    ? { name: 'connections', status: 'failed', message: `${found}, and a run needs ${least}. ${remedy}` }
    : { name: 'connections', status: 'warning', message: `${found}, and a run may ask for ${wanted}. ${remedy}` };
}
