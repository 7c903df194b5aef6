// The fields of the setting `adopt`, and what can be known of them without an account.
import { Token } from 'aws-cdk-lib';
import { zoneNames } from '../stack/outputs.js';

export const keptBuckets = [...zoneNames, 'accessLogs'] as const;
export type KeptBucket = (typeof keptBuckets)[number];

export const keptKeys = ['identifyingKey', 'analyticsKey', 'pseudonymSecretKey'] as const;
export type KeptKey = (typeof keptKeys)[number];

export const keptFields = [...keptBuckets, ...keptKeys, 'pseudonymSecret'] as const;

/** The buckets' names, and the ARNs of the keys and the secret, as in the SSM parameter `/lakehouse/<stack>/adopt`. */
export type KeptResources = Readonly<Record<(typeof keptFields)[number], string>>;

/** A bucket adopted for another zone would show its content to that zone's readers. */
export function* adoptionProblems(adopt: KeptResources, region: string): Generator<string> {
  for (const field of keptFields) {
    const first = keptFields.find((other) => adopt[other] === adopt[field]);
    if (first !== field) yield `adopt gives ${adopt[field]} as both ${first} and ${field}: each has its own`;
  }
  for (const zone of keptBuckets) {
    const name = adopt[zone];
    // CloudFormation names a bucket after its logical id.
    const madeFor = keptBuckets.find((other) => name.includes(`zones${other.toLowerCase()}`)) ?? zone;
    if (!/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/.test(name)) yield `adopt.${zone} is "${name}": give the bucket's name`;
    else if (madeFor !== zone) yield `adopt.${zone} is ${name}, which was made for ${madeFor}: give each zone its own`;
  }
  for (const field of [...keptKeys, 'pseudonymSecret'] as const) {
    const [service, resource] =
      field === 'pseudonymSecret' ? ['secretsmanager', 'secret:.+-\\w{6}'] : ['kms', 'key/.+'];
    const found = new RegExp(`^arn:[\\w-]+:${service}:([\\w-]+):\\d{12}:${resource}$`).exec(adopt[field])?.[1];
    if (!found) yield `adopt.${field} is "${adopt[field]}": give its complete ARN, not a name or an alias`;
    else if (!Token.isUnresolved(region) && found !== region) {
      yield `adopt.${field} is in ${found}, and the stack in ${region}: deploy in ${found}, or restore a backup`;
    }
  }
}
