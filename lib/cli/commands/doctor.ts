import { type Command, Option } from 'commander';
import type { Check } from '../../doctor/check.js';
import { counted } from '../../pipeline/counted.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { validateSql } from '../../validate/index.js';
import { type LakeOptions, lakeCommand, stackOf } from '../options.js';
import { print, printable, printJson, tell } from '../output.js';
import { tellWarnings } from './definition.js';

interface DoctorCommandOptions extends LakeOptions {
  readonly postgres?: string;
  readonly files?: string;
  readonly sequential?: boolean;
  readonly json?: boolean;
}

async function examine(pipeline: Pipeline, options: DoctorCommandOptions): Promise<Check[]> {
  if (options.stack !== undefined) {
    const { examineStack } = await import('../../doctor/stack.js');
    return examineStack(await stackOf(options.stack, pipeline.name), pipeline.name);
  }
  tellWarnings(await validateSql(pipeline));
  const { examineLocally } = await import('../../doctor/local.js');
  return examineLocally(pipeline, options);
}

async function doctor(name: string, options: DoctorCommandOptions): Promise<void> {
  const pipeline = loadPipeline(name);
  const checks = await examine(pipeline, options);
  const failures = checks.filter(({ status }) => status === 'failed').length;
  if (failures > 0) process.exitCode = 1;
  if (options.json) return printJson({ status: failures > 0 ? 'failed' : 'passed', pipeline: pipeline.name, checks });
  const width = Math.max(...checks.map((check) => check.name.length));
  for (const check of checks)
    await print(printable(`${check.status.padEnd(7)}  ${check.name.padEnd(width)}  ${check.message}`));
  tell(`${pipeline.name} is ${failures > 0 ? `not ready: ${counted(failures, 'check')} failed` : 'ready to run'}.`);
}

export function addDoctorCommand(program: Command): void {
  const local = (flags: string, description: string) => new Option(flags, description).conflicts('stack');
  lakeCommand(program, 'doctor', 'check the sources, the key and the alarms, without loading anything')
    .addOption(local('--postgres <url>', 'the source database (default: the PG* variables)'))
    .addOption(local('--files <folder>', 'the folder of source files'))
    .addOption(local('--sequential', 'check for a run of one task at a time, which needs fewer connections'))
    .option('--json', 'print the result as JSON')
    .action(doctor);
}
