import { readerSelect } from '../engine/confined.js';
import { allRows, objectOf } from '../engine/result.js';
import type { Lake } from '../lake/lake.js';
import { UsageError } from '../pipeline/errors.js';
import { DefinitionError } from '../pipeline/load/problems.js';
import { unknownReportColumns } from '../pipeline/load/report.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery, Pipeline } from '../pipeline/pipeline.js';
import { attachNamed, queryableTables, withReaderSession } from '../query/tables.js';
import type { Row } from './figures.js';

type Given = Readonly<Record<string, string>>;

export interface Period {
  readonly start?: string | undefined;
  readonly end?: string | undefined;
  /** Whether the caller chose it. */
  readonly chosen: boolean;
}

export interface Answer {
  readonly query: NamedQuery;
  readonly rows: readonly Row[];
  readonly period: Period;
  readonly seconds: number;
}

function prepare(query: NamedQuery, given: Given): { query: NamedQuery; sql: string; period: Period } {
  const own = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(query.parameters, name)));
  const values = resolveParameters(query.parameters, own);
  const [first = '', last = ''] = ['period_start', 'period_end'].map((type) =>
    Object.keys(query.parameters).find((name) => query.parameters[name]?.type === type),
  );
  const [start, end] = [values[first], values[last]];
  if (start && end && start > end) {
    throw new UsageError(
      `The period of ${query.name} would run from ${start} to ${end}: set both ${first} and ${last}.`,
    );
  }
  const period = { start, end, chosen: first in own || last in own };
  return { query, sql: renderSql(query.sql, query.parameters, values), period };
}

/** Runs and times, once each and on one release, the queries that the report reads and those marked `benchmark`. */
export async function answerQueries(lake: Lake, pipeline: Pipeline, release: string, given: Given): Promise<Answer[]> {
  const isRead = ({ name }: NamedQuery): boolean => pipeline.report.reads.some(({ query }) => query === name);
  const queries = pipeline.queries.filter((query) => query.benchmark || isRead(query));
  // Refuses a parameter that no query takes.
  resolveParameters(Object.fromEntries(queries.flatMap(({ parameters }) => Object.entries(parameters))), given);
  const prepared = queries.map((query) => prepare(query, given));
  const statements = prepared.map(({ sql }) => sql).join('\n;\n');
  const tables = await queryableTables(lake, pipeline, { release }, statements);
  return withReaderSession(lake, tables, async (session) => {
    await attachNamed(session, lake, tables, statements);
    const answers: Answer[] = [];
    for (const { query, sql, period } of prepared) {
      const started = performance.now();
      const result = await readerSelect(session, sql);
      const seconds = (performance.now() - started) / 1000;
      const columns = result.columns.map((column) => ({ ...column, name: column.name.toLowerCase() }));
      const problems = unknownReportColumns(
        pipeline.report,
        query.name,
        columns.map(({ name }) => name),
      );
      if (problems.length > 0) throw new DefinitionError(problems);
      const rows = isRead(query) ? (await allRows(result)).map((row) => objectOf(columns, row)) : [];
      answers.push({ query, rows, period, seconds });
    }
    return answers;
  });
}
