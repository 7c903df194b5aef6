// Finds the errors that only an engine can, and the warnings. It reads no data.
import { withSession } from '../engine/duckdb.js';
import { emptyTable } from '../engine/views.js';
import { DefinitionError, type Problem } from '../pipeline/load/problems.js';
import { unknownReportColumns } from '../pipeline/load/report.js';
import { type GoldTable, type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { tokenise } from '../pipeline/sql/tokens.js';
import { withStreamTables } from '../pipeline/stream.js';
import { subjectWarnings } from '../subject/warnings.js';
import { type Binder, binderOf } from './binder.js';

async function bindSilver({ bind }: Binder, table: SilverTable): Promise<void> {
  const known = table.sourceColumns.map(({ name, value }) => ({ name, type: value.type, description: '' }));
  const bindExpression = (sql: string, entry: string): Promise<unknown> =>
    bind(`SELECT (${sql}) FROM (${emptyTable(known)})`, { file: table.file, line: table.lines[entry] ?? 1 });
  for (const { name, type, sql } of table.derived) {
    await bindExpression(sql, name);
    known.push({ name, type, description: '' });
  }
  for (const { name, value } of table.sourceColumns) {
    if (value.pattern) await bindExpression(`regexp_full_match('', ${literal(value.pattern)})`, `${name}.pattern`);
  }
  if (table.where) await bindExpression(table.where, 'where');
  for (const { name, require } of table.checks) await bindExpression(require, `checks.${name}`);
  for (const { name, pseudonym } of table.columns) if (pseudonym?.unless) await bindExpression(pseudonym.unless, name);
}

/** Gives a warning for each column of the SQL that the table will not have. `_rows` is what a stream's totals add. */
async function bindModel({ bind, problems }: Binder, table: GoldTable): Promise<Problem[]> {
  const { file, sql } = table;
  const given = (await bind(sql, { file }))?.map(({ name }) => name);
  const columns = table.history?.snapshot ?? table.columns;
  const declared = columns.map(({ name }) => name);
  const missing = declared.filter((name) => given && !given.includes(name));
  if (missing.length > 0) {
    problems.push({ file, line: 1, message: `gives no column ${missing.join(', ')}, which its .yml declares` });
  }
  for (const check of table.checks) await bind(check.sql, check.place);
  return (given ?? []).flatMap((name, at, names) => {
    const isRepeated = names.indexOf(name) < at;
    if (declared.includes(name) ? !isRepeated : isRepeated || name === '_rows') return [];
    const message = isRepeated
      ? `two columns are named ${name}, and the table will have only the first: rename or remove one`
      : `the column ${name} is not in the model's .yml, so the table will not have it: \`lakehouse validate --write\` adds it`;
    return [{ file, line: tokenise(sql).findLast((token) => token.name === name)?.line ?? 1, message }];
  });
}

/** Throws every error in the pipeline's SQL at once. Returns the warnings that matter to a run, without Athena's. */
export async function validateSql(definition: Pipeline): Promise<Problem[]> {
  const pipeline = withStreamTables(definition);
  return withSession(async (session) => {
    const binder = await binderOf(session, pipeline);
    const warnings = subjectWarnings(definition);
    for (const table of tablesIn(pipeline, 'silver')) await bindSilver(binder, table);
    for (const table of tablesIn(pipeline, 'gold')) warnings.push(...(await bindModel(binder, table)));
    for (const { name, sql, file, parameters } of pipeline.queries) {
      const given = (await binder.bind(sql, { file }, parameters))?.map((column) => column.name);
      if (given) binder.problems.push(...unknownReportColumns(pipeline.report, name, given));
    }
    if (binder.problems.length > 0) throw new DefinitionError(binder.problems);
    return warnings;
  });
}
