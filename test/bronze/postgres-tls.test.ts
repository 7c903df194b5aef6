import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, chownSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, beforeEach, expect, inject, test, vi } from 'vitest';
import { withConnection } from '../../lib/bronze/postgres/connection.js';
import { startPostgres } from '../../lib/demo/postgres.js';
import { databaseConfig } from '../../lib/stack/secrets.js';
import { execute } from '../support/database.js';

const hasOpenssl = spawnSync('openssl', ['version']).status === 0;
let url: string;
let authority: string;

/** A server of its own, whose self-signed certificate names localhost and not 127.0.0.1. */
beforeAll(async () => {
  if (!hasOpenssl) return;
  const server = await startPostgres();
  url = server.url;
  const folder = (await execute(url, 'SHOW data_directory')).rows[0].data_directory;
  const key = join(folder, 'server.key');
  authority = join(folder, 'server.crt');
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost'.split(' ');
  execFileSync('openssl', [...request, '-keyout', key, '-out', authority], { stdio: 'ignore' });
  chownSync(key, statSync(folder).uid, statSync(folder).gid);
  chmodSync(key, 0o600);
  await execute(url, 'ALTER SYSTEM SET ssl = on');
  await execute(url, 'SELECT pg_reload_conf()');
  await vi.waitUntil(async () => (await execute(url, 'SHOW ssl')).rows[0].ssl === 'on', 30_000);
  return server.stop;
});
beforeEach(({ skip }) => skip(!hasOpenssl, 'openssl is needed to make a certificate'));
afterEach(() => vi.unstubAllEnvs());

const outcome = (config) =>
  withConnection(typeof config === 'string' ? { connectionString: config } : config, 'nothing', async (client) => {
    const { rows } = await client.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
    return rows[0].ssl ? 'encrypted' : 'plain';
  }).catch(({ message }) => message);

test.for([
  ['', /^encrypted/],
  ['sslmode=disable', /^plain/],
  ['sslmode=allow', /^plain/],
  ['sslmode=prefer', /^encrypted/],
  ['sslmode=require', /self.signed certificate.*sslrootcert=FILE/],
  ['sslmode=require&sslrootcert=AUTHORITY', /^encrypted/],
  ['sslmode=verify-ca', /needs the authority's certificate/],
  ['sslmode=verify-ca&sslrootcert=AUTHORITY', /^encrypted/],
  ['sslmode=verify-full&sslrootcert=AUTHORITY', /Connect by a name that the certificate has/],
  ['sslrootcert=system', /self.signed certificate/],
  ['sslmode=require&sslrootcert=absent.pem', /absent\.pem, given as sslrootcert, cannot be read/],
  ['sslmode=yes', /expected disable, allow/],
])('a server with TLS, and the settings "%s"', async ([query, expected]) => {
  expect(await outcome(`${url}?${query.replace('AUTHORITY', authority)}`)).toMatch(expected);
});

test('PGSSLMODE and PGSSLROOTCERT stand in for the URL', async () => {
  vi.stubEnv('PGSSLMODE', 'verify-full');
  expect(await outcome(url)).toMatch(/self.signed certificate/);
  vi.stubEnv('PGSSLROOTCERT', authority);
  expect(await outcome(url.replace('127.0.0.1', 'localhost'))).toBe('encrypted');
});

test('a server without TLS serves prefer, and not require', async () => {
  expect(await outcome(`${inject('postgres')}?sslmode=prefer`)).toBe('plain');
  expect(await outcome(`${inject('postgres')}?sslmode=require`)).toMatch(/does not support SSL.*sslmode=prefer/);
});

test('a secret on AWS is verified whatever the environment says', async () => {
  vi.stubEnv('PGSSLMODE', 'disable');
  const { hostname: host, port, username, password } = new URL(url);
  const config = databaseConfig(JSON.stringify({ host, port, username, password }), 'the secret');
  expect(await outcome(config)).toMatch(/self.signed certificate/);
});
