import { Duration, RemovalPolicy, Stack, Tags } from 'aws-cdk-lib';
import { Alias, type IKey, Key } from 'aws-cdk-lib/aws-kms';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  type BucketProps,
  CfnBucketPolicy,
  ObjectOwnership,
} from 'aws-cdk-lib/aws-s3';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { StringParameter } from 'aws-cdk-lib/aws-ssm';
import { Construct } from 'constructs';
import { zoneNames } from '../stack/outputs.js';
import { acknowledge } from './acknowledge.js';
import { secretPattern } from './grants.js';
import { type KeptBucket, type KeptKey, type KeptResources, keptBuckets } from './kept.js';
import { addOutput } from './output.js';
import type { LakehouseProps } from './props.js';

const printable = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
const notHexadecimal = printable.filter((character) => !/[0-9a-f]/.test(character)).join('');

const guarded = {
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
  objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
  enforceSSL: true,
  minimumTLSVersion: 1.2,
};

const capitalised = (name: string) => name.charAt(0).toUpperCase() + name.slice(1);

/** The zones of a stack that made its keys and its secret. */
export type OwnZones = Zones & {
  readonly identifyingKey: Key;
  readonly analyticsKey: Key;
  readonly pseudonymSecret: Secret;
};

/** Everything that holds data. It outlives the stack, and its ids are frozen: a new id is a new, empty resource. */
export class Zones extends Construct {
  /** Encrypts landing and bronze, where people can be identified. */
  readonly identifyingKey: IKey;
  /** Encrypts silver, gold, control and query results. */
  readonly analyticsKey: IKey;
  /** The HMAC key of the pseudonyms, as 64 hexadecimal digits, under a KMS key of its own. */
  readonly pseudonymSecret: ISecret;
  readonly landing: Bucket;
  readonly bronze: Bucket;
  readonly silver: Bucket;
  readonly gold: Bucket;
  readonly control: Bucket;
  readonly results: Bucket;
  readonly accessLogs: Bucket;
  /** Tells a function where they are. */
  readonly environment: Record<string, string> = {};
  private readonly adopt: KeptResources | undefined;
  private readonly removalPolicy: RemovalPolicy;
  /**
   * For what is named after the stack. Once kept, those names make a new stack fail unless it adopts them, so it
   * cannot start an empty lake in which erased people return. A demo frees them for the real stack.
   */
  private readonly namePolicy: RemovalPolicy;

  constructor(scope: Construct, id: string, props: LakehouseProps) {
    super(scope, id);
    this.adopt = props.adopt;
    // A first deploy that fails takes back what it made, and must never take what it adopted.
    this.removalPolicy = props.adopt ? RemovalPolicy.RETAIN : RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;
    this.namePolicy = props.demo ? RemovalPolicy.DESTROY : this.removalPolicy;
    this.identifyingKey = this.key('identifyingKey', 'identifying', 'landing and bronze');
    this.analyticsKey = this.key('analyticsKey', 'analytics', 'silver, gold, control and query results');
    const secretKey = this.key('pseudonymSecretKey', 'pseudonym-secret', 'the pseudonym secret');
    this.pseudonymSecret = this.secret(secretKey);

    this.accessLogs = this.bucket('accessLogs', {
      // S3 does not deliver access logs to a bucket under a KMS key.
      encryption: BucketEncryption.S3_MANAGED,
      lifecycleRules: [{ expiration: Duration.days(props.logRetention ?? RetentionDays.ONE_YEAR) }],
    });

    const zone = (name: KeptBucket, encryptionKey: IKey, oldVersionDays?: number, expiration?: Duration) =>
      this.bucket(name, {
        encryptionKey,
        bucketKeyEnabled: true,
        versioned: oldVersionDays !== undefined,
        serverAccessLogsBucket: this.accessLogs,
        serverAccessLogsPrefix: `${name}/`,
        lifecycleRules: [
          {
            abortIncompleteMultipartUploadAfter: Duration.days(1),
            ...(oldVersionDays && { noncurrentVersionExpiration: Duration.days(oldVersionDays) }),
            ...(expiration ? { expiration } : oldVersionDays && { expiredObjectDeleteMarker: true }),
          },
        ],
      });
    this.landing = zone('landing', this.identifyingKey, 7, props.landingRetention);
    // What is removed from bronze is gone at once: it can be extracted again.
    this.bronze = zone('bronze', this.identifyingKey, undefined, props.bronzeRetention ?? Duration.days(30));
    this.silver = zone('silver', this.analyticsKey, 7);
    this.gold = zone('gold', this.analyticsKey, 7);
    this.control = zone('control', this.analyticsKey, 30);
    this.results = zone('results', this.analyticsKey, undefined, Duration.days(7));

    for (const name of zoneNames) {
      this.environment[`LAKEHOUSE_BUCKET_${name.toUpperCase()}`] = this[name].bucketName;
      addOutput(this, ['bucket', name], this[name].bucketName);
    }
    this.environment.LAKEHOUSE_PSEUDONYM_SECRET = this.pseudonymSecret.secretArn;
    addOutput(this, ['secret', 'pseudonyms'], this.pseudonymSecret.secretArn);
    this.recordKept(secretKey);
  }

