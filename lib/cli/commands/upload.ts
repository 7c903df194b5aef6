import type { Command } from 'commander';
import { loadPipeline } from '../../pipeline/load/index.js';
import { pipelineCommand, stackOf } from '../options.js';
import { formatCount, formatTable, print, tell } from '../output.js';

const some = (names: readonly string[]) => names.slice(0, 10).join(', ') + (names.length > 10 ? ', …' : '');

export function addUploadCommand(program: Command): void {
  pipelineCommand(program, 'upload', "copy a folder's source files to a deployed stack")
    .requiredOption('--files <folder>', 'the folder of source files')
    .requiredOption('--stack <name>', 'the deployed stack')
    .action(async (name: string, options: { files: string; stack: string }) => {
      const pipeline = loadPipeline(name);
      const { uploadSources } = await import('../../stack/upload.js');
      const landing = (await stackOf(options.stack, pipeline.name)).landingOf(pipeline.name);
      const { sent, ignored, others } = await uploadSources(pipeline, options.files, landing);
      const rows = sent.map(({ key, bytes }) => [key, formatCount(bytes)]);
      await print(formatTable(['file', 'bytes'], rows, (column) => column === 1));
      tell(`Uploaded to ${landing.locate('')}.`);
      if (ignored.length > 0) tell(`Left here, since no source reads them (${ignored.length}): ${some(ignored)}`);
      if (others.length > 0) tell(`Already there, and also read by the next run (${others.length}): ${some(others)}`);
    });
}
