import { join } from 'node:path';
import { queryPipeline, runPipeline } from '../../lib/library.js';
import { folderWith } from './folders.js';

/** A new lake for a pipeline (a name or a folder) and its sources: `{ postgres, files, key }`. */
export function lakeFor(pipeline, sources = {}) {
  const lake = join(folderWith(), 'lake');
  const run = (options = {}) => runPipeline(pipeline, { lake, ...sources, ...options });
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
    query: (sql, request = {}) => queryPipeline(pipeline, { lake, sql, ...request }),
    named: (name, parameters = {}) => queryPipeline(pipeline, { lake, name, parameters }),
  };
}
