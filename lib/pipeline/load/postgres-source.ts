import { decimalShape } from '../column-type.js';
import type { PipelineFile, SourceFile } from '../schema/pipeline.js';
import type { SilverFile, SourceColumnFile } from '../schema/silver.js';
import type { PostgresSource } from '../source.js';
import type { YamlFile } from './files.js';
import { bronzeName } from './source-column.js';

function expectedKind({ type, source_type, policy }: SourceColumnFile): string | undefined {
  if (source_type) return source_type === 'any' ? undefined : source_type;
  if (policy === 'drop') return undefined;
  if (type === 'double' || decimalShape(type)) return 'number';
  return { bigint: 'integer', partial_date: 'text' }[type] ?? type;
}

export function buildPostgresSource(
  pipeline: YamlFile<PipelineFile>,
  name: string,
  source: SourceFile,
  silver: YamlFile<SilverFile> | undefined,
): PostgresSource {
  const columns = Object.entries(silver?.value.columns ?? {});
  const base = { name, definedIn: silver?.file ?? pipeline.file };
  return {
    ...base,
    kind: 'postgres',
    schema: source.schema,
    table: source.table ?? name,
    rangeMegabytes: source.range_megabytes ?? 512,
    columns: columns.map(([columnName, column]) => ({
      name: bronzeName(columnName, column),
      optional: column.optional,
      expects: expectedKind(column),
    })),
  };
}
