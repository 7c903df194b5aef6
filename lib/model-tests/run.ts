// Runs a model's SQL on the rows that a test gives. It needs no lake and no source, and can open no file.
import { readerSelect, withConfinedSession } from '../engine/confined.js';
import { allRows } from '../engine/result.js';
import { select } from '../engine/select.js';
import { castColumns, emptyTable } from '../engine/views.js';
import { sqlType } from '../pipeline/column-type.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import type { ModelTest, TestRow } from '../pipeline/load/model-tests.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { Column, Pipeline } from '../pipeline/pipeline.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import { unmatchedRows } from './match.js';

export interface TestResult {
  readonly passed: boolean;
  /** Why the model's SQL failed, if it did. */
  readonly error?: string;
  /** The expected rows that the model did not give. */
  readonly missing: readonly TestRow[];
  /** The rows that it gave, and that were not expected. */
  readonly unexpected: readonly TestRow[];
}

function rowsSql(columns: readonly Column[], rows: readonly TestRow[]): string {
  if (rows.length === 0) return emptyTable(columns);
  const values = (row: TestRow): string =>
    columns.map(({ name, type }) => `CAST(${literal(row[name] ?? null)} AS ${sqlType(type)})`).join(', ');
  const names = identifiers(columns.map(({ name }) => name));
  return `SELECT * FROM (VALUES ${rows.map((row) => `(${values(row)})`).join(', ')}) AS given (${names})`;
}

/** A hub or a link stores each key once, however often its SQL gives it. */
function modelSql(pipeline: Pipeline, { model, columns, parameters }: ModelTest): string {
  const sql = renderSql(model.sql, pipeline.parameters, resolveParameters(pipeline.parameters, parameters));
  const distinct = model.history?.kind === 'hub' || model.history?.kind === 'link' ? 'DISTINCT' : '';
  return `SELECT ${distinct} * FROM (${castColumns(columns, sql)}) ORDER BY ALL`;
}

export function runModelTest(pipeline: Pipeline, test: ModelTest): Promise<TestResult> {
  const { columns } = test;
  const named = (row: readonly (string | null)[]): [string, string | null][] =>
    columns.map(({ name }, index) => [name, row[index] ?? null]);
  return withConfinedSession([], async (session) => {
    for (const table of test.given)
      await session.run(`CREATE TEMP TABLE ${identifier(table.name)} AS ${rowsSql(table.columns, table.rows)}`);
    // Both sides come from the engine, so that 1.5 and 1.50 are written alike.
    const expected = (await allRows(await select(session, rowsSql(columns, test.expect)))).map((row, index) =>
      Object.fromEntries(named(row).filter(([name]) => Object.hasOwn(test.expect[index] ?? {}, name))),
    );
    try {
      const rows = await allRows(await readerSelect(session, modelSql(pipeline, test)));
      const actual = rows.map((row) => Object.fromEntries(named(row)));
      const { missing, unexpected } = unmatchedRows(columns, expected, actual);
      return { passed: missing.length + unexpected.length === 0, missing, unexpected };
    } catch (error) {
      if (!(error instanceof DataError || error instanceof UsageError)) throw error;
      return { passed: false, error: error.message.replace(/\n+LINE \d+:[\s\S]*/, ''), missing: [], unexpected: [] };
    }
  });
}
