// Ingests the file that one queued S3 event names. Only a transient fault sends the message back to its queue.
import { MetricUnit } from '@aws-lambda-powertools/metrics';
import { UsageError } from '../lib/pipeline/errors.js';
import { dropEventSchema } from '../lib/stream/event.js';
import { syncGlue } from '../lib/stream/glue.js';
import { ingestFile, readsFile } from '../lib/stream/ingest.js';
import { logger, pipelineHandler } from './runtime/handler.js';

export const handler = pipelineHandler(dropEventSchema, async ({ names }, { context, metrics }) => {
  const { pipeline, lake, landing } = context;
  if (!landing) throw new UsageError('This function has no landing bucket: deploy the stack again.');
  for (const stream of pipeline.streams) {
    for (const name of names.filter((each) => readsFile(stream, each))) {
      // A file that is changing needs no second try: its new content has an event of its own.
      const outcome = await ingestFile({ pipeline, lake, landing, stream, syncCatalog: syncGlue, remote: true }, name);
      const fields = { pipeline: pipeline.name, stream: stream.name, file: name, outcome };
      if (outcome.status !== 'set aside') logger.info('File', fields);
      else {
        logger.warn('File set aside', fields);
        metrics.addMetric('FilesSetAside', MetricUnit.Count, 1);
      }
    }
  }
  return {};
});
