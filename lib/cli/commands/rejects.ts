import type { Command } from 'commander';
import { readRejects } from '../../query/rejects.js';
import { loadToRead } from '../context.js';
import { type Format, writeResult } from '../formats.js';
import { formatOption, type LakeOptions, lakeCommand, lakeOf } from '../options.js';

export function addRejectsCommand(program: Command): void {
  lakeCommand(program, 'rejects', "list the last run's quarantined rows, or the rows that failed a model's checks")
    .argument('[table]', 'a source, a silver table, a stream or a model (default: all but the models)')
    .option('--values', "show each row's values: this prints personal data")
    .addOption(formatOption())
    .action(
      async (name: string, table: string | undefined, options: LakeOptions & { values?: boolean; format: Format }) => {
        const pipeline = loadToRead(name);
        await readRejects(await lakeOf(options), pipeline, { table, values: options.values }, (rows) =>
          writeResult(rows, options.format),
        );
      },
    );
}
