// Finds the SQL that Athena would refuse, or answer differently. It needs no engine, so that `cdk synth` can call it.
import type { Problem } from '../../pipeline/load/problems.js';
import { type Parameters, renderSql, resolveParameters } from '../../pipeline/parameters.js';
import { type Column, type Pipeline, tablesIn } from '../../pipeline/pipeline.js';
import { parseSql } from '../../pipeline/sql/tree.js';
import { withStreamTables } from '../../pipeline/stream.js';
import { checkConversion } from './casts.js';
import { contextOf, type Scope } from './expressions.js';
import { syntaxFinding } from './grammar.js';
import { checkPlaces, checkQuery, type Tables } from './queries.js';
import { type Finding, typeOfColumn, unknown } from './types.js';

type Columns = readonly Pick<Column, 'name' | 'type'>[];

export function typedTables(tables: readonly { name: string; columns: Columns }[]): Tables {
  const typed = (columns: Columns) => columns.map(({ name, type }) => ({ name, type: typeOfColumn(type), line: 1 }));
  return new Map(tables.map(({ name, columns }) => [name, typed(columns)]));
}

/**
 * The findings on one query. Where it never runs on Athena, only different answers count. A model gives `declared`,
 * the types that its columns are cast to.
 */
export function checkSql(sql: string, tables: Tables, runsOnAthena: boolean, declared?: Columns): Finding[] {
  const syntax = runsOnAthena && syntaxFinding(sql);
  const findings: Finding[] = syntax ? [syntax] : [];
  const scope: Scope = {
    differs: ({ line }, message) => findings.push({ effect: 'differs', line, message }),
    fails: ({ line }, message) => runsOnAthena && findings.push({ effect: 'fails', line, message }),
    column: () => undefined,
    subquery: () => unknown,
    tested: [],
    grouped: false,
  };
  const context = contextOf(scope);
  const columns = checkQuery(parseSql(sql), tables, scope);
  if (!declared && runsOnAthena) checkPlaces(columns, scope);
  for (const column of columns) {
    const type = declared?.find(({ name }) => name === column.name)?.type;
    if (type) checkConversion(column.type, typeOfColumn(type).kind, column, context);
    else if (!declared)
      checkConversion(column.type, column.type.kind === 'interval' ? 'text' : 'unknown', column, context);
  }
  return findings;
}

/** Athena runs the named queries, and the models that say `engine: athena` with their checks. */
export function athenaWarnings(definition: Pipeline): Problem[] {
  const pipeline = withStreamTables(definition);
  const tables = typedTables(pipeline.tables.filter((table) => table.layer !== 'bronze'));
  const rendered = (sql: string, parameters: Parameters = pipeline.parameters): string =>
    renderSql(sql, parameters, resolveParameters(parameters));
  const placed = (findings: readonly Finding[], place: { file: string; line?: number }): Problem[] =>
    findings.map(({ line, message }) => ({ file: place.file, line: place.line ?? line, message }));

  const models = tablesIn(pipeline, 'gold').flatMap(({ file, sql, engine, columns, history, checks }) => {
    const onAthena = engine === 'athena';
    return [
      ...placed(checkSql(rendered(sql), tables, onAthena, history?.snapshot ?? columns), { file }),
      ...checks.flatMap((check) => placed(checkSql(rendered(check.sql), tables, onAthena), check.place)),
    ];
  });
  const queries = pipeline.queries.flatMap(({ file, sql, parameters }) =>
    placed(checkSql(rendered(sql, parameters), tables, true), { file }),
  );
  return [...models, ...queries];
}
