// Takes a file in, and is killed once its first rows are in the lake: after writing, before the checkpoint.
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { localContext } from '../../lib/run/local.js';
import { ingestFile } from '../../lib/stream/ingest.js';

const [lake, files, name] = process.argv.slice(2);
const pipeline = loadPipeline('sales');
const context = await localContext(pipeline, { lake, files });
const { put } = context.lake.gold;
context.lake.gold.put = async (key, path) => {
  const etag = await put(key, path);
  if (key.includes('ventes_flux')) process.kill(process.pid, 'SIGKILL');
  return etag;
};
await ingestFile({ ...context, stream: pipeline.streams[0] }, name);
