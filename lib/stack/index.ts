// A deployed stack, as the command line sees it.
import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { type Athena, athenaClient } from '../engine/athena/client.js';
import { awsClientOptions } from '../lake/aws-client.js';
import { awsFault } from '../lake/aws-fault.js';
import { glueCatalog } from '../lake/glue/catalog.js';
import type { Catalog } from '../lake/releases.js';
import { messageOf, UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { type Buckets, openBuckets } from './buckets.js';
import { outputName } from './outputs.js';
import { readPseudonymKey } from './secrets.js';

export interface DeployedStack extends Buckets {
  readonly name: string;
  /** Whether it was deployed with synthetic sources. */
  readonly isDemo: boolean;
  readonly catalog: Catalog;
  /** In the analysts' workgroup. */
  readonly athena: Athena;
  /** A value that the construct gave to `addOutput`, such as `output('function', 'Model')`. */
  output(...words: string[]): string;
}

async function readOutputs(name: string): Promise<Map<string | undefined, string | undefined>> {
  const client = new CloudFormationClient(awsClientOptions());
  try {
    const { Stacks: [stack] = [] } = await client.send(new DescribeStacksCommand({ StackName: name }));
    return new Map(stack?.Outputs?.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]));
  } catch (error) {
    if (!/does not exist|failed to satisfy constraint/.test(messageOf(error))) throw awsFault(error, name) ?? error;
    const region = await client.config.region();
    throw new UsageError(`There is no stack ${name} in ${region}: check its name, and AWS_REGION.`);
  }
}

/** Finds a stack from its outputs. With `pipeline`, checks that the stack runs it. */
export async function findStack(name: string, pipeline?: string): Promise<DeployedStack> {
  const outputs = await readOutputs(name);
  const output = (...words: string[]): string => {
    const value = outputs.get(outputName(...words));
    if (value) return value;
    throw new UsageError(`The stack ${name} has no output ${outputName(...words)}: deploy a Lakehouse in it first.`);
  };
  const pipelines = output('pipelines').split(',');
  if (pipeline !== undefined && !pipelines.includes(pipeline)) {
    throw new UsageError(`The stack ${name} does not run ${pipeline}. Its pipelines are: ${pipelines.join(', ')}.`);
  }
  const buckets = openBuckets((zone) => output('bucket', zone), outputs.get(outputName('database', 'prefix')));
  const athena = athenaClient({ workgroup: output('workgroup') });
  const isDemo = outputs.has(outputName('machine', 'demo'));
  return { name, isDemo, ...buckets, catalog: glueCatalog(buckets.lake), athena, output };
}

/** For work that the command line does itself on a stack's lake, with its user's rights, such as a rollback. */
export function stackContext(stack: DeployedStack, pipeline: Pipeline): RunContext {
  const { lake, catalog } = stack;
  const key = () => readPseudonymKey(stack.output('secret', 'pseudonyms'));
  return { pipeline, lake, catalog, key, landing: stack.landingOf(pipeline.name) };
}
