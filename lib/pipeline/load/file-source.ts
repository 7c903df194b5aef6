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
  return {
    ...base,
    definedIn: source.layouts ? `${pipeline.file} and ${base.definedIn}` : base.definedIn,
    kind: 'files',
    patterns: source.files,
    optional: source.optional ?? false,
    layouts,
    sheet: source.sheet,
    delimiter: source.delimiter,
    quoting: source.quoting ?? true,
    encoding: source.encoding,
    fromName,
    years: source.years,
  };
}
