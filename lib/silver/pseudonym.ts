import { createHmac } from 'node:crypto';
import { DuckDBScalarFunction, UUID, VARCHAR } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { Session } from '../engine/duckdb.js';
import { literal } from '../pipeline/quote.js';
import { checkSigner, hmacSigner } from './hmac.js';

/** The pseudonym of one normalised value. A domain's name has no colon, so two domains never sign the same text. */
export function pseudonymOf(key: Buffer, domain: string, value: string): string {
  return createHmac('sha256', key).update(`${domain}:${value}`).digest('hex').slice(0, 32);
}

/** Tells keys apart, and reveals nothing of them. */
export function keyFingerprint(key: Buffer): string {
  return createHmac('sha256', key).update('key fingerprint').digest('hex').slice(0, 16);
}

/** Functions belong to the process's one DuckDB instance, not to a session, and live as long as it does. */
const registered = new Map<string, DuckDBScalarFunction>();

/**
 * SQL for the pseudonym of a text, as 128 bits: cheaper than hex to hold and to compare. DuckDB hands over 2,048 values
 * at a time. The key stays in this process's memory, so no query, plan or error can show it.
 */
export function pseudonymBits(session: Session, key: Buffer, domain: string, textSql: string): string {
  const name = `pseudonym_${keyFingerprint(key)}`;
  if (!registered.has(name)) {
    const sign = hmacSigner(key);
    checkSigner(sign, key);
    const scalar = new DuckDBScalarFunction();
    scalar.setName(name);
    scalar.addParameter(VARCHAR);
    scalar.setReturnType(UUID);
    duckdb.scalar_function_set_function(scalar.scalar_function, (_, input, output) => sign(input, output));
    session.connection.registerScalarFunction(scalar);
    registered.set(name, scalar);
  }
  // concat never gives NULL, whose slot in a vector holds any bytes at all.
  return `CASE WHEN ${textSql} IS NOT NULL THEN ${name}(concat(${literal(`${domain}:`)}, ${textSql})) END`;
}

export function bitsAsHex(bitsSql: string): string {
  return `lower(hex(CAST(${bitsSql} AS BLOB)))`;
}
