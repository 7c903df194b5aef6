import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { BlockPublicAccess, Bucket, BucketEncryption, ObjectOwnership } from 'aws-cdk-lib/aws-s3';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { zoneNames } from '../stack/outputs.js';
import { acknowledge } from './acknowledge.js';
import { addOutput } from './output.js';
import type { LakehouseProps } from './props.js';

const printable = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
const notHexadecimal = printable.filter((character) => !/[0-9a-f]/.test(character)).join('');

const guarded = {
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
  objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
  enforceSSL: true,
  minimumTLSVersion: 1.2,
  removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
};

/** Everything that holds data. It outlives the stack, and its ids are frozen: a new id is a new, empty resource. */
export class Zones extends Construct {
  /** Encrypts landing and bronze, where people can be identified. */
  readonly identifyingKey: Key;
  /** Encrypts silver, gold, control and query results. */
  readonly analyticsKey: Key;
  /** The HMAC key of the pseudonyms, as 64 hexadecimal digits, under a KMS key of its own. */
  readonly pseudonymSecret: Secret;
  readonly landing: Bucket;
  readonly bronze: Bucket;
  readonly silver: Bucket;
  readonly gold: Bucket;
  readonly control: Bucket;
  readonly results: Bucket;
  readonly accessLogs: Bucket;
  /** Tells a function where they are. */
  readonly environment: Record<string, string> = {};

  constructor(scope: Construct, id: string, props: LakehouseProps) {
    super(scope, id);
    const key = (name: string, description: string) =>
      new Key(this, name, {
        description,
        enableKeyRotation: true,
        removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
      });
    this.identifyingKey = key('IdentifyingKey', 'Lakehouse: landing and bronze');
    this.analyticsKey = key('AnalyticsKey', 'Lakehouse: silver, gold, control and query results');

    this.pseudonymSecret = new Secret(this, 'PseudonymSecret', {
      description: 'The key of every pseudonym in the lake. A different value stops all runs.',
      encryptionKey: key('PseudonymSecretKey', 'Lakehouse: the pseudonym secret'),
      // Frozen: CloudFormation draws a new value when these settings change.
      generateSecretString: { passwordLength: 64, excludeCharacters: notHexadecimal, requireEachIncludedType: false },
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    });
    acknowledge(
      this.pseudonymSecret,
      'SMG4',
      'A new value changes every pseudonym, so it is replaced on purpose only.',
    );

    this.accessLogs = new Bucket(this, 'AccessLogs', {
      ...guarded,
      // S3 does not deliver access logs to a bucket under a KMS key.
      encryption: BucketEncryption.S3_MANAGED,
      lifecycleRules: [{ expiration: Duration.days(props.logRetention ?? RetentionDays.ONE_YEAR) }],
    });

    const zone = (name: string, encryptionKey: Key, oldVersionDays?: number, expiration?: Duration) =>
      new Bucket(this, name, {
        ...guarded,
        encryptionKey,
        bucketKeyEnabled: true,
        versioned: oldVersionDays !== undefined,
        serverAccessLogsBucket: this.accessLogs,
        serverAccessLogsPrefix: `${name.toLowerCase()}/`,
        lifecycleRules: [
          {
            abortIncompleteMultipartUploadAfter: Duration.days(1),
            ...(oldVersionDays && { noncurrentVersionExpiration: Duration.days(oldVersionDays) }),
            ...(expiration ? { expiration } : oldVersionDays && { expiredObjectDeleteMarker: true }),
          },
        ],
      });
    this.landing = zone('Landing', this.identifyingKey, 7, props.landingRetention);
    // What is removed from bronze is gone at once: it can be extracted again.
    this.bronze = zone('Bronze', this.identifyingKey, undefined, props.bronzeRetention ?? Duration.days(30));
    this.silver = zone('Silver', this.analyticsKey, 7);
    this.gold = zone('Gold', this.analyticsKey, 7);
    this.control = zone('Control', this.analyticsKey, 30);
    this.results = zone('Results', this.analyticsKey, undefined, Duration.days(7));

    for (const name of zoneNames) {
      this.environment[`LAKEHOUSE_BUCKET_${name.toUpperCase()}`] = this[name].bucketName;
      addOutput(this, ['bucket', name], this[name].bucketName);
    }
    this.environment.LAKEHOUSE_PSEUDONYM_SECRET = this.pseudonymSecret.secretArn;
    addOutput(this, ['secret', 'pseudonyms'], this.pseudonymSecret.secretArn);
  }
}
