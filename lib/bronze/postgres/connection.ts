import pLimit, { type LimitFunction } from 'p-limit';
import pg from 'pg';
import { codeOf, messageOf, SnapshotLostError, UsageError } from '../../pipeline/errors.js';
import { literal } from '../../pipeline/quote.js';
import { explain } from './errors.js';
import { snapshotGone } from './snapshot-record.js';
import { connectionAttempts } from './tls.js';

/** Enough to keep this process busy. The snapshot has one more of its own. */
export const connectionsAtOnce = 4;

/**
 * A client that vanishes does not close its connection, and the system's keepalive takes two hours to notice. So the
 * server ends a transaction, and frees its locks, once the client has sent no statement or taken no rows for this long.
 */
const longestSilence = '3min';

/**
 * TimeZone and DateStyle stay as the database and the role set them, since views depend on them. No row policy may hide
 * a row in silence, and one process scans a table from its first page, so that the same rows come in the same order.
 */
const settings = Object.entries({
  client_encoding: 'UTF8',
  extra_float_digits: 3,
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
  statement_timeout: 0,
  idle_in_transaction_session_timeout: longestSilence,
  tcp_user_timeout: longestSilence,
  lock_timeout: '2min',
  row_security: 'off',
  synchronize_seqscans: 'off',
  max_parallel_workers_per_gather: 0,
  enable_tidscan: 'on',
  jit: 'off',
}).map(([name, value]) => `SET LOCAL ${name} = ${literal(value)}`);

/** Only PostgreSQL 17 and later have the first. An SQL_ASCII database would refuse to send a byte that is not UTF-8. */
const settingsOfSomeServers = [
  "SELECT set_config('transaction_timeout', '0', true) WHERE current_setting('transaction_timeout', true) <> '0'",
  "SELECT set_config('client_encoding', 'SQL_ASCII', true) WHERE getdatabaseencoding() = 'SQL_ASCII'",
];

/** Starts a read-only transaction: on an exported snapshot, or else one in which each statement sees the latest state. */
export async function begin(client: pg.Client, snapshot?: string): Promise<void> {
  const start = snapshot
    ? `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET TRANSACTION SNAPSHOT ${literal(snapshot)}`
    : 'BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY';
  await client.query([start, ...settings, ...settingsOfSomeServers].join('; ')).catch((error) => {
    const isGone = snapshot && ['22023', '42704', '55000'].includes(codeOf(error) ?? '');
    throw isGone ? new SnapshotLostError(snapshotGone) : error;
  });
}

interface Connection {
  readonly client: pg.Client;
  /** Why it broke, if it did. */
  lost?: unknown;
}

const serverOf = ({ host, port }: pg.Client): string => `PostgreSQL at ${host}:${port}`;

async function connect([config, ...fallbacks]: readonly pg.ClientConfig[], refusal?: unknown): Promise<Connection> {
  const client = new pg.Client({
    connectionTimeoutMillis: 15_000,
    keepAlive: true,
    application_name: 'lakehouse',
    ...config,
  });
  const connection: Connection = { client };
  client.on('error', (error) => {
    connection.lost ??= error;
  });
  try {
    await client.connect();
    return connection;
  } catch (error) {
    await client.end();
    const lacksTls = /does not support SSL/.test(messageOf(error));
    // 28000: pg_hba.conf has no line for a connection with, or without, TLS.
    const mayDiffer = lacksTls || /^(28000|ERR_SSL|EPROTO|ECONNRESET)/.test(codeOf(error) ?? '');
    if (mayDiffer && fallbacks.length > 0) return connect(fallbacks, lacksTls ? undefined : error);
    const noPassword = messageOf(error).includes('password must be');
    const cause = noPassword ? new Error('it asks for a password, and none was given') : error;
    throw explain((lacksTls && refusal) || cause, `Cannot connect to ${serverOf(client)}`);
  }
}

function required(config: pg.ClientConfig | undefined): pg.ClientConfig {
  if (config) return config;
  throw new UsageError(
    'This pipeline reads PostgreSQL: give --postgres URL, or set PGHOST and the other PG variables.',
  );
}

type Work<T> = (client: pg.Client) => Promise<T>;

async function explaining<T>(connection: Connection, subject: string, work: Work<T>): Promise<T> {
  try {
    return await work(connection.client);
  } catch (error) {
    const server = serverOf(connection.client);
    if (error instanceof pg.DatabaseError) throw explain(error, `${server} refused to read ${subject}`);
    // Our own errors have a name of their own, and already say what is wrong.
    const isDrivers = connection.lost && error instanceof Error && error.name === 'Error';
    throw isDrivers ? explain(connection.lost, `The connection to ${server} was lost while reading ${subject}`) : error;
  }
}

/** Works on a connection of its own. `subject` is what it reads, for errors. */
export async function withConnection<T>(
  config: pg.ClientConfig | undefined,
  subject: string,
  work: Work<T>,
): Promise<T> {
  const connection = await connect(connectionAttempts(required(config)));
  try {
    return await explaining(connection, subject, work);
  } finally {
    await connection.client.end();
  }
}

const pools = new WeakMap<pg.ClientConfig, { readonly limit: LimitFunction; readonly idle: Connection[] }>();

/**
 * Works on one of a few shared connections, which `work` must leave outside a transaction. A connection is kept only
 * while other work waits for one, so none stays open in a Lambda that is frozen between calls.
 */
export function withPooledConnection<T>(
  given: pg.ClientConfig | undefined,
  subject: string,
  work: Work<T>,
): Promise<T> {
  const config = required(given);
  const pool = pools.get(config) ?? { limit: pLimit(connectionsAtOnce), idle: [] };
  pools.set(config, pool);
  return pool.limit(async () => {
    const connection = pool.idle.pop() ?? (await connect(connectionAttempts(config)));
    let isWanted = false;
    try {
      const result = await explaining(connection, subject, work);
      isWanted = pool.limit.pendingCount > pool.idle.length;
      return result;
    } finally {
      if (isWanted) pool.idle.push(connection);
      else await connection.client.end();
    }
  });
}
