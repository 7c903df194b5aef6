import type { Command } from 'commander';
import { loadPipeline } from '../../pipeline/load/index.js';
import { readRejects } from '../../query/rejects.js';
import { type Format, writeResult } from '../formats.js';
import { formatOption, type LakeOptions, lakeCommand, lakeOf } from '../options.js';

export function addRejectsCommand(program: Command): void {
  lakeCommand(program, 'rejects', "list the last run's quarantined rows, with rule, file and line")
    .argument('[table]', 'one table (default: all)')
    .option('--values', 'show each row as it was received: this prints personal data')
    .addOption(formatOption())
    .action(
      async (name: string, table: string | undefined, options: LakeOptions & { values?: boolean; format: Format }) => {
        const pipeline = loadPipeline(name);
        await readRejects(await lakeOf(options), pipeline, { table, values: options.values }, (rows) =>
          writeResult(rows, options.format),
        );
      },
    );
}
