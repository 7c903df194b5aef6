// Makes DuckDB agree with Athena's SQL. Sessions also divide integers as integers.
import { identifier } from '../pipeline/quote.js';
import { clauseKeywords, setOperators } from '../pipeline/sql/nodes.js';
import { isKeyword, parseSql, type SqlNode } from '../pipeline/sql/tree.js';
import { argumentCopies } from './dialect/macros.js';
import { rewrite } from './dialect/rewrite.js';
import type { Writer } from './dialect/writer.js';

export { athenaMacros } from './dialect/macros.js';

/**
 * DuckDB copies an argument for each use in a macro's body, so nested macros multiply. When the innermost argument
 * would be copied more often than this, the arguments are computed once and passed through a lambda, which is slower.
 */
const maxCopies = 100;

interface Translation {
  readonly sql: string;
  /** How many times DuckDB will copy the most copied part. */
  readonly copies: number;
}

const lineFeeds = (text: string): number => text.split('\n').length - 1;

function translateNode(node: SqlNode, source: string): Translation {
  let copies = 1;
  let line = node.line;
  const done = new Map<SqlNode, Translation>();
  const translated = (part: SqlNode): Translation => {
    const translation = done.get(part) ?? translateNode(part, source);
    done.set(part, translation);
    copies = Math.max(copies, translation.copies);
    return translation;
  };
  const write: Writer = {
    sql(part) {
      const text = '\n'.repeat(Math.max(0, part.line - line)) + translated(part).sql;
      line += lineFeeds(text);
      return text;
    },
    macro(name, ...values) {
      const uses = argumentCopies(name, values.length);
      if (!uses) return undefined;
      const inner = copies;
      const counts = values.map((value) => (typeof value === 'string' ? inner : translated(value).copies));
      const most = Math.max(...counts.map((count, at) => count * (uses[at] ?? 1)));
      const texts = values.map((value) => (typeof value === 'string' ? value : write.sql(value)));
      if (most <= maxCopies) {
        copies = Math.max(copies, most);
        return `athena_${name}(${texts.join(', ')})`;
      }
      // Some macros need their literals to stay literals.
      const isLiteral = (text: string): boolean => /^\s*(\d+|'[^']*')$/.test(text);
      const fields = texts.flatMap((text, at) => (isLiteral(text) ? [] : [`a${at}: ${text}`]));
      const passed = texts.map((text, at) => (isLiteral(text) ? text : `_once['a${at}']`));
      return `list_transform([{${fields.join(', ')}}], lambda _once: athena_${name}(${passed.join(', ')}))[1]`;
    },
  };
  const sql = rewrite(node, write);
  if (sql === undefined) return translateParts(node, source, translated);
  const missing = lineFeeds(source.slice(node.start, node.end)) - lineFeeds(sql);
  return { sql: sql + '\n'.repeat(Math.max(0, missing)), copies };
}

/** Words that end an expression of DuckDB's, as in `x::DOUBLE PRECISION`. */
const suffixes = new Set(['precision', 'varying', 'isnull', 'notnull']);
const startsItem = (previous: SqlNode | undefined): boolean => isKeyword(previous, 'select', 'distinct', ',');

/** Whether the last part of a result column is an alias with no AS. DuckDB refuses many, such as `year` and `name`. */
function isBareAlias(parts: readonly SqlNode[], index: number): boolean {
  const [before, value, alias] = [parts[index - 2], parts[index - 1], parts[index]];
  return startsItem(before) && value?.kind !== 'keyword' && alias?.kind === 'name' && !suffixes.has(alias.name);
}

/** The source with each part translated. A result column with no alias is named after its source, not its translation. */
function translateParts(
  { parts, start, end }: Pick<SqlNode, 'parts' | 'start' | 'end'>,
  source: string,
  translated: (part: SqlNode) => Translation,
): Translation {
  let [sql, copies, offset, clause] = ['', 1, start, ''];
  parts.forEach((part, index) => {
    const translation = translated(part);
    const [original, next] = [source.slice(part.start, part.end), parts[index + 1]];
    if (isKeyword(part, 'values', ...clauseKeywords)) clause = part.name;
    const endsItem = !next || isKeyword(next, ',', ';', ...clauseKeywords, ...setOperators);
    let text = translation.sql;
    if (clause === 'select' && endsItem) {
      if (isBareAlias(parts, index)) text = `AS ${text}`;
      else if (text !== original && startsItem(parts[index - 1]))
        text += ` AS ${identifier(original.replace(/\s+/g, ' '))}`;
    } else if (clause === 'values' && endsItem && part.kind !== 'group' && isKeyword(parts[index - 1], 'values', ',')) {
      // DuckDB needs parentheses around each row, and no ROW before them.
      text = part.kind === 'call' && part.name === 'row' ? text.slice('row'.length) : `(${text})`;
    }
    // DuckDB would read `!=-` in `x!=-1` as one operator.
    if (part.start > offset && /^[=%|][-+]$/.test(source.slice(part.start - 1, part.start + 1))) text = ` ${text}`;
    sql += source.slice(offset, part.start) + text;
    copies = Math.max(copies, translation.copies);
    offset = part.end;
  });
  return { sql: sql + source.slice(offset, end), copies };
}

/** Athena's SQL as DuckDB runs it. Every line stays at its number. */
export function forDuckDb(sql: string): string {
  const whole = { parts: parseSql(sql), start: 0, end: sql.length };
  return translateParts(whole, sql, (part) => translateNode(part, sql)).sql;
}
