import { UsageError } from '../errors.js';

/** An error or a warning, at its place in a definition. */
export interface Problem {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/** One `file:line: message` for each problem, in the order of the files, without repeats. */
export function problemLines(problems: readonly Problem[]): string[] {
  const sorted = problems.toSorted((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  return [...new Set(sorted.map(({ file, line, message }) => `${file}:${line}: ${message}`))];
}

/** Everything that is wrong with a definition, at once. */
export class DefinitionError extends UsageError {
  override name = 'DefinitionError';
  constructor(readonly problems: readonly Problem[]) {
    const lines = problemLines(problems).map((line) => `  ${line}`);
    super(`The definition has ${lines.length === 1 ? 'an error' : `${lines.length} errors`}:\n${lines.join('\n')}`);
  }
}

export function unknownName(what: string, name: string, known: Iterable<string>): string {
  return `unknown ${what} ${name}; expected one of: ${[...known].join(', ') || '(there is none)'}`;
}
