import type { Command } from 'commander';
import { explain } from '../../bench/explain.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { type Assignments, type LakeOptions, lakeCommand, lakeOf, setOption, stackOf } from '../options.js';
import { print, printable } from '../output.js';

interface ExplainOptions extends LakeOptions {
  readonly model?: boolean;
  readonly set?: Assignments;
}

export function addExplainCommand(program: Command): void {
  lakeCommand(program, 'explain', "show the engine's plan for a named query or a gold model")
    .argument('<name>', 'a named query or a gold model')
    .option('--model', 'the model, when a query has the same name')
    .addOption(setOption())
    .action(async (pipelineName: string, name: string, options: ExplainOptions) => {
      const pipeline = loadPipeline(pipelineName);
      const place =
        options.stack === undefined ? { lake: await lakeOf(options) } : await stackOf(options.stack, pipeline.name);
      await print(printable(await explain(place, pipeline, { name, model: options.model, parameters: options.set })));
    });
}
