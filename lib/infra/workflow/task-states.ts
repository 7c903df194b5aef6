import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Chain, Choice, Condition, Fail, JsonPath, Map as MapState, Pass } from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import type { Task } from '../../pipeline/graph.js';
import type { Step } from './step.js';
import { mayWait, untilOver } from './waiting.js';

export interface TaskSetting {
  readonly scope: Construct;
  readonly step: Step;
  readonly workers: Readonly<Record<Task['kind'], IFunction>>;
  /** How many parts of one task run at once. */
  readonly partsAtOnce: number;
  /** The tasks whose last step may ask the state machine to wait for Athena. */
  readonly athenaTasks: readonly string[];
}

/** A state named after the table. A source's task may answer with batches of parts, which a Map then runs. */
export function taskStates(setting: TaskSetting, { name: task, kind }: Task): Chain {
  const { scope, step, workers, partsAtOnce, athenaTasks } = setting;
  const worker = workers[kind];
  // A function that times out or dies cannot say what it was doing, so the state machine adds the name.
  const failed = new Fail(scope, `${task} failed`, {
    errorPath: '$.Error',
    causePath: JsonPath.format(`${task}: {}`, JsonPath.stringAt('$.Cause')),
  });
  const start = step(task, worker, { step: 'start', task }, { resultPath: '$.task' }).addCatch(failed);
  const waits = athenaTasks.includes(task);
  if (kind === 'gold' && !waits) return Chain.start(start);

  const finish = step(`${task} finish`, worker, { step: 'finish', task }, waits ? mayWait : {}).addCatch(failed);
  let rest = waits ? untilOver(scope, task, finish) : Chain.start(finish);
  if (kind !== 'gold') {
    rest = new MapState(scope, `${task} parts`, {
      itemsPath: '$.task.batches',
      maxConcurrency: partsAtOnce,
      resultPath: JsonPath.DISCARD,
    })
      .itemProcessor(step(`${task} part`, worker, { step: 'parts', task, parts: JsonPath.objectAt('$') }))
      .addCatch(failed)
      .next(rest);
  }
  const done = new Pass(scope, `${task} done`);
  const choice = new Choice(scope, `${task} has parts?`)
    .when(Condition.isPresent('$.task.batches'), rest.next(done))
    .otherwise(done);
  start.next(choice);
  return Chain.custom(start, [done], done);
}
