import type { Duration } from 'aws-cdk-lib';
import type { ISecurityGroup, IVpc, SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { KeptResources } from './kept.js';

export interface LakehouseProps {
  /** Each is the name of a pipeline under `sql/`, or the path of its folder. */
  readonly pipelines: readonly string[];

  /**
   * When every pipeline runs, as an EventBridge Scheduler expression in `timeZone`. `false` for never.
   * @default - every night at 03:30, which exists on the nights when the clocks change
   */
  readonly schedule?: string | false;

  /**
   * By pipeline, a schedule that takes the place of `schedule`.
   * @default - every pipeline follows `schedule`
   */
  readonly schedules?: Readonly<Record<string, string | false>>;

  /**
   * The time zone of the schedules, by its IANA name.
   * @default Europe/Paris
   */
  readonly timeZone?: string;

  /**
   * Starts the name of each Glue database, so that two stacks of a region can run the same pipeline.
   * @default - a pipeline's database has the pipeline's name
   */
  readonly databasePrefix?: string;

  /**
   * What a destroyed stack left, to go on with its lake. The first deploy needs `--import-existing-resources`.
   * @default - new buckets, keys and pseudonym secret
   */
  readonly adopt?: KeptResources;

  /**
   * Whether a CloudTrail trail records who reads and writes each object. CloudTrail charges for each event.
   * @default false
   */
  readonly auditTrail?: boolean;

  /**
   * Whether scheduled runs take one task at a time, which is gentle on the source database.
   * @default false
   */
  readonly sequential?: boolean;

  /**
   * For each pipeline that reads PostgreSQL, a secret with `host`, `username`, `password`, and optionally `port`,
   * `dbname` and `ca` (PEM). If it has a customer managed key, import it with its `encryptionKey`.
   * @default - the stack makes a secret for you to fill in
   */
  readonly databaseSecrets?: Readonly<Record<string, ISecret>>;

  /**
   * By pipeline, what its secret does not say. A secret that RDS manages has only the user and the password.
   * @default - all is in the secret
   */
  readonly databaseAddresses?: Readonly<Record<string, DatabaseAddress>>;

  /**
   * Where the PostgreSQL extractor runs.
   * @default - outside any VPC, where it reaches only a public database
   */
  readonly network?: SourceNetwork;

  /**
   * Adds a small private PostgreSQL, fills it and the landing bucket with synthetic data, and starts a first run.
   * @default - no demo
   */
  readonly demo?: { readonly scale: number };

  /**
   * How long landing files stay. A source file that has expired is missing from the next run.
   * @default - until you remove them
   */
  readonly landingRetention?: Duration;

  /**
   * How long the identifying zone keeps extracts and rejected rows.
   * @default - 30 days
   */
  readonly bronzeRetention?: Duration;

  /**
   * How long the functions' and the state machines' logs, and the buckets' access logs, are kept.
   * @default - one year
   */
  readonly logRetention?: RetentionDays;

  /**
   * Who is told of an alarm.
   * @default - nobody, until you subscribe to `alarms.topic`
   */
  readonly alarmEmail?: string;

  /**
   * How long a scheduled pipeline may go without a release before its alarm rings, in whole hours up to 7 days.
   * @default - for each pipeline, 2 hours more than its schedule's longest pause, and at least 26
   */
  readonly releaseDeadline?: Duration;

  /**
   * How long after its start a run may still be reading PostgreSQL, in whole minutes up to 12 hours. Meanwhile, VACUUM
   * keeps the rows that the run's snapshot can see.
   * @default - 2 hours
   */
  readonly snapshotLimit?: Duration;

  /**
   * The memory of the functions that run DuckDB.
   * @default - 3,008 MB, the most that a new account allows
   */
  readonly memoryMegabytes?: number;

  /**
   * Athena cancels an analyst's query that scans more than this.
   * @default 10
   */
  readonly scanLimitGigabytes?: number;
}

/** Each field that is given takes the place of the secret's. */
export interface DatabaseAddress {
  readonly host?: string;
  readonly port?: number;
  readonly dbname?: string;
}

export interface SourceNetwork {
  readonly vpc: IVpc;

  /** @default - the VPC's private subnets */
  readonly subnets?: SubnetSelection;

  /**
   * The database's security group, which is opened to the extractor.
   * @default - you open it yourself, to the group in the stack's outputs
   */
  readonly databaseSecurityGroup?: ISecurityGroup;

  /** @default 5432 */
  readonly port?: number;

  /**
   * Whether to add the S3 and Secrets Manager endpoints. Turn it off when the subnets already reach both.
   * @default true
   */
  readonly addEndpoints?: boolean;

  /**
   * Whether to add an S3 gateway endpoint to the subnets' route tables. A route table can have only one.
   * @default - as `addEndpoints`
   */
  readonly addS3Endpoint?: boolean;

  /** @default - as `addEndpoints` */
  readonly addSecretsEndpoint?: boolean;

  /**
   * Whether the added endpoints serve only this account's callers, and only the lake's buckets. This binds every
   * workload that shares the subnets' route tables.
   * @default false
   */
  readonly endpointPolicies?: boolean;

  /**
   * Shares the Secrets Manager endpoint: private DNS sends the whole VPC's calls to it, and it admits these addresses.
   * @default - only the extractor uses the endpoint, by its own name
   */
  readonly addressRange?: string;
}
