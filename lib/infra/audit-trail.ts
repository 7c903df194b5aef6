import { Stack } from 'aws-cdk-lib';
import { CfnTrail } from 'aws-cdk-lib/aws-cloudtrail';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';
import { zoneNames } from '../stack/outputs.js';
import type { Zones } from './zones.js';

const prefix = 'cloudtrail';

/** Records who reads or writes each object of the zones, beside the access logs and for as long as they are kept. */
export function addAuditTrail(scope: Construct, zones: Zones): void {
  const stack = Stack.of(scope);
  const { accessLogs } = zones;
  const trailName = `${stack.stackName}-data`;
  const arn = stack.formatArn({ service: 'cloudtrail', resource: 'trail', resourceName: trailName });
  const allowTrail = (action: string, resource: string) =>
    accessLogs.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudtrail.amazonaws.com')],
        actions: [action],
        resources: [resource],
        conditions: { StringEquals: { 'aws:SourceArn': arn } },
      }),
    );
  allowTrail('s3:GetBucketAcl', accessLogs.bucketArn);
  allowTrail('s3:PutObject', accessLogs.arnForObjects(`${prefix}/AWSLogs/${stack.account}/*`));

  const trail = new CfnTrail(scope, 'AuditTrail', {
    trailName,
    isLogging: true,
    enableLogFileValidation: true,
    s3BucketName: accessLogs.bucketName,
    s3KeyPrefix: prefix,
    // No management events: the account's own trail has them, and a second copy is paid for.
    advancedEventSelectors: [
      {
        fieldSelectors: [
          { field: 'eventCategory', equalTo: ['Data'] },
          { field: 'resources.type', equalTo: ['AWS::S3::Object'] },
          { field: 'resources.ARN', startsWith: zoneNames.map((name) => zones[name].arnForObjects('')) },
        ],
      },
    ],
  });
  // CloudTrail checks the bucket's policy as the trail is made.
  if (accessLogs.policy) trail.node.addDependency(accessLogs.policy);
}
