import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import * as z from 'zod';
import { awsClientOptions } from '../lake/aws-client.js';
import { DataError, RetryableError, UsageError } from '../pipeline/errors.js';
import { causeText } from '../stack/cause.js';
import type { DeployedStack } from '../stack/index.js';
import { checkAlarms } from './alarms.js';
import { attempt, type Check, checkSchema } from './check.js';
import type { DoctorEvent } from './worker.js';

/** The function that checks each part. lib/infra/doctor.ts lets the engineer call them. */
const workers: readonly [DoctorEvent['part'], string][] = [
  ['database', 'ExtractPostgres'],
  ['files', 'ExtractFiles'],
  ['lake', 'Pseudonymise'],
];

async function ask(FunctionName: string, event: DoctorEvent): Promise<Check[]> {
  const call = new InvokeCommand({ FunctionName, Payload: JSON.stringify(event) });
  const { FunctionError, Payload } = await new LambdaClient(awsClientOptions()).send(call).catch((error) => {
    if (!/^Resource(NotReady|Conflict)Exception$/.test(error.name)) throw error;
    throw new RetryableError(
      `The function ${FunctionName} is waking up or being deployed. Try again in a few minutes.`,
    );
  });
  const answer = Payload?.transformToString() ?? '';
  if (FunctionError) throw new DataError(causeText(answer));
  return z.array(checkSchema).parse(JSON.parse(answer));
}

function alarmTopic(stack: DeployedStack): string {
  try {
    return stack.output('topic', 'alarms');
  } catch {
    throw new UsageError(
      `The stack ${stack.name} was deployed by a version without \`doctor\`: deploy it again first.`,
    );
  }
}

/** Checks the definition that is deployed, from where it runs. It writes nothing but the functions' logs. */
export async function examineStack(stack: DeployedStack, pipeline: string): Promise<Check[]> {
  const topic = alarmTopic(stack);
  const checks = await Promise.all([
    ...workers.map(([part, id]) =>
      attempt(part, () => ask(stack.output('function', id), { pipeline, step: 'doctor', part })),
    ),
    checkAlarms(topic),
  ]);
  return checks.flat();
}
