import { loadForReading } from '../pipeline/load/index.js';
import { problemLines } from '../pipeline/load/problems.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { localContext } from '../run/local.js';
import type { DeployedStack } from '../stack/index.js';
import { type LakeOptions, stackOf } from './options.js';
import { tell } from './output.js';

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

/** For commands that only read what is built: the definition's errors are a warning, unless they are in `query`. */
export function loadToRead(nameOrPath: string, query?: string): Pipeline {
  const { pipeline, problems } = loadForReading(nameOrPath, query);
  const [first, ...others] = problemLines(problems);
  const more = others.length > 0 ? ` (and ${others.length} more, which \`lakehouse validate\` lists)` : '';
  if (first) tell(`warning: ${first}${more}`);
  return pipeline;
}
