import { codeOf, DataError, messageOf, RetryableError } from '../../pipeline/errors.js';

/** Lost or silent connections, a full or restarting server, and conflicts with other work. */
const transient = /^(08|53|57P|25P03|40|55P03|ECONN|ETIMEDOUT|EPIPE|EHOSTUNREACH|ENETUNREACH|EAI_AGAIN)/;

/** By a pattern over the error's code, a space and its message. The server may write its messages in any language. */
const remedies: readonly [RegExp, string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    'Give the certificate of the authority that signed it: sslrootcert=FILE in the URL, PGSSLROOTCERT, or `ca` in the secret on AWS.',
  ],
  [/^ERR_TLS_CERT_ALTNAME/, 'Connect by a name that the certificate has, or use sslmode=verify-ca.'],
  [/does not support SSL/, 'Turn TLS on in the server. Outside AWS, sslmode=prefer connects without it.'],
  [
    /^40001|conflict with recovery/,
    'This standby cancels queries that delay replication: set hot_standby_feedback = on or raise max_standby_streaming_delay there, or read the primary.',
  ],
  [
    /^28P01|asks for a password/,
    "Give the role's name and password in the URL, in PGUSER and PGPASSWORD, or in the secret on AWS.",
  ],
  [/^42501/, 'Grant the role what it lacks, or connect as another one.'],
  [
    /^(22021|22P05)/,
    "It has a character that the database's encoding cannot give as UTF-8: correct it in the database.",
  ],
  [/^53300/, 'A run needs up to 5 connections, or 2 with --sequential.'],
];

/** An error of the driver or the server, as one for the user: what failed, the cause and, if known, the remedy. */
export function explain(error: unknown, what: string): Error {
  const code = codeOf(error) ?? '';
  // Errors of class 22 quote the value that they are about.
  const cause = code.startsWith('22') ? `a value cannot be read (SQLSTATE ${code})` : messageOf(error) || code;
  const remedy = remedies.find(([pattern]) => pattern.test(`${code} ${cause}`))?.[1];
  const mayPass = transient.test(code) || /timeout|terminated/i.test(cause);
  return new (mayPass ? RetryableError : DataError)(`${what}: ${cause}.${remedy ? ` ${remedy}` : ''}`);
}
