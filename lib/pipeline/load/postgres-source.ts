import { decimalShape } from '../column-type.js';
import type { PipelineFile, SourceFile } from '../schema/pipeline.js';
import type { SilverFile, SourceColumnFile } from '../schema/silver.js';
import type { PostgresSource } from '../source.js';
import type { YamlFile } from './files.js';
import { usedColumns } from './source-column.js';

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
  const used = silver && usedColumns(silver.value);
  return {
    name,
    definedIn: silver?.file ?? pipeline.file,
    kind: 'postgres',
    schema: source.schema,
    table: source.table ?? name,
    rangeMegabytes: source.range_megabytes,
    encoding: source.encoding,
    columns: columns.map(([columnName, column]) => ({
      name: columnName,
      names: column.from ?? [columnName],
      optional: column.optional,
      isUsed: used?.has(columnName) === true,
      expects: expectedKind(column),
    })),
  };
}
