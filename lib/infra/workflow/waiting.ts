import { Chain, Choice, Condition, Pass, type TaskStateBase, Wait, WaitTime } from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';

/** The options of a step that may answer `{ waitSeconds }`: see lib/engine/waiting.ts. */
export const mayWait = { resultPath: '$.waiting' };

/** Calls such a step again, after the pause that it asks for, until it asks for none. No function runs meanwhile. */
export function untilOver(scope: Construct, name: string, call: TaskStateBase): Chain {
  const seconds = `${mayWait.resultPath}.waitSeconds`;
  const pause = new Wait(scope, `${name} pause`, { time: WaitTime.secondsPath(seconds) });
  const over = new Pass(scope, `${name} over`);
  call.next(new Choice(scope, `${name} over?`).when(Condition.isPresent(seconds), pause.next(call)).otherwise(over));
  return Chain.custom(call, [over], over);
}
