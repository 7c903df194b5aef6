import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Chain, Fail, type IChainable, JsonPath, Parallel } from 'aws-cdk-lib/aws-stepfunctions';
import { type Group, taskGraph } from '../../pipeline/graph.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { whenHolderThrottled, whenUnavailable, whenWaking } from './retries.js';
import { type TaskSetting, waveStates } from './task-states.js';
import { mayWait, untilOver } from './waiting.js';

export interface StageSetting extends TaskSetting {
  readonly coordinator: IFunction;
  readonly snapshotMinutes: number;
}

function inTurn([first, ...rest]: readonly IChainable[]): Chain {
  if (!first) throw new Error('A chain needs a state.');
  return rest.reduce<Chain>((chain, next) => chain.next(next), Chain.start(first));
}

function box({ scope }: StageSetting, name: string, branches: readonly IChainable[]): Parallel {
  return new Parallel(scope, name, { resultPath: JsonPath.DISCARD }).branch(...branches);
}

function together(setting: StageSetting, name: string, chains: readonly IChainable[]): IChainable {
  return setting.sequential || chains.length === 1 ? inTurn(chains) : box(setting, name, chains);
}

/** Two branches take turns at holding the snapshot (see lib/run/relay.ts), while a third extracts. */
function underOneSnapshot(setting: StageSetting, name: string, extractors: readonly IChainable[]): IChainable[] {
  const { scope, step, workers, coordinator, snapshotMinutes: limitMinutes } = setting;
  // The other branches watch the run's record, so a failure is written there first.
  const failure = (record: string, fail: string) =>
    step(record, coordinator, { step: 'fail', error: JsonPath.objectAt('$') }).next(
      new Fail(scope, fail, { errorPath: '$.Error', causePath: '$.Cause' }),
    );
  // Not tried again once killed: the snapshot has died with it.
  const retries = [whenHolderThrottled, whenUnavailable, whenWaking];
  const holders = ['Hold snapshot', 'Relieve snapshot'].map((id, index) => {
    const hold = step(
      id,
      workers.postgres,
      { step: 'hold', limitMinutes, standby: index > 0 },
      { ...mayWait, retries },
    );
    return untilOver(scope, id, hold.addCatch(failure(`${id} failure`, `${id} failed`)));
  });
  const release = failure('Release snapshot', 'Extraction failed');
  const wait = step('Wait for snapshot', coordinator, { step: 'await-snapshot' }, mayWait).addCatch(release);
  const tables = box(setting, `${name} tables`, extractors).addCatch(release);
  return [...holders, untilOver(scope, 'Wait for snapshot', wait).next(tables)];
}

function groupStates(setting: StageSetting, { name, waves }: Group): Parallel {
  const chains = waves.map((wave, index) => waveStates(setting, `${name} wave ${index + 1}`, wave));
  const branches =
    chains.length === 1 && !setting.sequential
      ? chains.flat()
      : [inTurn(chains.map((wave, index) => together(setting, `${name} wave ${index + 1}`, wave)))];
  const extracts = waves.flat().some((task) => task.kind === 'postgres');
  // A group may have the name of a table, and no two states may share one.
  return box(setting, `Group ${name}`, extracts ? underOneSnapshot(setting, name, branches) : branches);
}

/** Every task of the graph, each in the box of its group. */
export function stageStates(setting: StageSetting, pipeline: Pipeline): Parallel {
  const { stages } = taskGraph(pipeline);
  const states = stages.map((groups, index) => {
    const boxes = groups.map((group) => groupStates(setting, group));
    return together(setting, `Stage ${index + 1}`, boxes);
  });
  if (pipeline.subject) {
    const afterBronze = stages.findLastIndex(([group]) => group?.waves[0]?.[0]?.layer === 'bronze') + 1;
    states.splice(afterBronze, 0, setting.step('Suppress erased people', setting.workers.silver, { step: 'suppress' }));
  }
  return box(setting, 'Build tables', [inTurn(states)]);
}
