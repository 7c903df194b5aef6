// Some values can be read in two ways, such as 1,234. The other values of their column settle which one is meant.
import { DataError } from '../../pipeline/errors.js';
import { identifier } from '../../pipeline/quote.js';
import type { ValueSpec } from '../../pipeline/source.js';
import type { Session } from '../duckdb.js';
import { dateFormat, numericFormats, swapDayAndMonth } from './date-formats.js';
import {
  bareNumber,
  isNumber,
  isWhole,
  type Mark,
  otherMark,
  type Reading,
  readingOf,
  type SettledSpec,
  shapes,
} from './numbers.js';
import { matches } from './sql.js';
import { cleanText, isBare } from './text.js';

export interface SurveyedColumn {
  /** Its name in the relation. */
  readonly column: string;
  readonly spec: ValueSpec;
}

/** How many of a column's values are written in each telling way. */
export type Tallies = Readonly<Record<string, number>>;

export interface Survey {
  /** SQL for the number of a row's group. Each group, such as a file, gets its own tallies. */
  readonly groupBy?: string;
  /** The rows are part of a database table: their tallies may settle the values of another part. */
  readonly ofDatabase?: boolean;
}

const marks = [',', '.'] as const;

/** Columns where some value's mark is in doubt. One scan, with no regular expression, clears most files. */
async function doubtful(session: Session, relation: string, open: readonly SurveyedColumn[]) {
  if (open.length === 0) return [];
  const tests = open.map(({ column, spec }, index) => {
    const raw = identifier(column);
    return `bool_or(contains(${raw}, ',') OR ${raw} LIKE '${isWhole(spec) ? '%.___%' : '%.%.%'}') AS "${index}"`;
  });
  const [found] = await session.rows(`SELECT ${tests.join(', ')} FROM ${relation}`);
  return open.filter((_, index) => found?.[index] === true);
}

function markTallies(rows: string, spec: ValueSpec, { ofDatabase }: Survey): string {
  const count = (shape: string, except = '') =>
    `count(*) FILTER (${matches('n', `-?${shape}`)} AND NOT ${matches('n', `-?${except}`)})`;
  const tallies = marks.flatMap((mark) => {
    const { lone, thousands, decimal } = shapes(mark);
    // Several whole numbers like `10,546`, and none like `10546`, are in thousands. That is a guess, made for files alone.
    const wholes = `${isWhole(spec) && !ofDatabase} AND ${count(lone, '.*000')} > 1 AND ${count('\\d{4,}')} = 0`;
    return [
      `${count(decimal, lone)} AS "decimal${mark}"`,
      `${count(thousands, lone)} + CAST(${wholes} AS INTEGER) AS "thousands${mark}"`,
      `${count(lone)} AS "lone${mark}"`,
    ];
  });
  const numbers = `SELECT _group, ${bareNumber(cleanText('raw', spec))} AS n FROM (SELECT DISTINCT * FROM (${rows}))`;
  return `SELECT _group, ${tallies.join(', ')} FROM (${numbers}) GROUP BY _group`;
}

/** The declared format, when it starts with the day or the month and no other format has them the other way round. */
function swappableFormat(spec: ValueSpec): string | undefined {
  const formats = numericFormats(spec).filter((format) => /^(dMy|Mdy)$/.test(dateFormat(format).order));
  return !spec.exact && new Set(formats.map((each) => dateFormat(each).order)).size === 1 ? formats[0] : undefined;
}

function dayOrderTallies(rows: string): string {
  const [low, high] = ['(0?[1-9]|1[0-2])', '(1[3-9]|2\\d|3[01])'];
  const dated = (first: string, second: string) =>
    `count(*) FILTER (${matches('raw', String.raw`\s*${first}[-/. ]${second}[-/. ]\d{4}(\D.*)?`)})`;
  return `SELECT _group, ${dated(high, low)} AS "dMy", ${dated(low, high)} AS "Mdy" FROM (${rows}) GROUP BY _group`;
}

