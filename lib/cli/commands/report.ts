import { type Command, Option } from 'commander';
import { loadPipeline } from '../../pipeline/load/index.js';
import { type Language, languages } from '../../pipeline/schema/report.js';
import { type Assignments, type LakeOptions, lakeCommand, lakeOf, setOption, stackOf } from '../options.js';
import { writePage } from '../out-file.js';

interface ReportOptions extends LakeOptions {
  readonly out?: string;
  readonly set?: Assignments;
  readonly release?: string;
  readonly language?: Language;
}

export function addReportCommand(program: Command): void {
  lakeCommand(program, 'report', "write a release's figures and its run as one HTML page")
    .option('--out <file>', 'where to write it, or - for standard output (default: <pipeline>-report.html)')
    .addOption(setOption())
    .option('--release <id>', 'an earlier release')
    .addOption(
      new Option('--language <code>', "of the words, numbers and dates (default: report.yml's)").choices(languages),
    )
    .action(async (name: string, options: ReportOptions) => {
      const pipeline = loadPipeline(name);
      const { renderReport } = await import('../../report/index.js');
      const stack = options.stack === undefined ? undefined : await stackOf(options.stack);
      const { release, set: parameters, language } = options;
      const request = { release, parameters, language, synthetic: stack?.isDemo };
      const page = await renderReport(stack?.lake ?? (await lakeOf(options)), pipeline, request);
      await writePage(page, options.out ?? `${pipeline.name}-report.html`);
    });
}
