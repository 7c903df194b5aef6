import { Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import {
  CfnStateMachine,
  type Chain,
  Fail,
  JsonPath,
  LogLevel,
  Pass,
  StateMachine,
} from 'aws-cdk-lib/aws-stepfunctions';
import type { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import { onAthena, type Pipeline } from '../../pipeline/pipeline.js';
import { defaultSnapshotMinutes } from '../../run/relay.js';
import { acknowledge } from '../acknowledge.js';
import { machineLogs } from '../machine-logs.js';
import type { Workers } from '../workers.js';
import { DefinitionAsset } from './definition-asset.js';
import { stageStates } from './stages.js';
import { type Step, stepsOf } from './step.js';
import { mayWait, untilOver } from './waiting.js';

/** Makes a state that follows the publish. If it fails, the release stands and the execution still succeeds. */
export type AfterRelease = (step: Step, pipeline: Pipeline) => LambdaInvoke | undefined;

export interface RunMachineProps {
  readonly pipeline: Pipeline;
  readonly workers: Workers;
  readonly sequential: boolean;
  readonly afterRelease: readonly AfterRelease[];
  readonly logRetention: RetentionDays;
  readonly snapshotLimit?: Duration | undefined;
}

const usualTimeout = Duration.hours(6);

/** No stack's name has a `_`, so `machineName(scope, '*')` matches this stack's machines and no other's. */
export function machineName(scope: Construct, ...words: string[]): string {
  return [Stack.of(scope).stackName, ...words].join('_');
}

export function loggedMachine(
  scope: Construct,
  definition: Chain,
  {
    name,
    comment,
    retention,
    timeout = usualTimeout,
  }: { name: string; comment: string; retention: RetentionDays; timeout?: Duration },
): StateMachine {
  // Where a stack of the first release wrote this machine's logs. It stays, so that they do.
  new LogGroup(scope, 'Logs', { retention, removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE });
  const destination = machineLogs(scope, retention);
  const definitionBody = new DefinitionAsset(definition);
  const machine = new StateMachine(scope, 'Machine', {
    stateMachineName: name,
    comment,
    definitionBody,
    timeout,
    logs: { destination, level: LogLevel.ALL, includeExecutionData: false },
  });
  const resource = machine.node.defaultChild;
  if (resource instanceof CfnStateMachine) resource.definitionSubstitutions = definitionBody.substitutions;
  acknowledge(machine, 'SF2', "The execution's own history already gives each state's timing.");
  acknowledge(machine, 'IAM5', 'Log delivery takes no resource, and a function is granted with its versions.');
  return machine;
}

/** One run of a pipeline. Its input is `{}`, or has `parameters` and `only` as `lakehouse run` does. */
export class RunMachine extends Construct {
  readonly machine: StateMachine;

  constructor(scope: Construct, id: string, props: RunMachineProps) {
    super(scope, id);
    const { pipeline, workers, sequential } = props;
    const { coordinator } = workers;
    const states = new Construct(this, 'States');
    const step = stepsOf(states, pipeline.name);
    const { snapshotLimit = Duration.minutes(defaultSnapshotMinutes) } = props;
    const athenaTasks = pipeline.tables.filter(onAthena).map(({ name }) => name);
    const setting = {
      scope: states,
      step,
      workers,
      coordinator,
      sequential,
      athenaTasks,
      partsAtOnce: sequential ? 1 : 4,
      snapshotMinutes: snapshotLimit.toMinutes(),
    };

    const error = JsonPath.objectAt('$');
    const record = step('Record failure', coordinator, { step: 'fail', error }, { resultPath: '$.failure' });
    record.next(new Fail(states, 'Run failed', { errorPath: '$.Error', causePath: '$.failure.message' }));

    const waits = athenaTasks.length > 0;
    const check = step('Check', coordinator, { step: 'check' }, waits ? mayWait : {}).addCatch(record);

    const request = JsonPath.objectAt('$');
    let chain = step('Begin run', coordinator, { step: 'begin', request }, { resultPath: '$' })
      .addCatch(record)
      .next(stageStates(setting, pipeline).addCatch(record))
      .next(waits ? untilOver(states, 'Check', check) : check)
      .next(step('Publish', coordinator, { step: 'publish' }, { resultPath: '$' }).addCatch(record));

    for (const state of props.afterRelease.flatMap((make) => make(step, pipeline) ?? [])) {
      const over = new Pass(states, `${state.node.id} over`);
      const alarm = step(`${state.node.id} failed`, coordinator, { step: 'late-failure' });
      alarm.addCatch(over, { resultPath: JsonPath.DISCARD }).next(over);
      chain = chain.next(state.addCatch(alarm, { resultPath: '$.afterReleaseError' })).next(over);
    }
    const name = machineName(this, pipeline.name, id.toLowerCase());
    const comment = `Runs ${pipeline.name}, ${sequential ? 'one task at a time' : 'its groups of tasks in parallel'}`;
    this.machine = loggedMachine(this, chain, {
      name,
      comment,
      retention: props.logRetention,
      timeout: usualTimeout.plus(snapshotLimit),
    });
  }
}
