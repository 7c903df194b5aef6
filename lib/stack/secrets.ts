import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { GetSecretValueCommand, PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type pg from 'pg';
import * as z from 'zod';
import { awsClientOptions } from '../lake/aws-client.js';
import { UsageError } from '../pipeline/errors.js';
import { parseKey } from '../silver/key.js';

/** Where Lambda keeps Amazon's authorities, those of RDS among them. Node does not load it by itself. */
const amazonAuthorities = '/var/runtime/ca-cert.pem';

const filled = z.string().min(1);
const databaseSchema = z.object({
  host: filled,
  port: z.coerce.number().int().default(5432),
  dbname: z.string().optional(),
  username: filled,
  password: filled,
  ca: z.string().optional(),
});

let shared: SecretsManagerClient | undefined;

function client(): SecretsManagerClient {
  shared ??= new SecretsManagerClient(awsClientOptions());
  return shared;
}

async function readSecret(SecretId: string): Promise<string> {
  return (await client().send(new GetSecretValueCommand({ SecretId }))).SecretString ?? '';
}

export async function readPseudonymKey(arn: string): Promise<Buffer> {
  return parseKey(await readSecret(arn), `The secret ${arn}`);
}

export async function writePseudonymKey(arn: string, key: Buffer): Promise<void> {
  await client().send(new PutSecretValueCommand({ SecretId: arn, SecretString: key.toString('hex') }));
}

/**
 * TLS is always on, and always verified. Errors name the secret's fields, never their values.
 * `address` has the host, port or dbname that were given beside the secret, and wins over it.
 */
export function databaseConfig(text: string, arn: string, address: object = {}): pg.ClientConfig {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw new UsageError(`The secret ${arn} is not JSON: it needs host, username and password.`);
  }
  const parsed = databaseSchema.safeParse(content instanceof Object ? { ...content, ...address } : content);
  if (!parsed.success) {
    const fields = parsed.error.issues.map(({ path }) => path.join('.') || 'host, username, password');
    const beside =
      fields.join() === 'host' ? ' If RDS manages the secret, give host beside its arn, and deploy again.' : '';
    throw new UsageError(`The secret ${arn} does not describe a database yet: fill in ${fields.join(', ')}.${beside}`);
  }
  const { host, port, dbname, username: user, password, ca } = parsed.data;
  const amazon = existsSync(amazonAuthorities) ? [readFileSync(amazonAuthorities, 'utf8')] : [];
  const ssl = { ca: ca || [...rootCertificates, ...amazon], rejectUnauthorized: true, host };
  return { host, port, database: dbname || 'postgres', user, password, ssl };
}

export async function readDatabaseSecret(arn: string, address?: object): Promise<pg.ClientConfig> {
  return databaseConfig(await readSecret(arn), arn, address);
}
