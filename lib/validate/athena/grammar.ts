// Parses SQL with Trino's grammar, which is Athena's.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type { TrinoSQL } from 'dt-sql-parser';
import type { buildSync } from 'esbuild';
import { packageRoot } from '../../pipeline/package-root.js';
import { meaningful } from '../../pipeline/sql/tokens.js';
import type { Finding } from './types.js';

/** What to write in place of DuckDB's own syntax, by a word or symbol that gives it away. */
const remedies: readonly (readonly [RegExp, string])[] = [
  [/: :/, 'write CAST(value AS type) for ::'],
  [/\bqualify\b/, 'in place of QUALIFY, filter on row_number() in an outer query'],
  [/\bilike\b/, 'write lower(value) LIKE for ILIKE'],
  [/\* (exclude|replace)\b/, 'list the columns'],
  [/\bdistinct on\b/, 'in place of DISTINCT ON, filter on row_number() in an outer query'],
  [/\binterval [^']/, "write INTERVAL '1' DAY, or use date_add"],
  [/\blimit \d+ offset\b/, 'write OFFSET before LIMIT'],
  [/\bis (not )?(true|false)\b/, 'write coalesce(value, false) for IS TRUE'],
];

let grammar: TrinoSQL | undefined;

/**
 * Node cannot import dt-sql-parser, whose modules leave out their extensions. Bundling its one grammar here, at first
 * use, works alike in a checkout, in the installed library and in the command's bundle, and keeps it out of Lambda's.
 */
function loadGrammar(): TrinoSQL {
  const require = createRequire(import.meta.url);
  const esbuild: { buildSync: typeof buildSync } = require('esbuild');
  const { outputFiles } = esbuild.buildSync({
    entryPoints: ['dt-sql-parser/dist/parser/trino/index.js'],
    absWorkingDir: packageRoot(),
    bundle: true,
    format: 'iife',
    globalName: 'grammar',
    write: false,
  });
  return compileFunction(`${outputFiles[0]?.text}\nreturn new grammar.TrinoSQL();`)();
}

interface Position {
  readonly line: number;
  readonly column: number;
}

/** ANTLR's two ways to predict. The first is quick, and can refuse what the second accepts. */
const predictionModes = { quick: 0, exact: 1 };

function firstError(sql: string, mode: number): Position | undefined {
  grammar ??= loadGrammar();
  let found: Position | undefined;
  const parser = grammar.createParser(sql, () => undefined);
  parser.interpreter.predictionMode = mode;
  parser.buildParseTrees = false;
  // The library's own listener spends seconds on listing what could have come next.
  parser.removeErrorListeners();
  parser.addErrorListener({
    syntaxError(_parser, _token, line, column) {
      found ??= { line, column };
    },
    reportAmbiguity() {},
    reportAttemptingFullContext() {},
    reportContextSensitivity() {},
  });
  parser.rootQuery();
  const next = parser.getCurrentToken();
  return found ?? (next.type < 0 ? undefined : next);
}

/** The parser reads a token again for each parenthesis around it. This many readings take some seconds. */
const maxReadings = 100_000;

function readingsOf(sql: string): number {
  let depth = 0;
  return meaningful(sql).reduce((sum, { text }) => {
    depth += Number(text === '(') - Number(text === ')');
    return sum + depth;
  }, 0);
}

/** The first place at which Athena could not parse this query. */
export function syntaxFinding(sql: string): Finding | undefined {
  if (readingsOf(sql) > maxReadings) {
    const message =
      "this is too long and too deeply nested for Athena's syntax to be checked: split it into WITH steps";
    return { effect: 'fails', line: 1, message };
  }
  const error = firstError(sql, predictionModes.quick) && firstError(sql, predictionModes.exact);
  if (!error) return undefined;
  const line = sql.split('\n')[error.line - 1] ?? '';
  const near = line.slice(error.column, error.column + 30).trim();
  const words = meaningful(line)
    .map(({ kind, name }) => (kind === 'string' ? "''" : name))
    .join(' ');
  const remedy = remedies.find(([sign]) => sign.test(words))?.[1];
  const message = `Athena cannot parse this${near ? `, at "${near}"` : ''}${remedy ? `: ${remedy}` : ''}`;
  return { effect: 'fails', line: error.line, message };
}
