import type { IGrantable } from 'aws-cdk-lib/aws-iam';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import { allow } from './grants.js';
import { addOutput } from './output.js';
import type { Workers } from './workers.js';

export interface DoctorProps {
  readonly workers: Workers;
  /** The alarms' topic. */
  readonly topic: ITopic;
  /** Who may run the command. */
  readonly operator: IGrantable;
}

/** `lakehouse doctor` has no function of its own: it asks the workers, so that it is their rights that it proves. */
export function addDoctor(scope: Construct, { workers, topic, operator }: DoctorProps): void {
  const asked = [workers.postgres, workers.files, workers.silver].map(({ functionArn }) => functionArn);
  allow(operator, ['lambda:InvokeFunction'], asked);
  allow(operator, ['sns:ListSubscriptionsByTopic'], [topic.topicArn]);
  addOutput(scope, ['topic', 'alarms'], topic.topicArn);
}
