import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Table } from '../pipeline.js';
import {
  type Chart,
  type Figure,
  peopleColumns,
  type Report,
  type ReportFile,
  reportSchema,
} from '../schema/report.js';
import { type Path, type Reading, readYaml } from './files.js';
import { type Problem, unknownName } from './problems.js';

type Entry = readonly [Path, Figure | Chart];

function entriesOf({ figures, sections }: ReportFile): Entry[] {
  const under = (path: Path, items: readonly (Figure | Chart)[]): Entry[] =>
    items.map((item, index) => [[...path, index], item]);
  return [
    ...under(['figures'], figures),
    ...sections.flatMap((section, index) => [
      ...under(['sections', index, 'figures'], section.figures),
      ...under(['sections', index, 'charts'], section.charts),
    ]),
  ];
}

function columnsOf(item: Figure | Chart): [Path, string | undefined][] {
  const shown: [Path, string | undefined][] =
    'column' in item
      ? [[['column'], item.column]]
      : [
          [['label'], item.label.column],
          [['split'], item.split?.column],
          [['value'], item.value.column],
          ...item.details.map(({ column }, index): [Path, string] => [['details', index], column]),
        ];
  return [
    ...shown,
    [['out_of'], item.out_of],
    ...peopleColumns(item).map((column): [Path, string] => [['people'], column]),
    ...Object.keys(item.where).map((column): [Path, string] => [['where', column], column]),
  ];
}

function settingErrors(item: Figure | Chart, personal: boolean): [string, string][] {
  const counted = peopleColumns(item).length;
  const chart = 'column' in item ? undefined : item;
  const rules: [unknown, string, string][] = [
    [personal && !item.people, 'people', 'missing; name the column that counts distinct people, or say none'],
    [item.out_of && counted !== 1, 'out_of', 'needs exactly one column in people'],
    [counted && chart?.order === 'query', 'order', "the query's order could tell a hidden value: use value or label"],
    [counted && chart?.type === 'line', 'type', 'a line would run through hidden points: use bar'],
    [chart?.top && chart.split, 'top', 'cannot go with split: make one chart for each value, with where'],
  ];
  return rules.flatMap(([broken, field, message]) => (broken ? [[field, message]] : []));
}

function hasPersonalData(table: Table): boolean {
  if (table.layer !== 'silver') return false;
  return (
    table.columns.some(({ pseudonym }) => pseudonym) ||
    table.sourceColumns.some(({ policy }) => policy === 'generalise')
  );
}

/** Reads report.yml. A pipeline without one has a report with no figure. */
export function readReport(reading: Reading, tables: readonly Table[], queries: readonly string[]): Report {
  const yaml = existsSync(join(reading.folder, 'report.yml'))
    ? readYaml(reading, 'report.yml', reportSchema)
    : undefined;
  const declared = yaml?.value ?? reportSchema.parse({});
  const entries = entriesOf(declared);
  const personal =
    declared.personal || tables.some(hasPersonalData) || entries.some(([, item]) => peopleColumns(item).length > 0);
  if (!yaml) return { ...declared, personal, reads: [] };

  for (const [path, item] of entries) {
    if (!queries.includes(item.query)) yaml.report([...path, 'query'], unknownName('query', item.query, queries));
    for (const [field, message] of settingErrors(item, personal)) yaml.report([...path, field], message);
  }
  const reads = entries.flatMap(([path, item]) =>
    columnsOf(item).flatMap(([field, column]) =>
      column ? [{ query: item.query, column, file: yaml.file, line: yaml.lineOf([...path, ...field]) }] : [],
    ),
  );
  return { ...declared, personal, reads };
}

/** The columns that the report reads from a query, and that are not among those which the query gives. */
export function unknownReportColumns({ reads }: Report, query: string, given: readonly string[]): Problem[] {
  return reads
    .filter((read) => read.query === query && !given.includes(read.column))
    .map(({ column, file, line }) => ({ file, line, message: `${query}: ${unknownName('column', column, given)}` }));
}
