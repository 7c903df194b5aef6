// Finds the errors that only an engine can: it binds all the SQL against empty tables.
import { forDuckDb } from '../engine/dialect.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { castColumns, emptyTable } from '../engine/views.js';
import { messageOf } from '../pipeline/errors.js';
import { DefinitionError, type Problem } from '../pipeline/load/problems.js';
import { unknownReportColumns } from '../pipeline/load/report.js';
import { type Parameters, renderSql, resolveParameters } from '../pipeline/parameters.js';
import { type GoldTable, type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { tokenise } from '../pipeline/sql/tokens.js';
import { withStreamTables } from '../pipeline/stream.js';

type Place = Omit<Problem, 'message'>;

interface Binder {
  readonly session: Session;
  readonly problems: Problem[];
  readonly warnings: Problem[];
  /** The columns that the SQL gives, or undefined once its error is recorded. A `line` of 0 is found in the SQL. */
  bind(sql: string, place: Place, parameters?: Parameters): Promise<string[] | undefined>;
}

function lineOf(message: string, sql: string): number {
  const name = /(?:column|name|named) "?(\w+)"?/i.exec(message)?.[1]?.toLowerCase();
  return Number(/^LINE (\d+):/m.exec(message)?.[1] ?? tokenise(sql).find((token) => token.name === name)?.line ?? 1);
}

function binderOf(session: Session, pipeline: Pipeline): Binder {
  const problems: Problem[] = [];
  return {
    session,
    problems,
    warnings: [],
    async bind(sql, { file, line }, parameters = pipeline.parameters) {
      try {
        const rows = await session.rows(
          `DESCRIBE ${forDuckDb(renderSql(sql, parameters, resolveParameters(parameters)))}`,
        );
        return rows.map((row) => String(row.column_name).toLowerCase());
      } catch (error) {
        const message = messageOf(error).replace(/^Failed to extract statements: /, '');
        const text = message
          .replace(/\n+LINE \d+:[\s\S]*/, '')
          .replace(/\s*\n\s*/g, ' ')
          .replaceAll('athena_', '');
        problems.push({ file, line: line || lineOf(message, sql), message: text });
        return undefined;
      }
    },
  };
}

async function bindSilver({ bind }: Binder, table: SilverTable): Promise<void> {
  const known = table.sourceColumns.map(({ name, value }) => ({ name, type: value.type, description: '' }));
  const bindExpression = (sql: string, entry: string): Promise<unknown> =>
    bind(`SELECT (${sql}) FROM (${emptyTable(known)})`, { file: table.file, line: table.lines[entry] ?? 1 });
  for (const { name, type, sql } of table.derived) {
    await bindExpression(sql, name);
    known.push({ name, type, description: '' });
  }
  if (table.where) await bindExpression(table.where, 'where');
  for (const { name, require } of table.checks) await bindExpression(require, `checks.${name}`);
  for (const { name, pseudonym } of table.columns) if (pseudonym?.unless) await bindExpression(pseudonym.unless, name);
}

async function bindModel({ bind, problems, warnings }: Binder, table: GoldTable): Promise<void> {
  const given = await bind(table.sql, { file: table.file, line: 0 });
  const columns = table.history?.snapshot ?? table.columns;
  const missing = columns.filter(({ name }) => given && !given.includes(name)).map(({ name }) => name);
  if (missing.length > 0) {
    problems.push({
      file: table.file,
      line: 1,
      message: `gives no column ${missing.join(', ')}, which its .yml declares`,
    });
  } else if (given) await bind(castColumns(columns, table.sql), { file: table.file, line: 0 });
  const undeclared = given?.filter((name) => !columns.some((column) => column.name === name)) ?? [];
  if (undeclared.length > 0) {
    const message = `gives ${undeclared.join(', ')}, which its .yml does not declare and the table will not have`;
    warnings.push({ file: table.file, line: 1, message });
  }
  for (const check of table.checks) await bind(check.sql, check.place);
}

/** Throws every error in the pipeline's SQL at once, and returns the warnings that matter to a run. It reads no data. */
export async function validateSql(definition: Pipeline): Promise<Problem[]> {
  const pipeline = withStreamTables(definition);
  const { problems, warnings } = await withSession(async (session) => {
    const binder = binderOf(session, pipeline);
    for (const table of pipeline.tables) {
      if (table.layer !== 'bronze')
        await session.run(`CREATE TEMP VIEW ${identifier(table.name)} AS ${emptyTable(table.columns)}`);
    }
    for (const table of tablesIn(pipeline, 'silver')) await bindSilver(binder, table);
    for (const table of tablesIn(pipeline, 'gold')) await bindModel(binder, table);
    for (const { name, sql, file, parameters } of pipeline.queries) {
      const given = await binder.bind(sql, { file, line: 0 }, parameters);
      if (given) binder.problems.push(...unknownReportColumns(pipeline.report, name, given));
    }
    return binder;
  });
  if (problems.length > 0) throw new DefinitionError(problems);
  return warnings;
}
