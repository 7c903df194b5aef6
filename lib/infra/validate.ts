import { Annotations, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { historyDatabase, workDatabase } from '../lake/glue/table.js';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { loadPipeline } from '../pipeline/load/index.js';
import { problemLines } from '../pipeline/load/problems.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { subjectWarnings } from '../subject/warnings.js';
import { athenaWarnings } from '../validate/athena/index.js';
import { longestDeadline } from './alarms.js';
import { adoptionProblems } from './kept.js';
import type { LakehouseProps } from './props.js';
import { scheduleProblems } from './schedule.js';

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
  const { databasePrefix = '', memoryMegabytes = 3008, scanLimitGigabytes = 10, demo, alarmEmail } = props;
  if (props.pipelines.length === 0) yield 'pipelines is empty: name at least one, such as chu';
  yield* scheduleProblems(props);
  if (!/^([a-z][a-z0-9_]{0,31})?$/.test(databasePrefix)) {
    yield `databasePrefix is "${databasePrefix}": give a small letter, then up to 31 small letters, digits or _, as in test_`;
  }
  if (!Number.isInteger(memoryMegabytes) || memoryMegabytes < 1024 || memoryMegabytes > 10_240) {
    yield `memoryMegabytes is ${memoryMegabytes}: give a whole number from 1024 to 10240`;
  }
  if (!(scanLimitGigabytes >= 0.01)) yield `scanLimitGigabytes is ${scanLimitGigabytes}: give 0.01 or more`;
  const hours = props.releaseDeadline?.toHours({ integral: false }) ?? 1;
  if (!Number.isInteger(hours) || hours < 1 || hours > longestDeadline) {
    yield `releaseDeadline is ${hours} hours: give whole hours, from 1 to ${longestDeadline}`;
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
  if (demo && (props.network || props.databaseSecrets || props.databaseAddresses)) {
    yield 'demo brings its own database: remove either demo, or network and databaseSecrets';
  }
  if (demo && props.adopt) yield 'demo would mix synthetic data into the adopted lake: remove either demo or adopt';
  for (const [name, { host }] of Object.entries(props.databaseAddresses ?? {})) {
    if (host !== undefined && !Token.isUnresolved(host) && !/^([\w.-]+|[\da-f]*(:[\da-f]*){2,7})$/i.test(host)) {
      yield `the host of ${name} is "${host}": give a name or an address alone, with no port`;
    }
  }
  if (pipelines.length < props.pipelines.length) return;
  const readers = pipelines.filter(readsPostgres).map(({ name }) => name);
  const others = (given: object = {}, known: string[]) => Object.keys(given).filter((name) => !known.includes(name));
  const readersAre = `the pipelines that read PostgreSQL are ${readers.join(', ') || 'none'}`;
  for (const setting of ['databaseSecrets', 'databaseAddresses'] as const) {
    for (const name of others(props[setting], readers)) yield `${setting} names ${name}: ${readersAre}`;
  }
  const names = pipelines.map(({ name }) => name);
  for (const name of others(props.schedules, names))
    yield `schedules names ${name}: the pipelines are ${names.join(', ')}`;
}

/** Loads the pipelines. Throws every error of the definitions and of the settings at once. */
export function validatedPipelines(props: LakehouseProps, region: string): Pipeline[] {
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
  if (props.adopt) problems.push(...adoptionProblems(props.adopt, region));
  return problems.length > 0 ? refuse(problems) : pipelines;
}

/** Has `cdk synth` show the warnings of `lakehouse validate` that need no engine. */
export function addDefinitionWarnings(scope: Construct, pipelines: readonly Pipeline[]): void {
  const warnings = pipelines.flatMap((pipeline) => [...subjectWarnings(pipeline), ...athenaWarnings(pipeline)]);
  if (warnings.length > 0)
    Annotations.of(scope).addWarningV2('chu-lakehouse:definition', problemLines(warnings).join('\n'));
}
