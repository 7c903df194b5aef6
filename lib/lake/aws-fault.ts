import * as z from 'zod';
import { codeOf, DataError, RetryableError, UsageError } from '../pipeline/errors.js';

const answerSchema = z.object({ $metadata: z.object({ httpStatusCode: z.number().optional() }) });

const transientNames = /Throttl|TooManyRequests|SlowDown|Timeout|ConcurrentModification|AlreadyExists|InternalServ/;
const transientCodes = /^(ECONN|ETIMEDOUT|EPIPE|EAI_AGAIN|ENOTFOUND|E\w+UNREACH|ERR_STREAM_PREMATURE_CLOSE)/;

const routeAdvice =
  'From a private subnet, that service needs a VPC endpoint or a NAT gateway, and the security groups must allow port 443.';

/** A fault of AWS, of the network or of the credentials, as one of ours. Undefined for any other error. */
export function awsFault(error: unknown, about?: string): DataError | RetryableError | UsageError | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error.name === 'CredentialsProviderError' || error.message === 'Region is missing') {
    return new UsageError(`AWS is not set up (${error.message}): set AWS_PROFILE, or the keys and AWS_REGION.`);
  }
  const place = about ? ` for ${about}` : '';
  const code = codeOf(error) ?? '';
  if (transientCodes.test(code)) {
    const remedy = /^(ETIMEDOUT|E\w+UNREACH)/.test(code) ? `. ${routeAdvice}` : '';
    return new RetryableError(`The connection to AWS failed${place}: ${error.message || code}${remedy}`);
  }
  const answer = answerSchema.safeParse(error);
  if (!answer.success) return undefined;
  const status = answer.data.$metadata.httpStatusCode ?? 0;
  const transient = status >= 500 || status === 429 || transientNames.test(error.name);
  return new (transient ? RetryableError : DataError)(`AWS answered ${error.name}${place}: ${error.message}`);
}
