import { join } from 'node:path';
import { queryPipeline, runPipeline } from '../../lib/library.js';
import { localContext } from '../../lib/run/local.js';
import { runLocally } from '../../lib/run/run.js';
import { definitionOf } from './definition.js';
import { folderWith } from './folders.js';

/** A folder that does not load is passed on as it is: a run then refuses it, and a query may not. */
function loadedIfSound(pipeline) {
  try {
    return typeof pipeline === 'string' ? definitionOf(pipeline) : pipeline;
  } catch {
    return pipeline;
  }
}

const validated = new WeakSet();

/** `runPipeline`, which checks a definition's SQL only at its first run. */
async function runDefinition(definition, options) {
  if (validated.has(definition)) return runLocally(await localContext(definition, options), options);
  const summary = await runPipeline(definition, options);
  if (typeof definition === 'object') validated.add(definition);
  return summary;
}

/** A new lake for a pipeline (a name or a folder) and its sources: `{ postgres, files, key }`. */
export function lakeFor(pipeline, sources = {}) {
  const lake = join(folderWith(), 'lake');
  const run = (options = {}) => runDefinition(loadedIfSound(pipeline), { lake, ...sources, ...options });
  const query = (request) => queryPipeline(loadedIfSound(pipeline), { lake, ...request });
  return {
    pipeline,
    lake,
    ...sources,
    run,
    async publish(options = {}) {
      const summary = await run(options);
      if (summary.status !== 'published') throw new Error(summary.error ?? summary.status);
      return summary;
    },
    query: (sql, request = {}) => query({ sql, ...request }),
    named: (name, parameters = {}) => query({ name, parameters }),
  };
}
