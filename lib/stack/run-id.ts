import { createHash } from 'node:crypto';
import type { Lake } from '../lake/lake.js';
import { runIds } from '../lake/runs.js';

const suffixOf = (execution: string) => `-${createHash('sha256').update(execution).digest('hex').slice(0, 6)}`;

/** Every state of an execution, and every retry, works out the same id from its ARN and its start. */
export function runIdOf(execution: string, started: string): string {
  return (
    new Date(started)
      .toISOString()
      .replace(/[-:.Z]/g, '')
      .replace('T', '-') + suffixOf(execution)
  );
}

/** Undefined when the execution has not begun a run. */
export async function findRunId(lake: Lake, pipeline: string, execution: string): Promise<string | undefined> {
  return (await runIds(lake, pipeline)).find((id) => id.endsWith(suffixOf(execution)));
}
