import * as z from 'zod';
import { storeReport } from '../lib/report/index.js';
import { buckets } from './runtime/environment.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

const eventSchema = stateEvent.extend({ release: z.string().nullable() });

export const handler = pipelineHandler(eventSchema, async ({ release }, { context }) => {
  const synthetic = process.env.LAKEHOUSE_SYNTHETIC === 'true';
  if (release !== null) await storeReport(context.lake, context.pipeline, release, buckets().results, { synthetic });
  return {};
});
