import type { Pipeline } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { localContext } from '../run/local.js';
import type { DeployedStack } from '../stack/index.js';
import { type LakeOptions, stackOf } from './options.js';

/** For work that this process does on a lake, local or deployed, without reaching a source. */
export async function contextOf(
  pipeline: Pipeline,
  options: LakeOptions,
): Promise<{ context: RunContext; stack?: DeployedStack }> {
  if (options.stack === undefined) return { context: await localContext(pipeline, { lake: options.lake }) };
  const stack = await stackOf(options.stack, pipeline.name);
  const { stackContext } = await import('../stack/index.js');
  return { context: stackContext(stack, pipeline), stack };
}
