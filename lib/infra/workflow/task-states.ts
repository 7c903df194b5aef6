import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Chain, Choice, Condition, Fail, JsonPath, Map as MapState, Pass, Result } from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import type { Task } from '../../pipeline/graph.js';
import { mostTasksAtOnce } from '../../stack/batches.js';
import type { Step } from './step.js';
import { mayWait, untilOver } from './waiting.js';

export interface TaskSetting {
  readonly scope: Construct;
  readonly step: Step;
  readonly workers: Readonly<Record<Task['kind'], IFunction>>;
  readonly sequential: boolean;
  /** How many parts of one task run at once. */
  readonly partsAtOnce: number;
  /** The tasks whose last step may ask the state machine to wait for Athena. */
  readonly athenaTasks: readonly string[];
}

/** The states of one task, named after `name`. A source's task may answer with batches of parts, which a Map then runs. */
function statesOf(setting: TaskSetting, name: string, task: string, kind: Task['kind'], waits: boolean): Chain {
  const { scope, step, workers, partsAtOnce } = setting;
  const worker = workers[kind];
  // A function that times out or dies cannot say what it was doing, so the state machine adds the name.
  const failed = new Fail(scope, `${name} failed`, {
    errorPath: '$.error.Error',
    causePath: JsonPath.format('{}: {}', task, JsonPath.stringAt('$.error.Cause')),
  });
  const caught = { resultPath: '$.error' };
  const start = step(name, worker, { step: 'start', task }, { resultPath: '$.task' }).addCatch(failed, caught);
  if (kind === 'gold' && !waits) return Chain.start(start);

  const finish = step(`${name} finish`, worker, { step: 'finish', task }, waits ? mayWait : {}).addCatch(
    failed,
    caught,
  );
  let rest = waits ? untilOver(scope, name, finish) : Chain.start(finish);
  if (kind !== 'gold') {
    const batch = { step: 'parts', task: JsonPath.stringAt('$.name'), parts: JsonPath.objectAt('$.parts') };
    rest = new MapState(scope, `${name} parts`, {
      itemsPath: '$.task.batches',
      itemSelector: { name: task, parts: JsonPath.objectAt('$$.Map.Item.Value') },
      maxConcurrency: partsAtOnce,
      resultPath: JsonPath.DISCARD,
    })
      .itemProcessor(step(`${name} part`, worker, batch))
      .addCatch(failed, caught)
      .next(rest);
  }
  const done = new Pass(scope, `${name} done`);
  const choice = new Choice(scope, `${name} has parts?`)
    .when(Condition.isPresent('$.task.batches'), rest.next(done))
    .otherwise(done);
  start.next(choice);
  return Chain.custom(start, [done], done);
}

/** One set of states for many tasks of a kind, which are the items of a Map. */
function sharedStates(setting: TaskSetting, wave: string, kind: Task['kind'], tasks: readonly Task[]): Chain {
  const { scope, sequential } = setting;
  const name = `${wave} ${kind}`;
  const result = Result.fromArray(tasks.map((task) => ({ name: task.name })));
  const each = new MapState(scope, `${name} tasks`, {
    itemsPath: '$.tasks',
    maxConcurrency: sequential ? 1 : mostTasksAtOnce,
    resultPath: JsonPath.DISCARD,
  }).itemProcessor(statesOf(setting, `${name} task`, JsonPath.stringAt('$.name'), kind, false));
  return new Pass(scope, `${name} list`, { result, resultPath: '$.tasks' }).next(each);
}

/**
 * The chains that run a wave's tasks side by side. Each task has states of its own name, unless the wave has too many
 * of its kind: at some 4 KB a task, they would outgrow a state machine's definition.
 */
export function waveStates(setting: TaskSetting, wave: string, tasks: readonly Task[]): Chain[] {
  const waits = ({ name }: Task) => setting.athenaTasks.includes(name);
  const own = (task: Task) => statesOf(setting, task.name, task.name, task.kind, waits(task));
  return [...new Set(tasks.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = tasks.filter((task) => task.kind === kind);
    const alike = ofKind.filter((task) => !waits(task));
    if (alike.length <= mostTasksAtOnce) return ofKind.map(own);
    return [sharedStates(setting, wave, kind, alike), ...ofKind.filter(waits).map(own)];
  });
}
