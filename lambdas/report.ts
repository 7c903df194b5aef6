import * as z from 'zod';
import { renderDictionary } from '../lib/dictionary/index.js';
import { storeReport } from '../lib/report/index.js';
import { buckets } from './runtime/environment.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

const eventSchema = stateEvent.extend({ release: z.string().nullable() });

export const handler = pipelineHandler(eventSchema, async ({ release }, { context }) => {
  const synthetic = process.env.LAKEHOUSE_SYNTHETIC === 'true';
  if (release === null) return {};
  const { lake, pipeline } = context;
  const { results } = buckets();
  await storeReport(lake, pipeline, release, results, { synthetic });
  await results.write(`reports/${pipeline.name}/dictionary.html`, await renderDictionary(pipeline));
  return {};
});
