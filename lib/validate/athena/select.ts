// The clauses of one SELECT, and the rules on them in which Athena is stricter than DuckDB.
import { clauseKeywords, splitAt } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { isQuery } from './expressions.js';
import { shapeOf } from './operators.js';
import type { Context } from './types.js';

export interface Select {
  /** All that follows a clause's first keyword. */
  clause(keyword: string): readonly SqlNode[];
  /** The same without keywords and commas. */
  expressions(keyword: string): readonly SqlNode[];
  readonly items: readonly { readonly value: SqlNode; readonly name: string }[];
  /** The names of the items that are not simply columns. */
  readonly aliases: readonly string[];
  readonly orderKeys: readonly SqlNode[];
}

const aggregates = /^(count|count_if|sum|avg|min|max|(min|max)_by|array_agg|bool_\w+|stddev\w*|var\w+|arbitrary)$/;

export const lastName = ({ name }: SqlNode): string => name.slice(name.lastIndexOf('.') + 1);

export const aliasMessage = ({ name }: SqlNode): string =>
  `Athena sees the alias ${name} only in ORDER BY: repeat its expression, or add a WITH step`;

export function readSelect(nodes: readonly SqlNode[]): Select {
  const keywords = nodes.filter((node) => isKeyword(node, ...clauseKeywords)).map(({ name }) => name);
  const [, ...runs] = splitAt(nodes, ...clauseKeywords);
  const clause = (keyword: string): SqlNode[] => runs[keywords.indexOf(keyword)] ?? [];
  const items = splitAt(clause('select'), ',').flatMap((run) => {
    const [value, alias] = run.filter(({ kind }) => kind !== 'keyword');
    return value ? [{ value, name: alias?.name ?? (value.kind === 'name' ? lastName(value) : '') }] : [];
  });
  return {
    clause,
    expressions: (keyword) => clause(keyword).filter(({ kind }) => kind !== 'keyword'),
    items,
    aliases: items
      .filter(({ value, name }) => value.kind !== 'name' || lastName(value) !== name)
      .map(({ name }) => name),
    orderKeys: splitAt(clause('order'), 'by', ',').flatMap(([key]) => key ?? []),
  };
}

/** The names in an expression, outside its subqueries: those inside its aggregates, or the others. */
function namesIn(node: SqlNode, wanted: 'aggregated' | 'bare', place: typeof wanted = 'bare'): SqlNode[] {
  if (node.kind === 'name') return place === wanted ? [node] : [];
  const inner = node.kind === 'call' && aggregates.test(node.name) ? 'aggregated' : place;
  return isQuery(node.parts) ? [] : node.parts.flatMap((part) => namesIn(part, wanted, inner));
}

/** `inputs` and `outputs` are the names of the columns that the SELECT reads and gives. */
export function checkClauses(
  select: Select,
  inputs: readonly string[],
  outputs: readonly string[],
  context: Context,
): void {
  const { differs, fails } = context;
  const isAlias = ({ name }: SqlNode): boolean => select.aliases.includes(name);
  const bareNames = (keyword: string): SqlNode[] =>
    select.expressions(keyword).flatMap((node) => namesIn(node, 'bare'));
  for (const [by, all, next] of [select.clause('group'), select.clause('order')]) {
    const isAlone = isKeyword(all, 'all') && (!next || next.kind === 'keyword');
    if (by && isAlone) fails(by, 'Athena has no BY ALL: list the columns');
  }
  const grouped = bareNames('group').map(lastName);
  for (const name of bareNames('having').filter(isAlias)) {
    if (!grouped.includes(name.name)) fails(name, aliasMessage(name));
  }
  for (const key of select.orderKeys) {
    const bare = namesIn(key, 'bare');
    const hidden = key.kind !== 'name' && bare.find((name) => isAlias(name) && inputs.includes(name.name));
    if (hidden) differs(key, `${hidden.name} is here the alias on Athena, and the column on DuckDB: rename the alias`);
    const aggregated = namesIn(key, 'aggregated').find(isAlias);
    if (aggregated) fails(key, `Athena takes no aggregate of the alias ${aggregated.name}: order by the alias alone`);
    const isSelected =
      select.items.some(({ value }) => shapeOf(value) === shapeOf(key)) ||
      bare.every((name) => outputs.includes(lastName(name)));
    if (isKeyword(select.clause('select')[0], 'distinct') && !isSelected) {
      fails(key, 'with DISTINCT, Athena orders only by what is selected');
    }
  }
}
