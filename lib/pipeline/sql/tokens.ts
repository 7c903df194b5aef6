export interface Token {
  readonly kind: 'space' | 'string' | 'word' | 'quoted' | 'parameter' | 'symbol';
  readonly text: string;
  /** The lower-case name of a word, a quoted name or a parameter; else the text. */
  readonly name: string;
  readonly line: number;
}

const pattern =
  /(\s+|--[^\n]*|\/\*[\s\S]*?\*\/)|('[^']*(?:''[^']*)*')|([\p{L}\p{N}_]+)|"([^"]*(?:""[^"]*)*)"|\{\{\s*(\w+)\s*\}\}|[\s\S]/gu;

/** Splits SQL just enough to tell names from comments and strings. Joined again, the tokens are the text. */
export function tokenise(sql: string): Token[] {
  let line = 1;
  return [...sql.matchAll(pattern)].map(([text, space, string, word, quoted, parameter]) => {
    const named = word ?? quoted ?? parameter;
    let kind: Token['kind'] = 'symbol';
    if (space) kind = 'space';
    else if (string) kind = 'string';
    else if (word) kind = 'word';
    else if (parameter) kind = 'parameter';
    else if (quoted !== undefined) kind = 'quoted';
    const token = { kind, text, name: named?.toLowerCase() ?? text, line };
    if (text.includes('\n')) line += text.split('\n').length - 1;
    return token;
  });
}

export function meaningful(sql: string): Token[] {
  return tokenise(sql).filter((token) => token.kind !== 'space');
}

/** Whether the token at this place is a function's name. */
export function isCall(tokens: readonly Token[], index: number): boolean {
  let next = index + 1;
  while (tokens[next]?.kind === 'space') next += 1;
  return tokens[index]?.kind === 'word' && tokens[next]?.text === '(' && tokens[index - 1]?.text !== '.';
}

/** Without its final semicolon and comments, so that it can stand between parentheses. */
export function bareStatement(sql: string): string {
  const tokens = tokenise(sql);
  const last = tokens.findLastIndex((token) => token.kind !== 'space' && token.text !== ';');
  return tokens
    .slice(0, last + 1)
    .map((token) => token.text)
    .join('');
}

/** The names that an expression uses, in lower case. */
export function namesIn(sql: string): Set<string> {
  const tokens = tokenise(sql);
  const named = tokens.filter(({ kind }, index) => (kind === 'word' && !isCall(tokens, index)) || kind === 'quoted');
  return new Set(named.map((token) => token.name));
}

export function parametersIn(sql: string): Token[] {
  return tokenise(sql).filter((token) => token.kind === 'parameter');
}
