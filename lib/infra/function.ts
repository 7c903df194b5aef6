import { Duration, RemovalPolicy, Size, Stack } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  type Code,
  type ILayerVersion,
  Function as LambdaFunction,
  Runtime,
} from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { acknowledge } from './acknowledge.js';
import type { SourceAccess } from './source-network.js';

/** What the functions of one lakehouse have in common. */
export interface FunctionDefaults {
  readonly code: Code;
  readonly duckdb: ILayerVersion;
  readonly memoryMegabytes: number;
  readonly logRetention: RetentionDays;
  readonly environment: Readonly<Record<string, string>>;
}

export interface FunctionOptions {
  /** A file of lambdas/, without its extension, that exports `handler`. */
  readonly entry: string;
  readonly description: string;
  /** For a function that only waits on other services. @default - the lakehouse's, with 10 GB of scratch disk */
  readonly memoryMegabytes?: number;
  readonly environment?: Readonly<Record<string, string>>;
  /** @default - outside any VPC */
  readonly access?: SourceAccess | undefined;
}

const networkInterfaceActions = [
  'ec2:CreateNetworkInterface',
  'ec2:DescribeNetworkInterfaces',
  'ec2:DescribeSubnets',
  'ec2:DeleteNetworkInterface',
  'ec2:AssignPrivateIpAddresses',
  'ec2:UnassignPrivateIpAddresses',
];

/** The house function: Node 24, DuckDB, its own log group, and its own role, which can only write those logs. */
export function houseFunction(scope: Construct, id: string, defaults: FunctionDefaults, options: FunctionOptions) {
  const { entry, description, memoryMegabytes, access } = options;
  const logGroup = new LogGroup(scope, `${id}Logs`, {
    retention: defaults.logRetention,
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  });
  const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal('lambda.amazonaws.com'), description });
  logGroup.grantWrite(role);
  if (access) role.addToPolicy(new PolicyStatement({ actions: networkInterfaceActions, resources: ['*'] }));
  acknowledge(
    role,
    'IAM5',
    'Objects and Glue tables are named at run time, so grants end in * under one bucket prefix or one database. ' +
      'Lambda requires * for network interfaces. No action has a wildcard.',
  );
  const made = new LambdaFunction(scope, id, {
    description,
    role,
    logGroup,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.X86_64,
    code: defaults.code,
    handler: `${entry}.handler`,
    layers: [defaults.duckdb],
    timeout: Duration.minutes(15),
    memorySize: memoryMegabytes ?? defaults.memoryMegabytes,
    ...(memoryMegabytes === undefined && { ephemeralStorageSize: Size.gibibytes(10) }),
    environment: {
      LAKEHOUSE_STACK: Stack.of(scope).stackName,
      ...defaults.environment,
      ...access?.environment,
      ...options.environment,
    },
    ...access?.placement,
  });
  acknowledge(made, 'L1', 'The bundle is built for, and tested on, Node 24.');
  return made;
}
