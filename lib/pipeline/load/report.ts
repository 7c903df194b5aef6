import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { NamedQuery, Table } from '../pipeline.js';
import {
  type Chart,
  type Figure,
  peopleColumns,
  type Report,
  type ReportFile,
  reportIn,
  reportSchema,
  reportSchemaIn,
} from '../schema/report.js';
import { type LoadContext, type Path, readYaml } from './files.js';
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

function isDated(reference: string, tables: readonly Table[]): boolean {
  const [tableName, columnName] = reference.split('.');
  const table = tables.find(({ name }) => name === tableName);
  if (table?.layer !== 'gold') return false;
  return table.columns.some(({ name, type }) => name === columnName && /^(date|timestamp|integer|bigint)$/.test(type));
}

const needsPeriod = 'needs a query with a period_start and a period_end parameter';

function settingErrors(
  item: Figure | Chart,
  personal: boolean,
  tables: readonly Table[],
  query?: NamedQuery,
): [string, string][] {
  const types = Object.values(query?.parameters ?? {}).map(({ type }) => type);
  const takesPeriod = !query || (types.includes('period_start') && types.includes('period_end'));
  const counted = peopleColumns(item).length;
  const chart = 'column' in item ? undefined : item;
  const rules: [unknown, string, string][] = [
    [personal && !item.people, 'people', 'missing; name the column that counts distinct people, or say none'],
    [item.out_of && counted !== 1, 'out_of', 'needs exactly one column in people'],
    [counted && chart?.order === 'query', 'order', "the query's order could tell a hidden value: use value or label"],
    [chart?.type === 'map' && chart.split, 'split', 'a map has one series: make one for each value, with where'],
    [chart?.areas && chart.type !== 'map', 'areas', 'goes with type: map'],
    [item.default_period && !item.dates, 'default_period', 'needs dates, to know which years have data'],
    [item.default_period && !takesPeriod, 'default_period', needsPeriod],
    ['compare' in item && item.compare && !takesPeriod, 'compare', needsPeriod],
    [
      item.dates && !isDated(item.dates, tables),
      'dates',
      'expected a date, timestamp or integer column of a gold table',
    ],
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

const inBothLanguages = z.unknown().transform((content, context) => {
  const en = reportSchema.safeParse(content, { reportInput: true });
  if (en.success) return { en: en.data, fr: reportSchemaIn('fr').parse(content) };
  for (const issue of en.error.issues) context.addIssue({ ...issue });
  return z.NEVER;
});

/** Reads report.yml. A pipeline without one has a report with no figure. */
export function readReport(
  context: LoadContext,
  tables: readonly Table[],
  names: readonly string[],
  queries: readonly NamedQuery[],
): Report {
  const yaml = existsSync(join(context.folder, 'report.yml'))
    ? readYaml(context, 'report.yml', inBothLanguages)
    : undefined;
  const translations = yaml?.value ?? inBothLanguages.parse({});
  const declared = translations.en;
  const entries = entriesOf(declared);
  const personal =
    declared.personal || tables.some(hasPersonalData) || entries.some(([, item]) => peopleColumns(item).length > 0);
  if (!yaml) return { ...declared, personal, reads: [], translations };

  for (const [path, item] of entries) {
    if (!names.includes(item.query)) yaml.report([...path, 'query'], unknownName('query', item.query, names));
    const query = queries.find(({ name }) => name === item.query);
    for (const [field, message] of settingErrors(item, personal, tables, query)) yaml.report([...path, field], message);
  }
  const reads = entries.flatMap(([path, item]) =>
    columnsOf(item).flatMap(([field, column]) =>
      column ? [{ query: item.query, column, file: yaml.file, line: yaml.lineOf([...path, ...field]) }] : [],
    ),
  );
  return reportIn({ ...declared, personal, reads, translations });
}

/** The columns that the report reads from a query, and that are not among those which the query gives. */
export function unknownReportColumns({ reads }: Report, query: string, given: readonly string[]): Problem[] {
  return reads
    .filter((read) => read.query === query && !given.includes(read.column))
    .map(({ column, file, line }) => ({ file, line, message: `${query}: ${unknownName('column', column, given)}` }));
}
