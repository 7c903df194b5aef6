import type { Command } from 'commander';
import { loadPipeline } from '../../pipeline/load/index.js';
import { pipelineCommand } from '../options.js';
import { writePage } from '../out-file.js';
import { warn } from '../output.js';

export function addDictionaryCommand(program: Command): void {
  pipelineCommand(program, 'dictionary', 'write every table, column and its sources as one HTML page')
    .option('--out <file>', 'where to write it, or - for standard output (default: <pipeline>-dictionary.html)')
    .action(async (name: string, { out }: { out?: string }) => {
      const pipeline = loadPipeline(name);
      const { renderDictionary } = await import('../../dictionary/index.js');
      const page = await renderDictionary(pipeline, warn);
      await writePage(page, out ?? `${pipeline.name}-dictionary.html`);
    });
}
