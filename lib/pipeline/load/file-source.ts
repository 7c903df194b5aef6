import type { PipelineFile, SourceFile } from '../schema/pipeline.js';
import type { SilverFile } from '../schema/silver.js';
import type { FileSource, Layout, LayoutColumn } from '../source.js';
import type { YamlFile } from './files.js';
import { unknownName } from './problems.js';
import { bronzeName, valueSpec } from './source-column.js';

function layoutsOf(source: SourceFile, listed: readonly LayoutColumn[]): Layout[] {
  const kind = source.header === false ? 'ordered' : 'header';
  if (!source.layouts) return [{ name: 'default', kind, columns: listed }];
  return Object.entries(source.layouts).map(([layoutName, layout]) => ({
    name: layoutName,
    kind: layout.positions ? 'fixed' : kind,
    columns: Object.keys(layout.positions ?? layout.columns ?? {}).map((name) => ({
      name,
      headers: layout.columns?.[name] ?? [name],
      optional: layout.optional.includes(name),
      position: layout.positions?.[name],
      value: listed.find((column) => column.name === name)?.value,
    })),
  }));
}

function checkFileSource(pipeline: YamlFile<PipelineFile>, name: string, source: SourceFile, layouts: Layout[]): void {
  const report = (path: string[], message: string): void => pipeline.report(['sources', name, ...path], message);
  for (const [layoutName, layout] of Object.entries(source.layouts ?? {})) {
    if (!layout.columns === !layout.positions) report(['layouts', layoutName], 'expected either columns or positions');
  }
  if (source.record_types && layouts.some(({ kind }) => kind !== 'ordered'))
    report(['record_types'], 'applies only to delimited files and workbooks with header: false');
  if (!source.years) return;
  const { column } = source.years;
  const isDate = (each: LayoutColumn): boolean =>
    each.name === column && /^(date|timestamp)$/.test(each.value?.type ?? '');
  if (!layouts.every((layout) => layout.columns.some(isDate))) {
    report(['years', 'column'], `${column} must be in every layout, and be read as a date by silver`);
  }
  for (const bound of ['from', 'to'] as const) {
    if (pipeline.value.parameters[source.years[bound]]?.type !== 'integer') {
      report(['years', bound], `${source.years[bound]} must be an integer parameter`);
    }
  }
}

/** The columns that bronze adds to every row, and those that DuckDB adds when it reads bronze. */
const reservedNames = [
  ...['ingestion_timestamp', 'source_system', 'source_table', '_line', '_part'],
  ...['file_row_number', 'file_index'],
];

/** Gives a suffix to each name that is reserved, or that differs from an earlier one only by case, which SQL ignores. */
function renamedColumns(names: readonly string[]): NonNullable<FileSource['renamed']> {
  const [taken, declared] = [new Set(reservedNames), new Set(names.map((name) => name.toLowerCase()))];
  return names.flatMap((from) => {
    let to = from;
    for (let suffix = 2; taken.has(to.toLowerCase()) || (to !== from && declared.has(to.toLowerCase())); suffix++)
      to = `${from}_${suffix}`;
    taken.add(to.toLowerCase());
    return to === from ? [] : [{ from, to }];
  });
}

/** The name in bronze of a column that the definition calls `name`. */
export function nameInBronze({ renamed }: Pick<FileSource, 'renamed'>, name: string): string {
  return renamed?.find(({ from }) => from === name)?.to ?? name;
}

export function buildFileSource(
  pipeline: YamlFile<PipelineFile>,
  name: string,
  source: SourceFile & { files: string[] },
  silver: YamlFile<SilverFile> | undefined,
): FileSource {
  const columns = Object.entries(silver?.value.columns ?? {});
  const base = { name, definedIn: silver?.file ?? pipeline.file };
  const fromName = source.from_name ?? {};
  const listed = columns
    .map(([columnName, column]) => ({
      name: bronzeName(columnName, column),
      headers: column.from ?? [columnName],
      optional: column.optional,
      value: valueSpec(column),
    }))
    .filter((column, index, all) => all.findIndex((other) => other.name === column.name) === index)
    .filter((column) => !Object.hasOwn(fromName, column.name));
  const layouts = layoutsOf(source, listed);
  const known = new Set([...layouts.flatMap((layout) => layout.columns.map((c) => c.name)), ...Object.keys(fromName)]);
  for (const [columnName, column] of columns) {
    const from = bronzeName(columnName, column);
    if (!known.has(from)) silver?.report(['columns', columnName], unknownName('layout column', from, known));
  }
  if (silver) checkFileSource(pipeline, name, source, layouts);
  const renamed = renamedColumns([...known]);
  const stored = (column: string): string => nameInBronze({ renamed }, column);
  return {
    ...base,
    definedIn: source.layouts ? `${pipeline.file} and ${base.definedIn}` : base.definedIn,
    kind: 'files',
    patterns: source.files,
    optional: source.optional ?? false,
    layouts: layouts.map((layout) => ({
      ...layout,
      columns: layout.columns.map((column) => ({ ...column, name: stored(column.name) })),
    })),
    renamed,
    sheet: source.sheet,
    delimiter: source.delimiter,
    quoting: source.quoting ?? true,
    encoding: source.encoding,
    escape: source.escape,
    skipLines: source.skip_lines,
    ragged: source.ragged,
    recordTypes: source.record_types,
    fromName: Object.fromEntries(Object.entries(fromName).map(([column, pattern]) => [stored(column), pattern])),
    years: source.years && { ...source.years, column: stored(source.years.column) },
  };
}
