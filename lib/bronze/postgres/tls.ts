// sslmode and the certificate settings, read as psql reads them. The driver's own reading differs, and warns about it.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { codeOf, UsageError } from '../../pipeline/errors.js';

type Settings = Pick<URLSearchParams, 'get'>;
type Tls = ConnectionOptions | false;

const tlsSetting = /^(ssl(mode|rootcert|cert|key|password|crl)?|uselibpqcompat)$/;

const setting = (url: Settings, name: string): string | undefined =>
  url.get(name) || process.env[`PG${name.toUpperCase()}`] || undefined;

/** The file that a setting names, or else libpq's default file if it exists. */
function pemFile(url: Settings, name: string, defaultFile: string): string | undefined {
  const given = setting(url, name);
  const path = given ?? join(homedir(), '.postgresql', defaultFile);
  if (given === 'system' || (given === undefined && !existsSync(path))) return undefined;
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`The file ${path}, given as ${name}, cannot be read (${codeOf(error)}).`);
  }
}

function modeOf(url: Settings): string {
  const flag = url.get('ssl');
  const byFlag =
    flag === null ? undefined : ({ '0': 'disable', false: 'disable', 'no-verify': flag }[flag] ?? 'verify-full');
  const namesFile = ['sslrootcert', 'sslcert', 'sslkey'].some((name) => url.get(name));
  const implied = namesFile || setting(url, 'sslrootcert') === 'system' ? 'verify-full' : undefined;
  return url.get('sslmode') || byFlag || process.env.PGSSLMODE || implied || 'prefer';
}

function tlsChoices(url: Settings): Tls[] {
  const mode = modeOf(url);
  if (mode === 'disable') return [false];
  const identity = {
    cert: pemFile(url, 'sslcert', 'postgresql.crt'),
    key: pemFile(url, 'sslkey', 'postgresql.key'),
    passphrase: url.get('sslpassword') ?? undefined,
  };
  const unverified = { ...identity, rejectUnauthorized: false };
  if (mode === 'prefer') return [unverified, false];
  if (mode === 'allow') return [false, unverified];
  if (mode === 'no-verify') return [unverified];
  const ca = pemFile(url, 'sslrootcert', 'root.crt');
  const verified = { ...identity, ca, crl: pemFile(url, 'sslcrl', 'root.crl'), rejectUnauthorized: true };
  if (mode === 'verify-full') return [verified];
  if (mode !== 'require' && mode !== 'verify-ca')
    throw new UsageError(`sslmode is ${mode}: expected disable, allow, prefer, require, verify-ca or verify-full.`);
  if (ca !== undefined) return [{ ...verified, checkServerIdentity: () => undefined }];
  // Anyone can get a certificate from a public authority, so it proves nothing without the host's name.
  if (mode === 'verify-ca')
    throw new UsageError(
      "sslmode=verify-ca needs the authority's certificate: give sslrootcert=FILE, or PGSSLROOTCERT.",
    );
  return [url.get('uselibpqcompat') === 'true' ? unverified : verified];
}

/** The ways to connect, to be tried in order. A configuration that has its own `ssl`, as on AWS, is left as it is. */
export function connectionAttempts({ connectionString, ...config }: pg.ClientConfig): pg.ClientConfig[] {
  if (config.ssl !== undefined && connectionString === undefined) return [config];
  const [, address, query = ''] = /^([^?]*)\??(.*)$/s.exec(connectionString ?? '') ?? [];
  const others = query.split('&').filter((pair) => !tlsSetting.test(pair.split('=')[0] ?? ''));
  const server = { ...config, ...(address ? parseIntoClientConfig(`${address}?${others.join('&')}`) : {}) };
  const isSocket = (server.host || process.env.PGHOST)?.startsWith('/');
  return (isSocket ? [false] : tlsChoices(new URLSearchParams(query))).map((ssl) => ({ ...server, ssl }));
}
