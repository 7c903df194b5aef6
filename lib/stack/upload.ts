import { statSync } from 'node:fs';
import pLimit from 'p-limit';
import { matchesSource } from '../bronze/files/index.js';
import { folderStorage } from '../lake/storage/folder.js';
import type { Storage, StoredObject } from '../lake/storage/index.js';
import { parseS3Address, s3Client, uploadFile } from '../lake/storage/s3-client.js';
import { UsageError } from '../pipeline/errors.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';

export interface Uploaded {
  readonly sent: StoredObject[];
  /** Files that no source reads. They stay on this machine, since they may identify people. */
  readonly ignored: string[];
  /** Source files that landing holds and the folder does not. The next run reads them too. */
  readonly others: string[];
}

/** Copies a folder's source files to a pipeline's landing prefix, under the same relative names. */
export async function uploadSources(pipeline: Pipeline, folder: string, landing: Storage): Promise<Uploaded> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new UsageError(`${folder} is not a folder.`);
  const sources = tablesIn(pipeline, 'bronze').flatMap(({ source }) => (source.kind === 'files' ? source : []));
  const isRead = ({ key }: StoredObject) => sources.some((source) => matchesSource(source, key));
  const local = folderStorage(folder);
  const files = await local.list('');
  const sent = files.filter(isRead);
  if (sent.length === 0) {
    const patterns = sources.flatMap((source) => source.patterns).join(', ') || 'it reads no files';
    throw new UsageError(`No file under ${folder} is a source of ${pipeline.name} (${patterns}).`);
  }
  const { bucket, prefix } = parseS3Address(landing.locate(''));
  const limit = pLimit(4);
  await Promise.all(
    sent.map(({ key }) => limit(() => uploadFile(s3Client(), bucket, prefix + key, local.locate(key)))),
  );
  const names = new Set(sent.map(({ key }) => key));
  const notSent = (list: StoredObject[]) => list.map(({ key }) => key).filter((key) => !names.has(key));
  return { sent, ignored: notSent(files), others: notSent((await landing.list('')).filter(isRead)) };
}
