import { UsageError } from '../errors.js';
import { isCall, type Token, tokenise } from './tokens.js';

/** An expression that a pipeline's SQL calls like a function. It is expanded as text, so Athena runs it too. */
export interface Macro {
  readonly arguments: readonly string[];
  readonly sql: string;
}
export type Macros = ReadonlyMap<string, Macro>;

export class MacroError extends UsageError {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

const oneLine = (tokens: readonly Token[]): string =>
  tokens
    .map((token) => (token.kind === 'space' ? ' ' : token.text))
    .join('')
    .trim();

function readCall(tokens: readonly Token[], start: number): { values: Token[][]; end: number } | undefined {
  const values: Token[][] = [[]];
  let depth = 0;
  for (const [offset, token] of tokens.slice(start + 1).entries()) {
    if (token.text === ')' || token.text === ']') {
      depth -= 1;
      if (depth === 0) return { values: values.filter((value) => oneLine(value) !== ''), end: start + 1 + offset };
    }
    if (depth === 1 && token.text === ',') values.push([]);
    else if (depth > 0) values.at(-1)?.push(token);
    if (token.text === '(' || token.text === '[') depth += 1;
  }
  return undefined;
}

/** Athena refuses a longer query. A macro that uses its argument twice doubles in size each time it is nested. */
const maxExpandedLength = 262_144;
const maxDepth = 100;

interface Expansion {
  readonly macros: Macros;
  /** Each macro's own SQL, once its calls are expanded. */
  readonly bodies: Map<string, Token[]>;
}

/** `outer` holds the calls that this SQL is nested in, outermost first; `callers`, the macros whose SQL it is part of. */
function expand(sql: string, expansion: Expansion, outer: readonly Token[], callers: readonly string[]): string {
  const tokens = tokenise(sql);
  let result = '';
  let added = 0;
  let done = -1;
  tokens.forEach((token, index) => {
    if (index <= done) return;
    const macro = isCall(tokens, index) ? expansion.macros.get(token.name) : undefined;
    const call = macro && readCall(tokens, index);
    if (!macro || !call) {
      result += token.text;
      return;
    }
    const { line, name } = outer[0] ?? token;
    if (callers.includes(token.name)) throw new MacroError(`${token.name} calls itself`, line);
    if (outer.length >= maxDepth) throw new MacroError(`${name} nests macros more than ${maxDepth} deep`, line);
    if (call.values.length !== macro.arguments.length) {
      throw new MacroError(
        `${token.name} takes (${macro.arguments.join(', ')}), not ${call.values.length} values`,
        line,
      );
    }
    const nested = [...outer, token];
    const values = call.values.map((value) => `(${expand(oneLine(value), expansion, nested, callers)})`);
    const body =
      expansion.bodies.get(token.name) ?? tokenise(expand(macro.sql, expansion, nested, [...callers, token.name]));
    expansion.bodies.set(token.name, body);
    const filled = body.map((part, at) => {
      const value = part.kind === 'word' && !isCall(body, at) ? values[macro.arguments.indexOf(part.name)] : undefined;
      return value === undefined ? part : { ...part, text: value };
    });
    added += filled.reduce((length, part) => length + part.text.length, 0);
    if (added > maxExpandedLength) {
      const limit = `${maxExpandedLength.toLocaleString('en-US')} characters`;
      throw new MacroError(`${name} expands to more than ${limit}: compute the inner calls in a WITH step`, line);
    }
    result += `(${oneLine(filled)})${'\n'.repeat((tokens[call.end]?.line ?? token.line) - token.line)}`;
    done = call.end;
  });
  return result;
}

/** Every line stays at its number, so that an engine's error points into the file as it is written. */
export function expandMacros(sql: string, macros: Macros): string {
  return expand(sql, { macros, bodies: new Map() }, [], []);
}