  /** CloudFormation imports only what has a name, so an adopted key or secret is used from outside the stack. */
  private key(name: KeptKey, alias: string, purpose: string): IKey {
    const id = capitalised(name);
    const targetKey = this.adopt
      ? Key.fromKeyArn(this, id, this.adopt[name])
      : new Key(this, id, {
          description: `Lakehouse: ${purpose}`,
          enableKeyRotation: true,
          removalPolicy: this.removalPolicy,
        });
    const aliasName = `alias/lakehouse/${Stack.of(this).stackName}/${alias}`;
    new Alias(this, `${id}Alias`, { aliasName, targetKey, removalPolicy: this.namePolicy });
    return targetKey;
  }

  private secret(encryptionKey: IKey): ISecret {
    const id = 'PseudonymSecret';
    if (this.adopt) {
      return Secret.fromSecretAttributes(this, id, { secretCompleteArn: this.adopt.pseudonymSecret, encryptionKey });
    }
    const secret = new Secret(this, id, {
      description: 'The key of every pseudonym in the lake. A different value stops all runs.',
      encryptionKey,
      // Frozen: CloudFormation draws a new value when these settings change.
      generateSecretString: { passwordLength: 64, excludeCharacters: notHexadecimal, requireEachIncludedType: false },
      removalPolicy: this.removalPolicy,
    });
    acknowledge(secret, 'SMG4', 'A new value changes every pseudonym, so it is replaced on purpose only.');
    return secret;
  }

  private bucket(name: KeptBucket, props: BucketProps): Bucket {
    const bucketName = this.adopt?.[name];
    const bucket = new Bucket(this, capitalised(name), {
      ...guarded,
      ...props,
      bucketName,
      removalPolicy: this.removalPolicy,
    });
    Tags.of(bucket).add('lakehouse:zone', name);
    const policy = bucket.policy?.node.defaultChild;
    if (policy instanceof CfnBucketPolicy) {
      policy.applyRemovalPolicy(this.removalPolicy);
      if (bucketName) {
        // An import needs the name itself, not a reference to it.
        policy.bucket = bucketName;
        acknowledge(policy, 'S10', 'The policy refuses plain HTTP. The rule cannot match it to a bucket by name.');
      }
    }
    return bucket;
  }

  /** Leaves in the account the value that `adopt` takes. */
  private recordKept(secretKey: IKey): void {
    const stack = Stack.of(this);
    const kept = {
      ...Object.fromEntries(keptBuckets.map((name) => [name, this[name].bucketName])),
      identifyingKey: this.identifyingKey.keyArn,
      analyticsKey: this.analyticsKey.keyArn,
      pseudonymSecretKey: secretKey.keyArn,
      pseudonymSecret: secretPattern(this.pseudonymSecret),
    };
    new StringParameter(this, 'Kept', {
      parameterName: `/lakehouse/${stack.stackName}/adopt`,
      simpleName: false,
      description: "What outlives the stack. To use it in a new stack, see adopt in chu-lakehouse's docs/destroy.md.",
      stringValue: stack.toJsonString(kept),
    }).applyRemovalPolicy(this.namePolicy);
  }
}
