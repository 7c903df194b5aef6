import * as z from 'zod';

/** The message inside the Cause that Step Functions gives for a function's error. */
export function causeText(cause: string): string {
  try {
    return z.object({ errorMessage: z.string() }).parse(JSON.parse(cause.slice(cause.indexOf('{')))).errorMessage;
  } catch {
    return cause;
  }
}
