import { appendFileSync } from 'node:fs';
import type { Command } from 'commander';
import { messageOf, UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { localContext } from '../../run/local.js';
import { runLocally } from '../../run/run.js';
import type { RunSummary } from '../../run/summary.js';
import { validateForRun } from '../../validate/run.js';
import { type Assignments, type LakeOptions, lakeCommand, setOption, stackOf } from '../options.js';
import { print, printJson, tell } from '../output.js';
import { withProgress } from '../progress.js';
import { outcome, remarks, taskTable } from '../run-summary.js';
import { tellWarnings } from './definition.js';

export interface RunCommandOptions extends LakeOptions {
  readonly postgres?: string | undefined;
  readonly files?: string;
  readonly set?: Assignments;
  readonly only?: string[];
  readonly sequential?: boolean;
  readonly allowShrink?: boolean;
  readonly draft?: boolean;
  readonly json?: boolean;
  readonly log?: string;
}

function logTo(file: string | undefined): (text: string) => void {
  return (text) => {
    if (file) appendFileSync(file, `${text.replace(/^/gm, `${new Date().toISOString()} `)}\n`);
  };
}

async function execute(
  pipeline: Pipeline,
  options: RunCommandOptions,
  log: (line: string) => void,
): Promise<RunSummary> {
  const { set: parameters, only, sequential, allowShrink, draft } = options;
  if (options.stack !== undefined) {
    if (options.files !== undefined || options.postgres !== undefined) {
      throw new UsageError(
        'A stack reads its own sources: leave out --files and --postgres. `lakehouse upload` sends files.',
      );
    }
    const stack = await stackOf(options.stack, pipeline.name);
    const { runOnStack } = await import('../../stack/execution.js');
    const onStart = (execution: string) => tell(`Started ${execution}\nIt goes on if you stop this command.`);
    const request = { parameters, only, sequential, allowShrink, draft, onStart };
    return withProgress((onProgress) => runOnStack(stack, pipeline.name, { ...request, onProgress }), log);
  }
  const context = await localContext(pipeline, options);
  const { warnings, validated } = await validateForRun(context);
  tellWarnings(warnings);
  return withProgress(
    (onProgress) => runLocally(context, { parameters, only, sequential, allowShrink, draft, onProgress }, validated),
    log,
  );
}

/** Runs, prints what happened, and sets the exit code. */
export async function runAndShow(pipeline: Pipeline, options: RunCommandOptions): Promise<RunSummary> {
  const log = logTo(options.log);
  log(`run ${pipeline.name}`);
  const summary = await execute(pipeline, options, log).catch(async (error) => {
    log(`error: ${messageOf(error)}`);
    if (options.json)
      await printJson({ status: 'failed', release: null, error: messageOf(error), tasks: [], tables: {} });
    throw error;
  });
  const failed = !['published', 'draft', 'partial'].includes(summary.status);
  if (options.json) await printJson(summary);
  else if (!failed) await print(taskTable(summary));
  const closing = [...(failed ? [] : remarks(summary)), outcome(summary)].join('\n');
  tell(closing);
  log(`${taskTable(summary)}\n${closing}`);
  if (failed) process.exitCode = 1;
  return summary;
}

export function addRunCommand(program: Command): void {
  lakeCommand(program, 'run', 'run a pipeline, check it and publish a release')
    .option('--postgres <url>', 'the source database (default: the PG* variables)')
    .option('--files <folder>', 'the folder of source files')
    .addOption(setOption())
    .option(
      '--only <task>',
      'a task, table or group, and what depends on it; can be repeated',
      (name, before: string[] = []) => [...before, name],
    )
    .option('--draft', 'build and check, and publish nothing')
    .option('--sequential', 'one task at a time, to lighten the load on the source')
    .option('--allow-shrink', 'publish tables that shrank past their limit')
    .option('--json', 'print the result as JSON')
    .option('--log <file>', "append the run's log to a file")
    .action(async (name: string, options: RunCommandOptions) => {
      await runAndShow(loadPipeline(name), options);
    });
}
