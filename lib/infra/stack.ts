import { Annotations, CfnCondition, CfnParameter, CfnResource, Duration, Fn, Stack, Tags } from 'aws-cdk-lib';
import { SecurityGroup, Subnet, Vpc } from 'aws-cdk-lib/aws-ec2';
import { Key } from 'aws-cdk-lib/aws-kms';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import type { AppSettings } from './context.js';
import { Lakehouse } from './lakehouse.js';
import type { DatabaseAddress, SourceNetwork } from './props.js';

/** What the test rig's emulator cannot create. The custom resource would load the demo into an RDS it lacks. */
const beyondEmulators = new Set([
  'AWS::Athena::NamedQuery',
  'AWS::CloudTrail::Trail',
  'AWS::EC2::SecurityGroupIngress',
  'Custom::AWS',
]);

const ifGiven = <T, R>(value: T | undefined, make: (value: T) => R) => (value === undefined ? undefined : make(value));

function addressesBeside(secrets: NonNullable<AppSettings['databaseSecrets']>): Record<string, DatabaseAddress> {
  const addresses = Object.entries(secrets).map(([name, { arn, keyArn, ...address }]) => [name, address] as const);
  return Object.fromEntries(addresses.filter(([, address]) => Object.keys(address).length > 0));
}

/** The stack of bin/app.ts. It imports by id and looks nothing up, so it synthesises without an account. */
export class LakehouseStack extends Stack {
  readonly lakehouse: Lakehouse;

  constructor(scope: Construct, settings: AppSettings) {
    super(scope, settings.stackName, {
      env: { region: settings.region },
      description: `chu-lakehouse: ${settings.pipelines.length} pipeline(s), from their sources to Athena`,
      suppressTemplateIndentation: true,
      terminationProtection: settings.terminationProtection ?? !settings.demo,
    });
    this.lakehouse = new Lakehouse(this, 'Lakehouse', {
      ...settings,
      demo: settings.demo ? { scale: settings.demoScale } : undefined,
      databaseSecrets: ifGiven(settings.databaseSecrets, (secrets) => this.importSecrets(secrets)),
      databaseAddresses: ifGiven(settings.databaseSecrets, addressesBeside),
      network: ifGiven(settings.network, (network) => this.importNetwork(network)),
      landingRetention: ifGiven(settings.landingRetentionDays, Duration.days),
      bronzeRetention: ifGiven(settings.bronzeRetentionDays, Duration.days),
      releaseDeadline: ifGiven(settings.releaseDeadlineHours, Duration.hours),
      snapshotLimit: ifGiven(settings.snapshotLimitMinutes, Duration.minutes),
      logRetention: settings.logRetentionDays,
    });
    for (const [key, value] of Object.entries(settings.tags ?? {})) Tags.of(this).add(key, value);
    this.allowEmulation();
  }

  private importSecrets(secrets: NonNullable<AppSettings['databaseSecrets']>): Record<string, ISecret> {
    const imported = Object.entries(secrets).map(([name, { arn, keyArn }]) => {
      const encryptionKey = ifGiven(keyArn, (key) => Key.fromKeyArn(this, `${name}-key`, key));
      return [name, Secret.fromSecretAttributes(this, `${name}-secret`, { secretCompleteArn: arn, encryptionKey })];
    });
    return Object.fromEntries(imported);
  }

  private importNetwork(network: NonNullable<AppSettings['network']>): SourceNetwork {
    const { vpcId, subnetIds, routeTableIds, securityGroupId } = network;
    Annotations.of(this).acknowledgeWarning(
      '@aws-cdk/aws-ec2:noSubnetRouteTableId',
      'Only the S3 endpoint needs them.',
    );
    const subnets = subnetIds.map((subnetId, index) =>
      Subnet.fromSubnetAttributes(this, subnetId, { subnetId, routeTableId: routeTableIds?.[index] }),
    );
    return {
      ...network,
      vpc: Vpc.fromVpcAttributes(this, 'Vpc', { vpcId, availabilityZones: this.availabilityZones }),
      subnets: { subnets },
      databaseSecurityGroup: ifGiven(securityGroupId, (id) => SecurityGroup.fromSecurityGroupId(this, 'Database', id)),
    };
  }

  /** With one parameter, the rig deploys the very template that AWS gets. */
  private allowEmulation(): void {
    const { valueAsString } = new CfnParameter(this, 'Emulated', {
      description: 'Leave it false on AWS. True skips what the test rig cannot create.',
      allowedValues: ['false', 'true'],
      default: 'false',
    });
    const condition = new CfnCondition(this, 'OnAws', { expression: Fn.conditionEquals(valueAsString, 'false') });
    for (const resource of this.node.findAll().filter(CfnResource.isCfnResource)) {
      if (beyondEmulators.has(resource.cfnResourceType)) resource.cfnOptions.condition = condition;
    }
  }
}
