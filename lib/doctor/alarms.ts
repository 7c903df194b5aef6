import { paginateListSubscriptionsByTopic, SNSClient, type Subscription } from '@aws-sdk/client-sns';
import { awsClientOptions } from '../lake/aws-client.js';
import { counted } from '../pipeline/counted.js';
import { DataError } from '../pipeline/errors.js';
import { attempt, type Check } from './check.js';

/** SNS gives a word in place of the ARN of a subscription that is not confirmed yet, or that was ended. */
export function judgeSubscriptions(topic: string, subscriptions: readonly Subscription[]): string {
  const confirmed = subscriptions.filter(({ SubscriptionArn }) => SubscriptionArn?.startsWith('arn:'));
  if (confirmed.length > 0) return `The alarms go to ${counted(confirmed.length, 'confirmed subscriber')}.`;
  const isPending = subscriptions.some(({ SubscriptionArn }) => SubscriptionArn === 'PendingConfirmation');
  throw new DataError(
    isPending
      ? `Nobody hears the alarms: no subscription to ${topic} is confirmed. Follow the link in the message "AWS Notification - Subscription Confirmation".`
      : `Nobody hears the alarms: deploy with \`alarmEmail\`, or subscribe to ${topic}, then confirm the subscription.`,
  );
}

export function checkAlarms(topic: string): Promise<Check[]> {
  return attempt('alarms', async () => {
    const subscriptions: Subscription[] = [];
    for await (const page of paginateListSubscriptionsByTopic(
      { client: new SNSClient(awsClientOptions()) },
      { TopicArn: topic },
    ))
      subscriptions.push(...(page.Subscriptions ?? []));
    return judgeSubscriptions(topic, subscriptions);
  });
}
