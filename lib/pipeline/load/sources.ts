import { fileFields } from '../schema/file-source.js';
import type { PipelineFile, SourceFile } from '../schema/pipeline.js';
import { postgresFields } from '../schema/postgres-source.js';
import type { SilverFile } from '../schema/silver.js';
import type { Source } from '../source.js';
import { buildFileSource } from './file-source.js';
import type { YamlFile } from './files.js';
import { buildPostgresSource } from './postgres-source.js';

/** A source is described in pipeline.yml, and its columns are listed by the silver table that reads it. */
export function buildSource(
  pipeline: YamlFile<PipelineFile>,
  name: string,
  source: SourceFile,
  silver: YamlFile<SilverFile> | undefined,
): Source {
  if (!source.table === !source.files) pipeline.report(['sources', name], 'expected either table or files');
  else {
    const { encoding: _ofBothKinds, ...filesOnly } = fileFields;
    for (const field of Object.keys(source.files ? postgresFields : filesOnly).filter((each) => each in source)) {
      pipeline.report(['sources', name, field], `does not apply to ${source.files ? 'files' : 'a table'}`);
    }
  }
  const { files } = source;
  return files
    ? buildFileSource(pipeline, name, { ...source, files }, silver)
    : buildPostgresSource(pipeline, name, source, silver);
}
