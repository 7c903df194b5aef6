// Takes a file in, and is killed once its first rows are in the lake: after writing, before the checkpoint.
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { localContext } from '../../lib/run/local.js';
import { takeFile } from '../../lib/stream/take.js';

const [lake, files, name] = process.argv.slice(2);
const pipeline = loadPipeline('sales');
const context = await localContext(pipeline, { lake, files });
const { put } = context.lake.gold;
context.lake.gold.put = async (key, path) => {
  await put(key, path);
  if (key.includes('ventes_flux')) process.kill(process.pid, 'SIGKILL');
};
await takeFile({ ...context, stream: pipeline.streams[0] }, name);
