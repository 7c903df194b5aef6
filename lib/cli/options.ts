// Arguments and options that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Lake, openLake } from '../lake/lake.js';
import type { DeployedStack } from '../stack/index.js';
import { formats } from './formats.js';

export interface LakeOptions {
  readonly lake: string;
  readonly stack?: string;
}

export type Assignments = Record<string, string>;

export function pipelineCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<pipeline>', 'a name under sql/, or the path of such a folder');
}

/** A command that works on a pipeline's lake. */
export function lakeCommand(program: Command, name: string, description: string): Command {
  return pipelineCommand(program, name, description)
    .option('--lake <location>', 'a folder, or s3://bucket/prefix', '.lake')
    .addOption(new Option('--stack <name>', 'a deployed stack, in place of --lake').conflicts('lake'));
}

/** The AWS clients are loaded only when a stack is named. With `pipeline`, checks that the stack runs it. */
export async function stackOf(name: string, pipeline?: string): Promise<DeployedStack> {
  const { findStack } = await import('../stack/index.js');
  return findStack(name, pipeline);
}

export async function lakeOf({ lake, stack }: LakeOptions): Promise<Lake> {
  return stack === undefined ? openLake(lake) : (await stackOf(stack)).lake;
}

export const setOption = (): Option =>
  new Option('--set <name=value>', 'sets a parameter; can be repeated').argParser(
    (text: string, before?: Assignments) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (name === undefined || value === undefined) throw new InvalidArgumentError('Expected name=value.');
      return { ...before, [name]: value };
    },
  );

export const formatOption = (): Option =>
  new Option('--format <format>', 'how rows are printed').choices(formats).default('table');

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!Number.isFinite(value) || value <= 0) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}

/** A time with no offset is UTC, as release times are. A day alone means its end. */
export function moment(text: string): Date {
  const [, day = '', time, offset] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/.exec(text) ?? [];
  const date = new Date(`${day}T${time ?? '23:59:59.999'}${offset ?? 'Z'}`);
  if (Number.isNaN(date.getTime()) || !new Date(day).toISOString().startsWith(day)) {
    throw new InvalidArgumentError('Expected a day or a time such as 2026-03-14 or 2026-03-14T08:00:00+01:00.');
  }
  return date;
}
