// The CDK's own bucket grants use action wildcards, and always tie listing to reading.
import type { Stack } from 'aws-cdk-lib';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { CfnSecret, type ISecret } from 'aws-cdk-lib/aws-secretsmanager';

const bucketRights = {
  list: { bucket: ['s3:ListBucket'], objects: [], key: [] },
  // Without ListBucket, a missing object answers 403 and not 404.
  read: { bucket: ['s3:ListBucket'], objects: ['s3:GetObject'], key: ['kms:Decrypt'] },
  // A multipart upload decrypts its data key at each part.
  write: {
    bucket: [],
    objects: ['s3:PutObject', 's3:AbortMultipartUpload', 's3:ListMultipartUploadParts'],
    key: ['kms:GenerateDataKey', 'kms:Decrypt'],
  },
  remove: { bucket: ['s3:ListBucket'], objects: ['s3:DeleteObject'], key: [] },
  /** Destroying old object versions. */
  purge: { bucket: ['s3:ListBucketVersions'], objects: ['s3:DeleteObjectVersion'], key: [] },
  /** What Athena asks of a bucket, with its caller's rights. */
  athena: { bucket: ['s3:GetBucketLocation', 's3:ListBucketMultipartUploads'], objects: [], key: [] },
} as const;

export type BucketRight = keyof typeof bucketRights;

export function allow(grantee: IGrantable, actions: readonly string[], resourceArns: readonly string[]): void {
  if (actions.length === 0 || resourceArns.length === 0) return;
  Grant.addToPrincipal({ grantee, actions: [...new Set(actions)], resourceArns: [...resourceArns] });
}

/** Rights on the objects that match `keys`, and with them the rights on the bucket's KMS key that they need. */
export function grantBucket(grantee: IGrantable, bucket: IBucket, rights: readonly BucketRight[], keys = ['*']): void {
  const actions = (on: 'bucket' | 'objects' | 'key') => rights.flatMap((right) => bucketRights[right][on]);
  allow(grantee, actions('bucket'), [bucket.bucketArn]);
  allow(
    grantee,
    actions('objects'),
    keys.map((key) => bucket.arnForObjects(key)),
  );
  if (bucket.encryptionKey) allow(grantee, actions('key'), [bucket.encryptionKey.keyArn]);
}

export function secretPattern(secret: ISecret): string {
  // `Id` and `Ref` are both the ARN on AWS, but the rig's emulator gives the name for `Ref`.
  if (secret.node.defaultChild instanceof CfnSecret) return secret.node.defaultChild.attrId;
  // A secret imported by name has six more characters in its real ARN.
  return secret.secretFullArn ?? `${secret.secretArn}-??????`;
}

export function grantSecret(grantee: IGrantable, secret: ISecret, { replace = false } = {}): void {
  const actions = ['secretsmanager:GetSecretValue', ...(replace ? ['secretsmanager:PutSecretValue'] : [])];
  allow(grantee, actions, [secretPattern(secret)]);
  const keyActions = ['kms:Decrypt', ...(replace ? ['kms:GenerateDataKey'] : [])];
  if (secret.encryptionKey) allow(grantee, keyActions, [secret.encryptionKey.keyArn]);
}

const glueRights = {
  read: ['GetDatabase', 'GetDatabases', 'GetTable', 'GetTables', 'GetPartition', 'GetPartitions', 'BatchGetPartition'],
  define: ['CreateTable', 'UpdateTable', 'DeleteTable'],
  /** What an INSERT does to the catalog. */
  insert: ['CreatePartition', 'BatchCreatePartition', 'UpdatePartition', 'BatchUpdatePartition'],
} as const;

/** Glue checks each call against the catalog, the database and the table. */
export function grantGlue(
  grantee: IGrantable,
  stack: Stack,
  rights: readonly (keyof typeof glueRights)[],
  databases: readonly string[],
): void {
  const resources = ['catalog', ...databases.flatMap((name) => [`database/${name}`, `table/${name}/*`])];
  allow(
    grantee,
    rights.flatMap((right) => glueRights[right].map((action) => `glue:${action}`)),
    resources.map((resource) => stack.formatArn({ service: 'glue', resource })),
  );
}
