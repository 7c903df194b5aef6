import { MetricUnit } from '@aws-lambda-powertools/metrics';
import * as z from 'zod';
import { currentDatabase } from '../lib/lake/glue/table.js';
import { saveBenchmark, timeOnAthena } from '../lib/stack/benchmark.js';
import { athenaUntil } from './runtime/environment.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

const eventSchema = stateEvent.extend({ release: z.string().nullable() });

export const handler = pipelineHandler(eventSchema, async ({ release }, { context, metrics, deadline }) => {
  if (release === null) return {};
  const { name, queries } = context.pipeline;
  const timed = queries.filter((query) => query.benchmark);
  const benchmark = await timeOnAthena(athenaUntil(deadline), currentDatabase(context.lake, name), timed);
  await saveBenchmark(context.lake, { pipeline: name, id: release }, benchmark);
  for (const { totalMilliseconds, bytesScanned } of benchmark.queries.flatMap(({ attempts }) => attempts)) {
    metrics.addMetric('QueryTime', MetricUnit.Milliseconds, totalMilliseconds);
    metrics.addMetric('BytesScanned', MetricUnit.Bytes, bytesScanned);
  }
  return {};
});
