// Finds the expressions in SQL, so that they can be translated and checked. It refuses no syntax: a statement is a
// flat list of keywords and expressions, and what it does not know becomes a keyword or a name.
import { UsageError } from '../errors.js';
import { type Token, tokenise } from './tokens.js';

export interface SqlNode {
  readonly kind:
    | 'keyword' // also a comma, or any symbol that is not part of an expression
    | 'name'
    | 'string'
    | 'number'
    | 'typed' // DATE '2019-01-01': the name is the type, the part is the string
    | 'interval' // the name is the unit, the part is the amount
    | 'call' // the parts are all that stands between the parentheses
    | 'alias' // what looks like a call beside AS: t (a, b), or DECIMAL(10, 2)
    | 'aggregate' // a call, then groups named filter, within or over, and the keywords ignore or respect
    | 'group' // parentheses
    | 'array'
    | 'case'
    | 'operator'
    | 'other';
  /** In lower case, with dots between the parts of a qualified name. For a string, its value. */
  readonly name: string;
  readonly parts: readonly SqlNode[];
  /** Offsets in the SQL. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly height: number;
}

interface Lexeme extends Omit<Token, 'kind'> {
  readonly kind: Token['kind'] | 'number';
  readonly start: number;
}

/** DuckDB's own limit on an expression. */
const maxHeight = 1000;
const maxNesting = 500;

const words = (text: string): Set<string> => new Set(text.split(' '));
const reserved = words(
  'select from where group by having order limit offset fetch union intersect except all distinct as on using join ' +
    'inner left right full outer cross natural lateral with recursive values when then else end and or in is like ' +
    'ilike between escape qualify window partition for asc desc',
);
const literalTypes = words('date time timestamp timestamptz decimal double real bigint integer varchar char json x');
const units = /^(year|quarter|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;

/** From the loosest to the tightest. */
const levels = [
  '->',
  'or',
  'and',
  'not',
  '= <> != == < <= > >= like ilike in between is',
  '||',
  '+ -',
  '* / % // ^ **',
];
const precedence = new Map(levels.flatMap((names, level) => names.split(' ').map((name) => [name, level] as const)));
const tightest = levels.length;

/** Numbers and operators, which `tokenise` leaves in pieces. */
const compound = /((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?![\p{L}\p{N}_])|<>|[<>!=]=|\|\||::|->|\/\/|\*\*/iuy;

function lex(sql: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  let [offset, taken] = [0, 0];
  for (const token of tokenise(sql)) {
    const start = offset;
    offset += token.text.length;
    if (token.kind === 'space' || start < taken) continue;
    compound.lastIndex = start;
    const [text, number] = compound.exec(sql) ?? [];
    if (text) lexemes.push({ kind: number ? 'number' : 'symbol', text, name: text, line: token.line, start });
    else lexemes.push({ ...token, start });
    taken = start + (text ?? token.text).length;
  }
  return lexemes;
}

function tooDeep(): never {
  throw new UsageError('The SQL is nested too deeply: split the expression into WITH steps.');
}

class Parser {
  private at = 0;
  private nesting = 0;
  constructor(private readonly lexemes: readonly Lexeme[]) {}

  /** The word or symbol that many places ahead. Strings and quoted names give ''. */
  private peek(ahead = 0): string {
    const lexeme = this.lexemes[this.at + ahead];
    return lexeme?.kind === 'word' || lexeme?.kind === 'symbol' ? lexeme.name : '';
  }

  private kindAt(ahead = 0): Lexeme['kind'] | undefined {
    return this.lexemes[this.at + ahead]?.kind;
  }

  private take(...expected: string[]): boolean {
    const found = expected.every((name, ahead) => this.peek(ahead) === name);
    if (found) this.at += expected.length;
    return found;
  }

  /** A node from the lexeme at `from` to the last one read. */
  private node(from: number, kind: SqlNode['kind'], name: string, parts: readonly SqlNode[] = []): SqlNode {
    const [first, last] = [this.lexemes[from], this.lexemes[this.at - 1]];
    const height = 1 + parts.reduce((most, part) => Math.max(most, part.height), 0);
    if (height > maxHeight) tooDeep();
    const end = (last?.start ?? 0) + (last?.text.length ?? 0);
    return { kind, name, parts, start: first?.start ?? 0, end, line: first?.line ?? 1, height };
  }

  private single(kind: SqlNode['kind']): SqlNode {
    const name = this.lexemes[this.at++]?.name ?? '';
    return this.node(this.at - 1, kind, kind === 'string' ? name.slice(1, -1).replaceAll("''", "'") : name);
  }

  private startsExpression(ahead = 0): boolean {
    const [kind, name] = [this.kindAt(ahead), this.peek(ahead)];
    if (kind === 'symbol') return '([{*'.includes(name) || ('+-'.includes(name) && this.startsOperand(ahead + 1));
    if (name === 'not') return this.startsOperand(ahead + 1);
    return kind !== undefined && (!reserved.has(name) || (/^(left|right)$/.test(name) && this.peek(ahead + 1) === '('));
  }

  private startsOperand(ahead: number): boolean {
    return ahead > maxNesting ? tooDeep() : this.startsExpression(ahead);
  }

  /** Reads up to the closing word or symbol, and takes it. */
  items(closer?: string): SqlNode[] {
    const items: SqlNode[] = [];
    while (this.at < this.lexemes.length && !(closer && this.take(closer))) {
      const item = this.startsExpression() ? this.expression(0) : this.single('keyword');
      const namesStep = this.peek() === 'as' && this.peek(1) === '(';
      const isAlias =
        item.kind === 'call' && item.name !== 'materialized' && (namesStep || isKeyword(items.at(-1), 'as'));
      items.push(isAlias ? { ...item, kind: 'alias' } : item);
    }
    return items;
  }

  private expression(level: number): SqlNode {
    if (++this.nesting > maxNesting) tooDeep();
    const from = this.at;
    let left = this.operand();
    for (let next = this.binary(from, left, level); next; next = this.binary(from, left, level)) left = next;
    this.nesting -= 1;
    return left;
  }

  private binary(from: number, left: SqlNode, level: number): SqlNode | undefined {
    if (level <= tightest && this.take('at', 'time', 'zone')) {
      return this.node(from, 'operator', 'at time zone', [left, this.expression(tightest + 1)]);
    }
    const negated = Number(this.peek() === 'not');
    const name = this.peek(negated);
    const own = precedence.get(name);
    if (own === undefined || own < level || name === 'not') return undefined;
    if (name === 'is') {
      this.at += 1;
      this.take('not');
      if (!this.take('distinct', 'from')) return this.node(from, 'operator', name, [left, this.single('keyword')]);
      return this.node(from, 'operator', 'distinct', [left, this.expression(own + 1)]);
    }
    const skipped = negated + (this.peek(negated + 1) === 'all' ? 2 : 1);
    if (!this.startsExpression(skipped)) return undefined;
    this.at += skipped;
    const parts = [left, this.expression(own + 1)];
    if (name === 'between' && this.take('and')) parts.push(this.expression(own + 1));
    while ((name === 'and' || name === 'or') && this.take(name)) parts.push(this.expression(own + 1));
    return this.node(from, 'operator', name, parts);
  }

  private operand(): SqlNode {
    const [from, name] = [this.at, this.peek()];
    if (name === 'not' || name === '-' || name === '+') {
      this.at += 1;
      const level = name === 'not' ? (precedence.get(name) ?? 0) : tightest;
      return this.node(from, 'operator', name, [this.expression(level)]);
    }
    let node = this.primary();
    for (;;) {
      if (this.take('[')) node = this.node(from, 'operator', '[]', [node, ...this.items(']')]);
      else if (this.peek() === '::' || this.peek() === '.') {
        // A cast, a field, or a function called with a dot.
        const symbol = this.peek();
        this.at = Math.min(this.at + 2, this.lexemes.length);
        this.takeZone();
        const values = this.take('(') && this.items(')');
        node = this.node(from, 'other', values && symbol === '.' ? 'method' : '', [node, ...(values || [])]);
      } else return node;
    }
  }

  private takeZone(): boolean {
    return this.take('with', 'time', 'zone') || this.take('without', 'time', 'zone');
  }

  private primary(): SqlNode {
    const [from, kind, name] = [this.at, this.kindAt(), this.peek()];
    if (kind === 'string' || kind === 'number') return this.single(kind);
    if (this.take('(')) return this.node(from, 'group', '', this.items(')'));
    if (this.take('{')) return this.node(from, 'other', '', this.items('}'));
    if (this.take('[') || this.take('array', '[')) return this.node(from, 'array', '', this.items(']'));
    if (this.take('case')) return this.node(from, 'case', '', this.items('end'));
    if (name === 'interval' && (this.peek(1) === '(' || /string|number/.test(this.kindAt(1) ?? ''))) {
      this.at += 1;
      const amount = this.primary();
      const unit = units.test(this.peek()) ? this.single('keyword').name : '';
      const range = this.take('to') && this.single('keyword');
      return this.node(from, 'interval', range ? '' : unit, [amount]);
    }
    const path = [this.single('name').name];
    if (literalTypes.has(name)) {
      const type = this.peek() === 'with' ? `${name}tz` : name;
      if (this.takeZone()) path[0] = type;
      if (this.kindAt() === 'string') return this.node(from, 'typed', path.join(), [this.single('string')]);
    }
    if (kind === 'word' && this.take('(')) return this.call(from, name);
    while (this.peek() === '.' && this.peek(2) !== '(' && this.take('.')) path.push(this.single('name').name);
    return this.node(from, 'name', path.join('.'));
  }

  private call(from: number, name: string): SqlNode {
    const call = this.node(from, 'call', name, this.items(')'));
    const parts = [call];
    for (;;) {
      const [start, clause] = [this.at, this.peek()];
      if (this.take('filter', '(') || this.take('within', 'group', '(') || this.take('over', '(')) {
        parts.push(this.node(start, 'group', clause, this.items(')')));
      } else if (this.take('ignore', 'nulls') || this.take('respect', 'nulls')) {
        parts.push(this.node(start, 'keyword', clause));
      } else if (this.kindAt(1) === 'word' && !reserved.has(this.peek(1)) && this.take('over')) {
        this.at += 1;
        parts.push(this.node(start, 'group', clause));
      } else return parts.length > 1 ? this.node(from, 'aggregate', name, parts) : call;
    }
  }
}

export function parseSql(sql: string): SqlNode[] {
  return new Parser(lex(sql)).items();
}

export function isKeyword(node: SqlNode | undefined, ...names: string[]): boolean {
  return node?.kind === 'keyword' && names.includes(node.name);
}
