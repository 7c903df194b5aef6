import { type Command, Option } from 'commander';
import { loadPipeline } from '../../pipeline/load/index.js';
import { type Language, languages } from '../../pipeline/schema/report.js';
import { type LakeOptions, lakeCommand, lakeOf, stackOf } from '../options.js';
import { writeOutFile } from '../out-file.js';

interface SupersetOptions extends LakeOptions {
  readonly out?: string;
  readonly language?: Language;
  readonly period?: string[];
}

export function addSupersetCommand(program: Command): void {
  lakeCommand(program, 'superset', 'write the gold tables and the report as a bundle for Superset')
    .option('--out <file>', 'where to write it (default: <pipeline>-superset.zip)')
    .addOption(new Option('--language <code>', "of the dashboard (default: report.yml's)").choices(languages))
    .option(
      '--period <period>',
      'adds a choice to the filter, such as 2019-03 or 2019-01..2019-06; can be repeated',
      (text: string, before: string[] = []) => [...before, text],
    )
    .action(async (name: string, options: SupersetOptions) => {
      const pipeline = loadPipeline(name);
      const { supersetBundle } = await import('../../superset/index.js');
      const stack = options.stack === undefined ? undefined : await stackOf(options.stack, pipeline.name);
      // The fourth field of an ARN is its region.
      const region = stack?.output('secret', 'pseudonyms').split(':')[3] ?? '';
      const bundle = await supersetBundle(stack?.lake ?? (await lakeOf(options)), pipeline, {
        athena: stack && { region, workgroup: stack.output('workgroup') },
        language: options.language,
        periods: options.period,
        synthetic: stack?.isDemo,
      });
      await writeOutFile(bundle, options.out ?? `${pipeline.name}-superset.zip`);
    });
}
