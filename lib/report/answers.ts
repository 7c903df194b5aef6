// Runs the report's queries, each for the period of the figure that shows it.
import { readerSelect } from '../engine/confined.js';
import type { Session } from '../engine/duckdb.js';
import { allRows, objectOf } from '../engine/result.js';
import type { Lake } from '../lake/lake.js';
import { UsageError } from '../pipeline/errors.js';
import { DefinitionError } from '../pipeline/load/problems.js';
import { unknownReportColumns } from '../pipeline/load/report.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery, Pipeline } from '../pipeline/pipeline.js';
import { type Chart, type Figure, itemsOf, type Report } from '../pipeline/schema/report.js';
import { namedQuery } from '../query/query.js';
import { attachNamed, queryableTables, withReaderSession } from '../query/tables.js';
import { dataSpan, lastFullYear } from './data-span.js';
import type { Row } from './figures.js';
import { contains, type Span, spanBefore } from './periods.js';

type Given = Readonly<Record<string, string>>;

export interface Period {
  readonly start?: string | undefined;
  readonly end?: string | undefined;
  /** Whether it is another than the query's default. */
  readonly chosen: boolean;
  /** The months that have data, when report.yml says where to look. */
  readonly data?: Span | undefined;
}

export interface Answer {
  /** The gold tables that the rows come from. */
  readonly tables: readonly string[];
  readonly rows: readonly Row[];
  readonly period: Period;
  /** The same query for the period before. */
  readonly before?: Answer | undefined;
}

export interface Answers {
  readonly byItem: ReadonlyMap<Figure | Chart, Answer>;
  readonly timings: readonly { readonly query: NamedQuery; readonly seconds: number }[];
}

/** The names of a query's `period_start` and `period_end` parameters. */
export function periodParameters({ parameters }: NamedQuery): { first: string; last: string } {
  const [first = '', last = ''] = ['period_start', 'period_end'].map((type) =>
    Object.keys(parameters).find((name) => parameters[name]?.type === type),
  );
  return { first, last };
}

function prepare(query: NamedQuery, given: Given, span?: Span): { sql: string; period: Period } {
  const { first, last } = periodParameters(query);
  const own = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(query.parameters, name)));
  if (span) Object.assign(own, { [first]: span.start, [last]: span.end });
  const values = resolveParameters(query.parameters, own);
  const [start, end] = [values[first], values[last]];
  if (start && end && start > end) {
    throw new UsageError(
      `The period of ${query.name} would run from ${start} to ${end}: set both ${first} and ${last}.`,
    );
  }
  const period = { start, end, chosen: first in own || last in own };
  return { sql: renderSql(query.sql, query.parameters, values), period };
}

async function timedRows(session: Session, report: Report, { name }: NamedQuery, sql: string) {
  const started = performance.now();
  const result = await readerSelect(session, sql);
  const seconds = (performance.now() - started) / 1000;
  const columns = result.columns.map((column) => ({ ...column, name: column.name.toLowerCase() }));
  const names = columns.map((column) => column.name);
  const problems = unknownReportColumns(report, name, names);
  if (problems.length > 0) throw new DefinitionError(problems);
  const isRead = report.reads.some(({ query }) => query === name);
  return { seconds, rows: isRead ? (await allRows(result)).map((row) => objectOf(columns, row)) : [] };
}

async function answerAll(
  session: Session,
  pipeline: Pipeline,
  queries: readonly NamedQuery[],
  given: Given,
): Promise<Answers> {
  const { report } = pipeline;
  const results = new Map<string, readonly Row[]>();
  const timings = new Map<NamedQuery, number>();
  const ask = async (query: NamedQuery, span?: Span): Promise<Answer> => {
    const { sql, period } = prepare(query, given, span);
    const key = `${query.name} ${sql}`;
    if (!results.has(key)) {
      const { rows, seconds } = await timedRows(session, report, query, sql);
      results.set(key, rows);
      if (!timings.has(query)) timings.set(query, seconds);
    }
    return { tables: query.inputs, rows: results.get(key) ?? [], period };
  };

  const byItem = new Map<Figure | Chart, Answer>();
  const spans = new Map<string | undefined, Span | undefined>();
  for (const item of itemsOf(report)) {
    const { dates } = item;
    if (dates && !spans.has(dates)) spans.set(dates, await dataSpan(session, dates, report.personal));
    const [query, data] = [namedQuery(pipeline, item.query), spans.get(dates)];
    const useLastYear = data && item.default_period && !prepare(query, given).period.chosen;
    const answer = await ask(query, useLastYear ? lastFullYear(data) : undefined);
    const { start, end } = answer.period;
    const earlier = 'compare' in item && item.compare && start && end ? spanBefore({ start, end }) : undefined;
    // Against a period that the data covers only in part, any count would look like a rise.
    const isCovered = earlier && earlier.start >= '1000' && (!data || contains(data, earlier));
    const before = isCovered ? await ask(query, earlier) : undefined;
    byItem.set(item, { ...answer, period: { ...answer.period, data }, before });
  }
  for (const query of queries.filter((each) => !timings.has(each))) await ask(query);
  return { byItem, timings: queries.map((query) => ({ query, seconds: timings.get(query) ?? 0 })) };
}

/** Answers the report's figures on one release, and times them with the queries marked `benchmark`. */
export async function answerQueries(lake: Lake, pipeline: Pipeline, release: string, given: Given): Promise<Answers> {
  const items = itemsOf(pipeline.report);
  const queries = pipeline.queries.filter(
    ({ name, benchmark }) => benchmark || items.some(({ query }) => query === name),
  );
  // Refuses a parameter that no query takes.
  resolveParameters(Object.fromEntries(queries.flatMap(({ parameters }) => Object.entries(parameters))), given);
  const statements = [
    ...queries.map((query) => prepare(query, given).sql),
    ...items.flatMap(({ dates }) => (dates ? `SELECT 1 FROM ${dates.split('.')[0]}` : [])),
  ].join('\n;\n');
  const tables = await queryableTables(lake, pipeline, { release }, statements);
  return withReaderSession(lake, tables, async (session) => {
    await attachNamed(session, lake, tables, statements);
    return answerAll(session, pipeline, queries, given);
  });
}
