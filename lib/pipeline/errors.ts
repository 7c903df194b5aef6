import { tmpdir } from 'node:os';

/** The call or the definition is wrong (exit 2). The message is all that the user sees. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** The data or the run failed (exit 1), and trying again will not help. The message holds no personal value. */
export class DataError extends Error {
  override name = 'DataError';
}

/**
 * The run's view of the database ended before every table was read, as when it gave way to an ALTER TABLE. A new run may
 * succeed. It keeps the name DataError, which the state machine knows.
 */
export class SnapshotLostError extends DataError {}

/** A write failed for lack of space, so the data is not at fault. */
export class DiskFullError extends DataError {}

/** A transient fault (exit 1): on AWS, the state machine tries again. */
export class RetryableError extends Error {
  override name = 'RetryableError';
}

/** What to tell the user when Node or DuckDB could not write for lack of space. Undefined for any other error. */
export function diskFullMessage(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const fromDuckDb = /^IO Error: .*(No space left on device|quota exceeded)/.test(error.message);
  if (!fromDuckDb && codeOf(error) !== 'ENOSPC' && codeOf(error) !== 'EDQUOT') return undefined;
  const path = /['"](\/.*?)['"](:| ->|$)/m.exec(error.message)?.[1];
  return (
    `The disk is full: ${path ?? `a file in the lake or in the scratch folder (under ${tmpdir()})`} could not be written. ` +
    'Free some space, then run the command again: what was published is unharmed. ' +
    'A lower `keep_releases` makes the lake smaller, and TMPDIR moves the scratch folder.'
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? (diskFullMessage(error) ?? error.message) : String(error);
}

/** The `code` of a Node or PostgreSQL error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
