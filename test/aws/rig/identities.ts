import { randomUUID } from 'node:crypto';
import {
  AttachRolePolicyCommand,
  CreateRoleCommand,
  IAMClient,
  UpdateAssumeRolePolicyCommand,
} from '@aws-sdk/client-iam';
import { GetFunctionConfigurationCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { stack } from './fixture.js';

const trust = JSON.stringify({
  Version: '2012-10-17',
  Statement: [
    { Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { AWS: 'arn:aws:iam::000000000000:root' } },
    { Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service: 'lambda.amazonaws.com' } },
  ],
});

async function assume(RoleArn: string) {
  const { Credentials } = await new STSClient().send(new AssumeRoleCommand({ RoleArn, RoleSessionName: 'test' }));
  const { AccessKeyId = '', SecretAccessKey = '', SessionToken } = Credentials ?? {};
  return { accessKeyId: AccessKeyId, secretAccessKey: SecretAccessKey, sessionToken: SessionToken };
}

/** The role of a deployed function, such as `Model`. */
export async function roleOf(functionId: string, of = stack) {
  const FunctionName = of.output('function', functionId);
  const { Role: arn = '' } = await new LambdaClient().send(new GetFunctionConfigurationCommand({ FunctionName }));
  return { arn, name: arn.split('/').at(-1) };
}

/** Credentials of a function's own role on the emulator, which is made to trust the test as well. */
export async function asFunction(functionId: string) {
  const { arn, name: RoleName } = await roleOf(functionId);
  await new IAMClient().send(new UpdateAssumeRolePolicyCommand({ RoleName, PolicyDocument: trust }));
  return assume(arn);
}

/** Credentials of a person who has the analyst's policy, this one, the engineer's for an operator, and nothing else. */
export async function asPerson(policyId: string, of = stack) {
  const [iam, RoleName] = [new IAMClient(), `person-${randomUUID()}`];
  const { Role } = await iam.send(new CreateRoleCommand({ RoleName, AssumeRolePolicyDocument: trust }));
  for (const id of new Set(['Analyst', policyId, ...(policyId === 'Operator' ? ['Engineer'] : [])])) {
    await iam.send(new AttachRolePolicyCommand({ RoleName, PolicyArn: of.output('policy', id) }));
  }
  return assume(Role?.Arn ?? '');
}

/** The same, as the environment of a command. */
export async function personEnvironment(policyId: string, of = stack) {
  const { accessKeyId, secretAccessKey, sessionToken } = await asPerson(policyId, of);
  return { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN: sessionToken };
}
