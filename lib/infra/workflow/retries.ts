// Only passing faults are named here. A DataError or a UsageError matches none of them, and fails the run at once.
import { Duration } from 'aws-cdk-lib';
import { JitterType, type RetryProps } from 'aws-cdk-lib/aws-stepfunctions';

/**
 * A new account runs 10 Lambdas at once, and a stage starts about 20. The pause grows from 2 s to 45 s in eight
 * tries and jitter halves it on average, so 90 tries wait about 30 minutes: two of the longest possible tasks.
 */
export const whenThrottled: RetryProps = {
  errors: ['Lambda.TooManyRequestsException'],
  interval: Duration.seconds(2),
  backoffRate: 1.5,
  maxDelay: Duration.seconds(45),
  jitterStrategy: JitterType.FULL,
  maxAttempts: 90,
};

/**
 * A snapshot's next holder has seven minutes to get a slot, while the readers also wait for one. So it asks every 2.5 s on
 * average, nine times as often as they do, and for as long.
 */
export const whenHolderThrottled: RetryProps = { ...whenThrottled, maxDelay: Duration.seconds(5), maxAttempts: 720 };

/** A service or the source database is briefly away: 2 + 4 + 8 + 16 + 32 + 64 s, about two minutes. */
export const whenUnavailable: RetryProps = {
  errors: [
    'RetryableError',
    'Lambda.ServiceException',
    'Lambda.AWSLambdaException',
    'Lambda.SdkClientException',
    'Lambda.ClientExecutionTimeoutException',
  ],
  interval: Duration.seconds(2),
  maxAttempts: 6,
};

/**
 * A function in a VPC loses its network interfaces after two weeks without a call, and takes minutes to get them back.
 * 5 + 10 + 20 + 40 s, then 14 times a minute: about 15 minutes.
 */
export const whenWaking: RetryProps = {
  errors: [
    'Lambda.ResourceNotReadyException',
    'Lambda.ENINotReadyException',
    // What a call gets while the function's state is Pending.
    'Lambda.ResourceConflictException',
    'Lambda.EC2ThrottledException',
    'Lambda.EC2UnexpectedException',
  ],
  interval: Duration.seconds(5),
  maxDelay: Duration.minutes(1),
  maxAttempts: 18,
};

/** The process died, ran out of memory or hung. Twice more, since a task too large for Lambda ends in the same way every time. */
export const whenKilled: RetryProps = {
  errors: ['Runtime.ExitError', 'Runtime.OutOfMemory', 'Sandbox.Timedout', 'Lambda.Unknown'],
  interval: Duration.seconds(2),
  maxAttempts: 2,
};
