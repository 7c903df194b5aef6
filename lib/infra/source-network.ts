import { Fn, Stack } from 'aws-cdk-lib';
import {
  GatewayVpcEndpoint,
  GatewayVpcEndpointAwsService,
  InterfaceVpcEndpoint,
  InterfaceVpcEndpointAwsService,
  type IVpc,
  Peer,
  Port,
  SecurityGroup,
  type SubnetSelection,
  type VpcEndpoint,
} from 'aws-cdk-lib/aws-ec2';
import { AnyPrincipal, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { zoneNames } from '../stack/outputs.js';
import { addOutput } from './output.js';
import type { DatabaseAddress, SourceNetwork } from './props.js';
import type { Zones } from './zones.js';

/** Which endpoints the stack adds. */
export function endpointsOf(network: Pick<SourceNetwork, 'addEndpoints' | 'addS3Endpoint' | 'addSecretsEndpoint'>) {
  const { addEndpoints = true, addS3Endpoint = addEndpoints, addSecretsEndpoint = addEndpoints } = network;
  return { s3: addS3Endpoint, secrets: addSecretsEndpoint };
}

export interface SourceAccessProps {
  readonly network: SourceNetwork;
  readonly zones: Zones;
  readonly addresses: readonly DatabaseAddress[];
}

/** How a function reaches the source database, S3 and Secrets Manager, with no NAT gateway. */
export class SourceAccess extends Construct {
  readonly securityGroup: SecurityGroup;
  readonly placement: { vpc: IVpc; vpcSubnets: SubnetSelection; securityGroups: SecurityGroup[] };
  /** What a function that is placed there must be told. */
  readonly environment: Record<string, string> = {};

  constructor(scope: Construct, id: string, { network, zones, addresses }: SourceAccessProps) {
    super(scope, id);
    const { vpc, subnets = {}, databaseSecurityGroup, port = 5432 } = network;
    const description = `${Stack.of(this).stackName}: the PostgreSQL extractor`;
    this.securityGroup = new SecurityGroup(this, 'Extractor', { vpc, description, allowAllOutbound: false });
    this.placement = { vpc, vpcSubnets: subnets, securityGroups: [this.securityGroup] };

    // A gateway endpoint is reached at S3's public addresses, whose prefix list cannot be named without a look-up.
    this.securityGroup.addEgressRule(Peer.anyIpv4(), Port.HTTPS, 'S3 and Secrets Manager');
    for (const each of new Set([port, ...addresses.flatMap((address) => address.port ?? [])])) {
      this.securityGroup.addEgressRule(Peer.anyIpv4(), Port.tcp(each), 'The source database');
      databaseSecurityGroup?.addIngressRule(this.securityGroup, Port.tcp(each), 'The lakehouse extractor', true);
    }
    addOutput(this, ['extractor', 'security', 'group'], this.securityGroup.securityGroupId);

    const wanted = endpointsOf(network);
    const service = GatewayVpcEndpointAwsService.S3;
    const s3 = wanted.s3 && new GatewayVpcEndpoint(this, 'S3', { vpc, service, subnets: [subnets] });
    const secrets = wanted.secrets && this.addSecretsEndpoint(network);
    if (!network.endpointPolicies) return;
    const buckets = zoneNames.flatMap((name) => [zones[name].bucketArn, zones[name].arnForObjects('*')]);
    if (s3) this.allowOnly(s3, 's3:*', buckets);
    const regionSecrets = Stack.of(this).formatArn({ service: 'secretsmanager', account: '*', resource: 'secret:*' });
    if (secrets) this.allowOnly(secrets, 'secretsmanager:GetSecretValue', [regionSecrets]);
  }

  private addSecretsEndpoint({ vpc, subnets = {}, addressRange }: SourceNetwork): VpcEndpoint {
    const endpoint = new InterfaceVpcEndpoint(this, 'SecretsManager', {
      vpc,
      service: InterfaceVpcEndpointAwsService.SECRETS_MANAGER,
      subnets,
      open: false,
      privateDnsEnabled: addressRange !== undefined,
    });
    if (addressRange) {
      // Private DNS sends the whole VPC's calls here: admitting the extractor alone would cut other workloads off.
      endpoint.connections.allowDefaultPortFrom(Peer.ipv4(addressRange));
      return endpoint;
    }

    endpoint.connections.securityGroups[0]?.addIngressRule(this.securityGroup, Port.HTTPS, 'The lakehouse extractor');
    // Each entry is `hosted zone:name`.
    const host = Fn.select(1, Fn.split(':', Fn.select(0, endpoint.vpcEndpointDnsEntries)));
    this.environment.AWS_ENDPOINT_URL_SECRETS_MANAGER = `https://${host}`;
    return endpoint;
  }

  /** An endpoint's policy grants nothing: it bounds what each caller's own policy allows. */
  private allowOnly(endpoint: VpcEndpoint, action: string, resources: string[]): void {
    const conditions = { StringEquals: { 'aws:PrincipalAccount': Stack.of(this).account } };
    endpoint.addToPolicy(
      new PolicyStatement({ principals: [new AnyPrincipal()], actions: [action], resources, conditions }),
    );
  }
}
