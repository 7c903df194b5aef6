import * as z from 'zod';
import { demoOf } from '../lib/demo/registry.js';
import { withScratch } from '../lib/engine/scratch.js';
import { tablesIn } from '../lib/pipeline/pipeline.js';
import { readDatabaseSecret } from '../lib/stack/secrets.js';
import { uploadSources } from '../lib/stack/upload.js';
import { buckets, setting } from './runtime/environment.js';
import { pipelineHandler, stateEvent } from './runtime/handler.js';

/** Makes the sources of the demo's first round. */
export const handler = pipelineHandler(stateEvent.extend({ scale: z.number() }), async ({ scale }, { context }) => {
  const { pipeline } = context;
  const { needsPostgres, rounds } = await demoOf(pipeline.name);
  const postgres = needsPostgres ? await readDatabaseSecret(setting('demo', 'database')) : undefined;
  await withScratch(async (files) => {
    await rounds[0]?.prepare({ postgres, files, scale, allDeaths: false });
    if (tablesIn(pipeline, 'bronze').some(({ source }) => source.kind === 'files')) {
      await uploadSources(pipeline, files, buckets().landingOf(pipeline.name));
    }
  });
  return {};
});
