import { Duration, Stack } from 'aws-cdk-lib';
import { Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { CfnBucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { currentDatabase } from '../lake/glue/table.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { streamTableNames } from '../pipeline/stream.js';
import { type Alarms, pipelineMetric } from './alarms.js';
import type { Foundation } from './foundation.js';
import { allow, grantBucket } from './grants.js';
import { addOutput } from './output.js';

/**
 * A message comes back 20 minutes after a failed try, so never while a 15-minute call still has it. Five tries span
 * 80 minutes, which outlasts the 30-minute lease of a call that died while it committed.
 */
const redelivery = { visibilityTimeout: Duration.minutes(20), maxReceiveCount: 5 };

const guarded = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };

/** The streams' own folders and tables, and nothing of a release. */
function grantStreams(loader: IFunction, foundation: Foundation, pipeline: Pipeline): void {
  const { landing, bronze, gold, control } = foundation.zones;
  const { name, streams } = pipeline;
  const tables = streamTableNames(pipeline);
  const under = (folders: readonly string[]) => folders.map((folder) => `${name}/${folder}/*`);
  grantBucket(loader, landing, ['read'], [`${name}/*`]);
  grantBucket(loader, bronze, ['write', 'remove'], under(streams.map((stream) => `${stream.name}_quarantine`)));
  grantBucket(loader, gold, ['read', 'write', 'remove'], under(tables));
  grantBucket(loader, control, ['read', 'write', 'remove'], under(['streams']));
  const database = currentDatabase(foundation, name);
  const catalog = ['catalog', `database/${database}`, ...tables.map((table) => `table/${database}/${table}`)];
  const arns = catalog.map((resource) => Stack.of(loader).formatArn({ service: 'glue', resource }));
  allow(loader, ['glue:CreateTable', 'glue:UpdateTable'], arns);
}

/** How one pipeline's dropped files reach the function. */
export interface Drops {
  readonly rule: Rule;
  readonly queue: Queue;
  readonly dead: Queue;
}

function addQueue(parent: Construct, name: string, loader: IFunction, landing: IBucket, alarms: Alarms): Drops {
  const scope = new Construct(parent, `${name}-drops`);
  const dead = new Queue(scope, 'DeadLetters', { ...guarded, retentionPeriod: Duration.days(14) });
  const queue = new Queue(scope, 'Queue', {
    ...guarded,
    visibilityTimeout: redelivery.visibilityTimeout,
    // The longest: a message that expires reaches no dead-letter queue.
    retentionPeriod: Duration.days(14),
    deadLetterQueue: { queue: dead, maxReceiveCount: redelivery.maxReceiveCount },
  });
  // One file a call, so that none takes another down with it. Two calls leave a new account's other eight to the runs.
  loader.addEventSource(new SqsEventSource(queue, { batchSize: 1, maxConcurrency: 2 }));
  addOutput(parent, ['queue', 'drops', name], queue.queueUrl);
  addOutput(parent, ['queue', 'dead', name], dead.queueUrl);

  alarms.add(name, 'DropsFailed', 'A dropped file could not be ingested.', {
    metric: dead.metricApproximateNumberOfMessagesVisible(),
  });
  alarms.add(name, 'FileSetAside', 'A dropped file was refused.', {
    metric: pipelineMetric(scope, name, 'FilesSetAside').with({ period: Duration.minutes(5) }),
  });
  const rule = new Rule(scope, 'Dropped', {
    eventPattern: {
      source: ['aws.s3'],
      // A deletion only clears the record of a file that was set aside.
      detailType: ['Object Created', 'Object Deleted'],
      detail: { bucket: { name: [landing.bucketName] }, object: { key: [{ prefix: `${name}/` }] } },
    },
    targets: [new SqsQueue(queue, { deadLetterQueue: dead })],
  });
  return { rule, queue, dead };
}

/** From the landing bucket, through EventBridge and a queue for each pipeline that has streams, to one function. */
export function addStreams(scope: Construct, foundation: Foundation, alarms: Alarms): Drops[] {
  const pipelines = foundation.pipelines.filter(({ streams }) => streams.length > 0);
  if (pipelines.length === 0) return [];
  // The bucket's own switch would add a custom resource, with a function and a managed policy.
  const landing = foundation.zones.landing.node.defaultChild;
  if (landing instanceof CfnBucket) {
    landing.notificationConfiguration = { eventBridgeConfiguration: { eventBridgeEnabled: true } };
  }
  const loader = foundation.addFunction('Stream', {
    entry: 'stream',
    description: 'Loads a dropped file into its streams',
  });
  return pipelines.map((pipeline) => {
    grantStreams(loader, foundation, pipeline);
    return addQueue(scope, pipeline.name, loader, foundation.zones.landing, alarms);
  });
}
