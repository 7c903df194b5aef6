import { join } from 'node:path';
import type { Parameters } from '../parameters.js';
import { macroSchema } from '../schema/pipeline.js';
import { jinjaIn } from '../sql/jinja.js';
import { expandMacros, type Macro, MacroError, type Macros } from '../sql/macros.js';
import { tableReferences } from '../sql/references.js';
import { bareStatement, meaningful, parametersIn } from '../sql/tokens.js';
import { type LoadContext, readText, readYaml, shownPath } from './files.js';
import { definitionsUnder } from './folders.js';
import { unknownName } from './problems.js';

/** What SQL may refer to. */
export interface Scope {
  readonly macros: Macros;
  /** Undefined when they could not be read, which is already reported. */
  readonly parameters: Parameters | undefined;
  readonly tables: ReadonlySet<string>;
}

type Report = (message: string, line: number) => void;

export function readMacros(context: LoadContext): Macros {
  const macros = new Map<string, Macro>();
  for (const [name, stem] of definitionsUnder(context, 'macros')) {
    const yaml = readYaml(context, `${stem}.yml`, macroSchema);
    const sql = readText(context, `${stem}.sql`);
    if (yaml && sql !== undefined) macros.set(name, { arguments: yaml.value.arguments, sql: bareStatement(sql) });
  }
  return macros;
}

/** Expands the macros, and checks the parameters. */
export function prepareExpression(text: string, scope: Scope, report: Report): string {
  let sql = bareStatement(text);
  try {
    sql = expandMacros(sql, scope.macros);
  } catch (error) {
    if (!(error instanceof MacroError)) throw error;
    report(error.message, error.line);
  }
  const known = Object.keys(scope.parameters ?? {});
  for (const { message, line } of jinjaIn(sql, known)) report(message, line);
  for (const { name, line } of scope.parameters ? parametersIn(sql) : []) {
    if (!known.includes(name) && name !== 'this') report(unknownName('parameter', name, known), line);
  }
  const semicolon = meaningful(sql).find((token) => token.text === ';');
  if (semicolon) report('expected one statement', semicolon.line);
  return sql;
}

export function prepareQuery(text: string, scope: Scope, report: Report): { sql: string; inputs: string[] } {
  const sql = prepareExpression(text, scope, report);
  if (sql === '') report('expected a query', 1);
  const references = tableReferences(sql);
  for (const { name, line } of references) {
    if (!scope.tables.has(name)) report(unknownName('table', name, scope.tables), line);
  }
  return { sql, inputs: references.map(({ name }) => name).filter((name) => scope.tables.has(name)) };
}

export function readQuery(
  context: LoadContext,
  name: string,
  scope: Scope,
): { file: string; sql: string; inputs: string[] } | undefined {
  const text = readText(context, name);
  if (text === undefined) return undefined;
  const file = shownPath(join(context.folder, name));
  return { file, ...prepareQuery(text, scope, (message, line) => context.problems.push({ file, line, message })) };
}
