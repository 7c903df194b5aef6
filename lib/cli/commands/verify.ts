import type { Command } from 'commander';
import { counted } from '../../pipeline/counted.js';
import { UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { verifyLake } from '../../verify/index.js';
import type { Problem, VerifyReport } from '../../verify/report.js';
import { contextOf } from '../context.js';
import { type LakeOptions, lakeCommand } from '../options.js';
import { print, printable, printJson, tell } from '../output.js';

interface VerifyCommandOptions extends LakeOptions {
  readonly repair?: boolean;
  readonly dropHistory?: boolean;
  readonly json?: boolean;
}

/** A table can have thousands of files. `--json` lists them all. */
const filesShownPerTable = 5;

function describeProblems({ problems, releases: [current] }: VerifyReport): string[] {
  const describe = ({ message, table, releases }: Problem): string => {
    const ids = releases.map((id) => (id === current ? `${id} (current)` : id)).join(', ');
    return `damaged: ${message}${table && ids ? ` Releases: ${ids}.` : ''}`;
  };
  return [...new Set(problems.map(({ table }) => table))].flatMap((table) => {
    const own = problems.filter((problem) => problem.table === table);
    const more = table === undefined ? [] : own.splice(filesShownPerTable);
    return [
      ...own.map(describe),
      ...(more.length > 0 ? [`damaged: ${table}: ${counted(more.length, 'more file')}.`] : []),
    ];
  });
}

function describeReport(report: VerifyReport): string[] {
  const { status, pipeline, releases, files, repairs } = report;
  const read = `${counted(releases.length, 'release')} and ${counted(files.withChecksum + files.withoutChecksum, 'data file')}`;
  const weaker =
    `note: no checksum was recorded for ${counted(files.withoutChecksum, 'file')}, written by Athena or in format 1. ` +
    'Their sizes were compared and their values decoded, which can miss a changed value.';
  return [
    ...repairs.map((repair) => `repaired: ${repair}`),
    ...describeProblems(report),
    ...(files.withoutChecksum > 0 ? [weaker] : []),
    `${pipeline} is ${status}: ${read} checked.`,
  ];
}

async function verify(name: string, options: VerifyCommandOptions): Promise<void> {
  const { repair, dropHistory } = options;
  if (dropHistory && !repair) throw new UsageError('--drop-history is an option of --repair.');
  const { context, stack } = await contextOf(loadPipeline(name), options);
  const syncCatalog = stack && (await import('../../stream/glue.js')).syncGlue;
  const report = await verifyLake(context, { repair, dropHistory, syncCatalog });
  if (report.status === 'damaged') process.exitCode = 1;
  if (options.json) return printJson(report);
  await print(printable(describeReport(report).join('\n')));
  for (const line of report.advice) tell(line);
}

export function addVerifyCommand(program: Command): void {
  lakeCommand(program, 'verify', 'read every kept release and stream against its checksums')
    .option('--repair', 'make a lost head again, mend what can be mended, and retire the releases that cannot')
    .option('--drop-history', 'let --repair give up damaged history, and damaged rows of a stream')
    .option('--json', 'print the result as JSON')
    .action(verify);
}
