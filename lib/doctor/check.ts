import * as z from 'zod';
import { awsFault } from '../lake/aws-fault.js';
import { codeOf, DataError, messageOf, RetryableError, UsageError } from '../pipeline/errors.js';

export const checkSchema = z.object({
  name: z.enum(['database', 'connections', 'tables', 'network', 'files', 'lake', 'key', 'alarms']),
  /** With a `warning`, a run may be slow or fail. */
  status: z.enum(['passed', 'warning', 'failed']),
  /** What was found and, unless it passed, the remedy. It holds no personal value and no secret. */
  message: z.string(),
});
export type Check = z.infer<typeof checkSchema>;

function knownCause(error: unknown): string | undefined {
  if (error instanceof DataError || error instanceof UsageError || error instanceof RetryableError)
    return error.message;
  if (codeOf(error) === 'EACCES') return `${messageOf(error)}. Let this user read it.`;
  return awsFault(error)?.message;
}

/**
 * Runs a check that throws as a run would, and gives a failure for each line of its error. A text that it returns has
 * passed. An error that is none of ours is a fault of the program, and is thrown on.
 */
export async function attempt(name: Check['name'], work: () => Promise<string | Check[]>): Promise<Check[]> {
  try {
    const outcome = await work();
    return typeof outcome === 'string' ? [{ name, status: 'passed', message: outcome }] : outcome;
  } catch (error) {
    const cause = knownCause(error);
    if (cause === undefined) throw error;
    return cause.split('\n').map((message) => ({ name, status: 'failed', message }));
  }
}
