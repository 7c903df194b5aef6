import { Fn, RemovalPolicy, Stack, Tags } from 'aws-cdk-lib';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';

const id = 'LakehouseMachineLogs';

/**
 * The log group of all the stack's state machines. Outside /aws/vendedlogs/, each group would take some of the 5,120
 * characters of the account's log resource policy.
 */
export function machineLogs(scope: Construct, retention: RetentionDays): LogGroup {
  const stack = Stack.of(scope);
  const made = stack.node.tryFindChild(id);
  if (made instanceof LogGroup) return made;
  // The group outlives the stack, so the next stack of that name needs another.
  const unique = Fn.select(2, Fn.split('/', stack.stackId));
  const group = new LogGroup(stack, id, {
    logGroupName: `/aws/vendedlogs/states/${stack.stackName}_${unique}`,
    retention,
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  });
  Tags.of(group).add('lakehouse:stack', stack.stackName);
  return group;
}