/** For each column, its tallies by group. A column that leaves nothing to settle has none. */
export async function surveyColumns(
  session: Session,
  relation: string,
  columns: readonly SurveyedColumn[],
  survey: Survey = {},
): Promise<Map<number, Tallies>[]> {
  const open = columns.filter(({ spec }) => isNumber(spec) && !spec.decimal && !spec.exact && !isBare(spec));
  const numbers = survey.ofDatabase ? open : await doubtful(session, relation, open);
  const found: Map<number, Tallies>[] = [];
  for (const each of columns) {
    const rows = `SELECT ${survey.groupBy ?? 0} AS _group, ${identifier(each.column)} AS raw FROM ${relation}`;
    const sql = numbers.includes(each)
      ? markTallies(rows, each.spec, survey)
      : swappableFormat(each.spec) && dayOrderTallies(rows);
    const groups = (sql ? await session.rows(sql) : []).map(({ _group, ...counts }): [number, Tallies] => [
      Number(_group),
      Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, Number(count)])),
    ]);
    found.push(new Map(groups));
  }
  return found;
}

export function sumTallies(all: readonly Tallies[]): Tallies {
  const sums: Record<string, number> = {};
  for (const [name, count] of all.flatMap((tallies) => Object.entries(tallies))) sums[name] = (sums[name] ?? 0) + count;
  return sums;
}

function markReading(spec: ValueSpec, tallies: Tallies, mark: Mark): Reading {
  const [decimal, thousands] = [Boolean(tallies[`decimal${mark}`]), Boolean(tallies[`thousands${mark}`])];
  if (decimal !== thousands) return decimal ? 'decimal' : 'thousands';
  // Real columns mix `75,09` and `71.36`, so one mark being decimal does not make the other a thousands mark.
  const unopposed = mark === '.' && !decimal && !isWhole(spec) && !tallies[`decimal${otherMark[mark]}`];
  return unopposed ? 'decimal' : 'unreadable';
}

/**
 * How some rows read `1,234` and `1.234`, given their own tallies and those of their whole column. It leaves out a mark
 * that they do not use in that way, or read as by default, so that rows which are read alike get equal answers.
 */
export function loneMarks(spec: ValueSpec, own: Tallies = {}, whole: Tallies = own): SettledSpec['loneMarks'] {
  const settled = marks
    .filter((mark) => own[`lone${mark}`] && markReading(spec, whole, mark) !== readingOf(spec, mark))
    .map((mark) => [mark, markReading(spec, whole, mark)]);
  return settled.length > 0 ? Object.fromEntries(settled) : undefined;
}

/** With day and month exchanged, the days past 12 would be rejected and all the others misread in silence. */
export function dayOrderProblem({ column, spec }: SurveyedColumn, tallies: Tallies = {}): string | undefined {
  const format = swappableFormat(spec);
  if (format === undefined) return undefined;
  const swapped = swapDayAndMonth(format);
  const tally = (each: string) => tallies[dateFormat(each).order] ?? 0;
  if (tally(swapped) < 2 || tally(swapped) <= tally(format)) return undefined;
  return `column ${column} is declared as ${format}, but ${tally(swapped)} of its dates can only be ${swapped}, so the others would be misread. Save the dates as ${format} or yyyy-MM-dd, or change the column's formats.`;
}

/** The specs, completed with what each column as a whole shows. `relation` holds the values as received. */
export async function settleSpecs(
  session: Session,
  relation: string,
  columns: readonly SurveyedColumn[],
): Promise<SettledSpec[]> {
  const found = await surveyColumns(session, relation, columns);
  return columns.map((column, index) => {
    const tallies = found[index]?.get(0);
    const problem = dayOrderProblem(column, tallies);
    if (problem) throw new DataError(problem);
    return { ...column.spec, loneMarks: loneMarks(column.spec, tallies) };
  });
}
