import { Stack } from 'aws-cdk-lib';
import { CfnNamedQuery, CfnWorkGroup } from 'aws-cdk-lib/aws-athena';
import type { IGrantable } from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { allow, grantBucket } from './grants.js';
import type { Zones } from './zones.js';

export interface WorkgroupProps {
  readonly zones: Zones;
  readonly description: string;
  /** @default - no limit */
  readonly scanLimitGigabytes?: number;
}

/** Whoever uses a workgroup sees all its queries and results, so people and functions never share one. */
export class Workgroup extends Construct {
  readonly name: string;
  readonly arn: string;
  private readonly prefix: string;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: WorkgroupProps,
  ) {
    super(scope, id);
    const { zones, description, scanLimitGigabytes } = props;
    const stack = Stack.of(this);
    const name = `${stack.stackName}-${id.toLowerCase()}`;
    this.prefix = `${id.toLowerCase()}/`;
    this.name = new CfnWorkGroup(this, 'Resource', {
      name,
      description,
      recursiveDeleteOption: true,
      workGroupConfiguration: {
        enforceWorkGroupConfiguration: true,
        publishCloudWatchMetricsEnabled: true,
        engineVersion: { selectedEngineVersion: 'Athena engine version 3' },
        bytesScannedCutoffPerQuery: scanLimitGigabytes && Math.round(scanLimitGigabytes * 1e9),
        resultConfiguration: {
          outputLocation: `s3://${zones.results.bucketName}/${this.prefix}`,
          expectedBucketOwner: stack.account,
          encryptionConfiguration: { encryptionOption: 'SSE_KMS', kmsKey: zones.analyticsKey.keyArn },
        },
      },
    }).ref;
    this.arn = stack.formatArn({ service: 'athena', resource: 'workgroup', resourceName: name });
  }

  /** Running queries, and the results that Athena writes with its caller's rights. The tables are granted apart. */
  grantQuery(grantee: IGrantable): void {
    const calls = ['StartQueryExecution', 'StopQueryExecution', 'GetQueryExecution', 'GetQueryResults', 'GetWorkGroup'];
    allow(
      grantee,
      calls.map((call) => `athena:${call}`),
      [this.arn],
    );
    grantBucket(grantee, this.props.zones.results, ['read', 'write', 'athena'], [`${this.prefix}*`]);
  }

  /** Saves the pipeline's queries, with their parameters at their defaults. */
  addNamedQueries(pipeline: Pipeline, database: string): void {
    const scope = new Construct(this, pipeline.name);
    for (const { name, description, sql, parameters } of pipeline.queries) {
      new CfnNamedQuery(scope, name, {
        name: `${pipeline.name}.${name}`,
        description,
        database,
        workGroup: this.name,
        queryString: renderSql(sql, parameters, resolveParameters(parameters)),
      });
    }
  }
}
