import { DataError, DiskFullError, diskFullMessage, messageOf } from '../pipeline/errors.js';

const engineError = /^([A-Z][A-Za-z ]+ Error): ([\s\S]*)/;

/** Errors about the SQL or the machine. The others quote the value that they stumbled on. */
const holdsNoValue = /^(Binder|Parser|Catalog|IO|Out of Memory) Error$/;

/** DuckDB's message without any value of the data, or undefined when the error is not DuckDB's. */
function safeEngineMessage(error: unknown): string | undefined {
  const [, kind, detail = ''] = engineError.exec(messageOf(error)) ?? [];
  if (!kind) return undefined;
  const firstLine = detail.split('\n')[0] ?? '';
  if (holdsNoValue.test(kind)) return `${kind}: ${firstLine}`;
  return `${kind}: ${firstLine.replace(/\s*(["'(:]|\b-?\d).*/, '')} (the value is not shown)`;
}

/** Runs work on patient data, and takes the values out of DuckDB's errors so that they can be logged. */
export async function hidingValues<T>(subject: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (diskFullMessage(error)) throw new DiskFullError(`${subject}: ${messageOf(error)}`);
    const message = error instanceof DataError ? undefined : safeEngineMessage(error);
    throw message ? new DataError(`${subject}: ${message}`) : error;
  }
}
