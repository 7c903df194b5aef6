import { listSourceFiles, requiredLanding } from '../bronze/file-source.js';
import { valuesFromName } from '../bronze/files/match.js';
import { aboutFile } from '../bronze/files/read.js';
import type { Storage } from '../lake/storage/index.js';
import { counted } from '../pipeline/counted.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { FileSource } from '../pipeline/source.js';
import { attempt, type Check } from './check.js';

async function checkSource(source: FileSource, landing: Storage): Promise<string> {
  const files = await listSourceFiles(source, landing);
  if (files.length === 0) return `The source ${source.name} has no file, and is optional.`;
  for (const { key } of files) await aboutFile(key, async () => valuesFromName(source, key));
  const newest = new Date(Math.max(...files.map(({ modified }) => modified.getTime())));
  return `The source ${source.name} has ${counted(files.length, 'file')}, last changed on ${newest.toISOString().slice(0, 10)}.`;
}

/** Lists each source's files, and opens none. */
export async function checkFiles(pipeline: Pipeline, open: () => Promise<Storage | undefined>): Promise<Check[]> {
  const sources = tablesIn(pipeline, 'bronze').flatMap(({ source }) => (source.kind === 'postgres' ? [] : source));
  const [first] = sources;
  if (!first) return [];
  return attempt('files', async () => {
    const landing = requiredLanding(first, await open());
    const checks = await Promise.all(sources.map((source) => attempt('files', () => checkSource(source, landing))));
    return checks.flat();
  });
}
