import type { Duration } from 'aws-cdk-lib';
import type { ISecurityGroup, IVpc, SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';

export interface LakehouseProps {
  /** Each is the name of a pipeline under `sql/`, or the path of its folder. */
  readonly pipelines: readonly string[];

  /**
   * When every pipeline runs, as an EventBridge Scheduler expression in Paris time. `false` for never.
   * @default - every night at 03:30, which exists on the nights when the clocks change
   */
  readonly schedule?: string | false;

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
   * @default - 26 hours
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
   * The addresses that may use the Secrets Manager endpoint.
   * @default - the VPC's range
   */
  readonly addressRange?: string;
}
