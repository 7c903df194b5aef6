import { Annotations } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { historyDatabase, workDatabase } from '../lake/glue/table.js';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { loadPipeline } from '../pipeline/load/index.js';
import { problemLines } from '../pipeline/load/problems.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { subjectWarnings } from '../subject/warnings.js';
import { athenaWarnings } from '../validate/athena/index.js';
import type { LakehouseProps } from './props.js';

export function readsPostgres(pipeline: Pipeline): boolean {
  return tablesIn(pipeline, 'bronze').some(({ source }) => source.kind === 'postgres');
}

export function refuse(problems: readonly string[]): never {
  throw new UsageError(`The lakehouse cannot be deployed:\n${problems.map((problem) => `- ${problem}`).join('\n')}`);
}

function* pipelineProblems(pipelines: readonly Pipeline[]): Generator<string> {
  const databases = pipelines.flatMap(({ name }) => [name, historyDatabase(name), workDatabase(name)]);
  const twice = databases.find((name, index) => databases.indexOf(name) !== index);
  if (twice) yield `two pipelines need the Glue database ${twice}: change name in one pipeline.yml`;
  for (const pipeline of pipelines) {
    if (pipeline.tables.some(({ name }) => name === 'releases')) {
      yield `${pipeline.name} has a table named releases, as is the list of releases in Athena: rename the table`;
    }
  }
}

function* settingProblems(props: LakehouseProps, pipelines: readonly Pipeline[]): Generator<string> {
  const { schedule, memoryMegabytes = 3008, scanLimitGigabytes = 10, demo, alarmEmail } = props;
  if (props.pipelines.length === 0) yield 'pipelines is empty: name at least one, such as chu';
  if (schedule !== undefined && schedule !== false) {
    if (!/^(cron\((\S+ ){5}\S+\)|rate\([1-9]\d* (minute|hour|day)s?\))$/.test(schedule)) {
      yield `schedule is "${schedule}": give six fields as in cron(30 3 * * ? *), or rate(6 hours), or false`;
    } else if (/^cron\(\S+ 0?2 /.test(schedule)) {
      yield `schedule is "${schedule}", but Paris has no 02:00 to 02:59 one night a year: choose another hour`;
    }
  }
  if (!Number.isInteger(memoryMegabytes) || memoryMegabytes < 1024 || memoryMegabytes > 10_240) {
    yield `memoryMegabytes is ${memoryMegabytes}: give a whole number from 1024 to 10240`;
  }
  if (!(scanLimitGigabytes >= 0.01)) yield `scanLimitGigabytes is ${scanLimitGigabytes}: give 0.01 or more`;
  const hours = props.releaseDeadline?.toHours({ integral: false }) ?? 1;
  if (!Number.isInteger(hours) || hours < 1 || hours > 168) {
    yield `releaseDeadline is ${hours} hours: give whole hours, from 1 to 168`;
  }
  const minutes = props.snapshotLimit?.toMinutes({ integral: false }) ?? 1;
  if (!Number.isInteger(minutes) || minutes < 1 || minutes > 720) {
    yield `snapshotLimit is ${minutes} minutes: give whole minutes, from 1 to 720`;
  }
  for (const name of ['landingRetention', 'bronzeRetention'] as const) {
    const days = props[name]?.toDays({ integral: false }) ?? 1;
    if (!Number.isInteger(days) || days < 1) yield `${name} is ${days} days: give whole days, at least 1`;
  }
  if (alarmEmail !== undefined && !/^[^@\s]+@[^@\s]+$/.test(alarmEmail)) {
    yield `alarmEmail is "${alarmEmail}": give one e-mail address`;
  }
  if (demo && !(demo.scale > 0 && demo.scale <= 1)) yield `the demo's scale is ${demo.scale}: give over 0, up to 1`;
  if (demo && (props.network || props.databaseSecrets)) {
    yield 'demo brings its own database: remove either demo, or network and databaseSecrets';
  }
  if (pipelines.length < props.pipelines.length) return;
  const readers = pipelines.filter(readsPostgres).map(({ name }) => name);
  for (const name of Object.keys(props.databaseSecrets ?? {}).filter((each) => !readers.includes(each))) {
    yield `databaseSecrets names ${name}: the pipelines that read PostgreSQL are ${readers.join(', ') || 'none'}`;
  }
}

/** Loads the pipelines. Throws every error of the definitions and of the settings at once. */
export function validatedPipelines(props: LakehouseProps): Pipeline[] {
  const problems: string[] = [];
  const pipelines = props.pipelines.flatMap((nameOrPath) => {
    try {
      return loadPipeline(nameOrPath);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problems.push(messageOf(error));
      return [];
    }
  });
  problems.push(...pipelineProblems(pipelines), ...settingProblems(props, pipelines));
  return problems.length > 0 ? refuse(problems) : pipelines;
}

/** Has `cdk synth` show the warnings of `lakehouse validate` that need no engine. */
export function addDefinitionWarnings(scope: Construct, pipelines: readonly Pipeline[]): void {
  const warnings = pipelines.flatMap((pipeline) => [...subjectWarnings(pipeline), ...athenaWarnings(pipeline)]);
  if (warnings.length > 0)
    Annotations.of(scope).addWarningV2('chu-lakehouse:definition', problemLines(warnings).join('\n'));
}
