import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { Chain, Choice, Condition, JsonPath, TaskInput } from 'aws-cdk-lib/aws-stepfunctions';
import { StepFunctionsStartExecution } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { AwsCustomResource, AwsCustomResourcePolicy, PhysicalResourceId } from 'aws-cdk-lib/custom-resources';
import { Construct } from 'constructs';
import { acknowledge } from './acknowledge.js';
import type { Alarms } from './alarms.js';
import type { Foundation, Machines } from './foundation.js';
import { grantBucket, grantSecret } from './grants.js';
import { addOutput } from './output.js';
import type { SourceAccess } from './source-network.js';
import { loggedMachine, machineName } from './workflow/machine.js';
import { stepsOf } from './workflow/step.js';

export interface DemoStartProps {
  readonly foundation: Pick<Foundation, 'zones' | 'addFunction'>;
  readonly machines: Machines;
  readonly alarms: Alarms;
  readonly scale: number;
  readonly secret: ISecret;
  readonly access: SourceAccess | undefined;
  readonly logRetention: RetentionDays;
}

/**
 * A state machine that makes one pipeline's synthetic sources and starts its first run. The deploy starts it and
 * does not wait, so a failure there leaves the stack up.
 */
export class DemoStart extends Construct {
  constructor(
    scope: Construct,
    id: string,
    { foundation, machines, alarms, scale, secret, access, logRetention }: DemoStartProps,
  ) {
    super(scope, id);
    const loader = foundation.addFunction('LoadDemo', {
      entry: 'demo',
      description: 'Fills the demo database and the landing bucket',
      environment: { LAKEHOUSE_DEMO_DATABASE: secret.secretArn },
      access,
    });
    grantSecret(loader, secret);
    grantBucket(loader, foundation.zones.landing, ['list', 'write']);

    const choice = new Choice(this, 'Which pipeline?');
    for (const [name, { split }] of machines) {
      const load = stepsOf(this, name)(`Load ${name}`, loader, { scale });
      const run = new StepFunctionsStartExecution(this, `Run ${name}`, {
        stateMachine: split,
        input: TaskInput.fromObject({}),
        resultPath: JsonPath.DISCARD,
      });
      choice.when(Condition.stringEquals('$.pipeline', name), load.next(run));
    }
    const machine = loggedMachine(this, Chain.start(choice), {
      name: machineName(this, 'demo'),
      comment: "Loads a pipeline's demo and runs it",
      retention: logRetention,
    });
    addOutput(this, ['machine', 'demo'], machine.stateMachineArn);
    alarms.add('demo', 'DemoFailed', "The demo's sources could not be made.", { metric: machine.metricFailed() });

    for (const name of machines.keys()) {
      const start = new AwsCustomResource(this, `Start ${name}`, {
        onCreate: {
          service: 'sfn',
          action: 'StartExecution',
          parameters: { stateMachineArn: machine.stateMachineArn, input: JSON.stringify({ pipeline: name }) },
          physicalResourceId: PhysicalResourceId.of(name),
        },
        policy: AwsCustomResourcePolicy.fromSdkCalls({ resources: [machine.stateMachineArn] }),
        installLatestAwsSdk: false,
      });
      // No function refers to the endpoints, but they must exist by then.
      if (access) start.node.addDependency(access);
      const role = start.grantPrincipal;
      const provider = Construct.isConstruct(role) ? role.node.scope : undefined;
      const reason = "The CDK chooses the runtime and the logging policy of its own custom resource's function.";
      if (provider) for (const rule of ['IAM4', 'L1']) acknowledge(provider, rule, reason);
    }
  }
}
