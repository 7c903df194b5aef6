import { type Command, Option } from 'commander';
import type { QueryResult } from '../../engine/result.js';
import { queryLake } from '../../query/query.js';
import { loadToRead } from '../context.js';
import { type Format, writeResult } from '../formats.js';
import {
  type Assignments,
  formatOption,
  type LakeOptions,
  lakeCommand,
  lakeOf,
  moment,
  setOption,
  stackOf,
} from '../options.js';

interface QueryOptions extends LakeOptions {
  readonly name?: string;
  readonly set?: Assignments;
  readonly release?: string;
  readonly asOf?: Date;
  readonly draft?: boolean;
  readonly format: Format;
}

export function addQueryCommand(program: Command): void {
  lakeCommand(program, 'query', 'run a SELECT on a release or on the draft')
    .argument('[sql]', "a SELECT in Athena's SQL, SHOW TABLES or DESCRIBE")
    .option('--name <query>', 'a named query, in place of SQL')
    .addOption(setOption())
    .option('--release <id>', 'an earlier release')
    .addOption(
      new Option('--as-of <time>', 'the release that was current then (UTC unless it has an offset)')
        .argParser(moment)
        .conflicts('release'),
    )
    .addOption(new Option('--draft', 'the last draft, or what a failed run built').conflicts(['release', 'asOf']))
    .addOption(formatOption())
    .action(async (name: string, sql: string | undefined, options: QueryOptions) => {
      const pipeline = loadToRead(name, options.name);
      const request = {
        sql,
        name: options.name,
        parameters: options.set,
        release: options.release,
        asOf: options.asOf,
        draft: options.draft,
      };
      const show = (result: QueryResult) => writeResult(result, options.format);
      if (options.stack === undefined) return queryLake(await lakeOf(options), pipeline, request, show);
      const { queryStack } = await import('../../stack/query.js');
      return queryStack(await stackOf(options.stack, pipeline.name), pipeline, request, show);
    });
}
