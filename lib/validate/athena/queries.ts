// Follows the columns of a query through its steps, joins and subqueries, and checks each expression in its scope.
import { numberValue, setOperators, splitAt } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { checkCondition, contextOf, isQuery, type Scope } from './expressions.js';
import { isNeverZero, testedIn } from './operators.js';
import { aliasMessage, checkClauses, lastName, readSelect } from './select.js';
import { type Context, mixedType, unknown, type ValueType } from './types.js';

export interface TypedColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly line: number;
  /** The name or alias of its table, in a FROM clause. */
  readonly table?: string | undefined;
  /** As a count of a group is. */
  readonly neverZero?: boolean | undefined;
  /** For a column of USING: the tables whose `table.*` includes it on DuckDB, and not on Athena. */
  readonly sharedBy?: readonly (string | undefined)[] | undefined;
  /** Whether USING has put it in another place on Athena than on DuckDB. */
  readonly moved?: boolean | undefined;
}
export type Tables = ReadonlyMap<string, readonly TypedColumn[]>;

type Nodes = readonly SqlNode[];

function find(columns: readonly TypedColumn[], { name }: SqlNode): TypedColumn | undefined {
  return columns.find((column) => name === column.name || name === `${column.table}.${column.name}`);
}

function scopeOver(columns: readonly TypedColumn[], tables: Tables, outer: Scope): Scope {
  return {
    ...outer,
    column: (node) => find(columns, node)?.type ?? outer.column(node),
    subquery: (nodes, scope) => checkQuery(nodes, tables, scope)[0]?.type ?? unknown,
  };
}

/** For columns that are taken by their place rather than by their name. */
export function checkPlaces(columns: readonly TypedColumn[], { differs }: Pick<Context, 'differs'>): void {
  const moved = columns.find((column) => column.moved);
  if (moved) differs(moved, 'in SELECT *, the columns of USING come first on Athena only: list the columns');
}

/** The columns of a join with USING, in Athena's order: each shared column once, then the others. */
function joinedUsing(columns: readonly TypedColumn[], names: readonly string[]): TypedColumn[] {
  const shared = names.flatMap((name) => {
    const copies = columns.filter((column) => column.name === name);
    const sharedBy = copies.flatMap((copy) => copy.sharedBy ?? [copy.table]);
    return copies.slice(0, 1).map((column) => ({ ...column, table: undefined, sharedBy }));
  });
  const onDuckDb = columns.filter(
    (column) => !names.includes(column.name) || column === columns.find(({ name }) => name === column.name),
  );
  return [...shared, ...columns.filter(({ name }) => !names.includes(name))].map((column, at) => ({
    ...column,
    moved: column.moved || column.name !== onDuckDb[at]?.name,
  }));
}

/** The columns under the names of `alias (a, b)`. */
function renamed(columns: readonly TypedColumn[], alias: SqlNode, scope: Scope): TypedColumn[] {
  const names = alias.parts.filter(({ kind }) => kind === 'name');
  checkPlaces(columns.slice(0, names.length), scope);
  const listed = names.map(({ name, line }, at) => ({ name, line, type: columns[at]?.type ?? unknown }));
  return [...listed, ...columns.slice(names.length)];
}

function sourceColumns(source: SqlNode, tables: Tables, scope: Scope): readonly TypedColumn[] {
  if (source.kind === 'name') return (tables.get(source.name) ?? []).map((each) => ({ ...each, table: source.name }));
  if (source.kind === 'group') return (isQuery(source.parts) ? checkQuery : checkFrom)(source.parts, tables, scope);
  if (source.name !== 'unnest') scope.fails(source, `Athena has no table function ${source.name}`);
  const { typeOf } = contextOf(scope);
  const arrays = source.parts.filter(({ kind }) => kind !== 'keyword');
  return arrays.map((array) => ({ name: '', line: array.line, type: typeOf(array).element ?? unknown }));
}

function checkFrom(nodes: Nodes, tables: Tables, outer: Scope): TypedColumn[] {
  let columns: TypedColumn[] = [];
  for (const node of nodes)
    if (isKeyword(node, 'natural')) outer.fails(node, 'Athena has no NATURAL JOIN: write USING');
  for (const run of splitAt(nodes, ',', 'join')) {
    const [named = [], condition = []] = splitAt(run, 'on', 'using');
    const [source, ...rest] = named.filter(({ kind }) => kind !== 'keyword');
    if (!source) continue;
    let added = sourceColumns(source, tables, scopeOver(columns, tables, outer));
    if (rest[0]?.name === 'ordinality') added = [...added, { name: '', line: source.line, type: { kind: 'integer' } }];
    const alias = rest.find(({ name }) => name !== 'ordinality');
    const join = rest.find(({ name }) => /^(anti|semi|asof|positional)$/.test(name));
    if (join) outer.differs(join, `Athena has no ${join.name.toUpperCase()} JOIN, and takes that word for an alias`);
    columns.push(...(alias ? renamed(added, alias, outer).map((column) => ({ ...column, table: alias.name })) : added));
    const [test] = condition;
    if (test && run.some((node) => isKeyword(node, 'using'))) {
      columns = joinedUsing(
        columns,
        test.parts.map(({ name }) => name),
      );
    } else if (test) checkCondition(test, contextOf(scopeOver(columns, tables, outer)));
  }
  return columns;
}

function checkSelect(nodes: Nodes, tables: Tables, outer: Scope): TypedColumn[] {
  const select = readSelect(nodes);
  const { expressions, aliases } = select;
  const inputs = checkFrom(select.clause('from'), tables, outer);
  const rows = scopeOver(inputs, tables, outer);
  const conditions = [...expressions('where'), ...expressions('having')];
  const groups = expressions('group');
  const scope: Scope = {
    ...rows,
    grouped: groups.length > 0 && !groups.some(({ name }) => /^(rollup|cube|sets)$/.test(name)),
    tested: [
      ...conditions.flatMap(testedIn),
      ...inputs.flatMap(({ name, table, neverZero }) => (neverZero ? [name, `${table}.${name}`] : [])),
    ],
    column(node) {
      const type = rows.column(node);
      if (!type && aliases.includes(node.name)) outer.fails(node, aliasMessage(node));
      else if (!type && inputs.some(({ name, table }) => !table && node.name.endsWith(`.${name}`))) {
        outer.fails(node, `after USING, Athena takes ${lastName(node)} only without its table's name`);
      }
      return type;
    },
  };
  const context = contextOf(scope);
  const outputs = select.items.flatMap(({ value, name }): TypedColumn[] => {
    if (value.kind !== 'name' || lastName(value) !== '*') {
      return [{ name, line: value.line, type: context.typeOf(value), neverZero: isNeverZero(value, scope) }];
    }
    const starred = inputs.filter(({ table }) => value.name === '*' || value.name === `${table}.*`);
    const omitted = inputs.find(({ sharedBy }) => sharedBy?.some((table) => value.name === `${table}.*`));
    if (omitted) outer.differs(value, `after USING, ${value.name} has ${omitted.name} on DuckDB only: join with ON`);
    return starred.map((column) => ({ ...column, table: undefined, sharedBy: undefined, line: value.line }));
  });
  checkPlaces(
    [...groups, ...select.orderKeys].flatMap((key) => outputs[(numberValue(key) ?? 0) - 1] ?? []),
    outer,
  );
  for (const condition of conditions) checkCondition(condition, context);
  for (const group of groups) context.typeOf(group);
  const ordering = contextOf({ ...scope, column: (node) => find(outputs, node)?.type ?? rows.column(node) });
  for (const key of select.orderKeys) ordering.typeOf(key);
  checkClauses(
    select,
    inputs.map(({ name }) => name),
    outputs.map(({ name }) => name),
    context,
  );
  return outputs;
}

/** The rows of a VALUES list, or the sides of a UNION, as one table. */
function stacked(tables: readonly (readonly TypedColumn[])[], scope: Scope): TypedColumn[] {
  if (tables.length > 1) checkPlaces(tables.flat(), scope);
  return (tables[0] ?? []).map((column, at) => ({
    ...column,
    moved: tables.length === 1 && column.moved,
    neverZero: tables.every((table) => table[at]?.neverZero),
    type: mixedType(
      tables.map((table) => table[at]?.type ?? unknown),
      column,
      contextOf(scope),
    ),
  }));
}

function checkTerm(nodes: Nodes, tables: Tables, outer: Scope): readonly TypedColumn[] {
  const [first, ...rest] = isKeyword(nodes[0], 'all', 'distinct') ? nodes.slice(1) : nodes;
  if (first?.kind === 'group') return checkQuery(first.parts, tables, outer);
  if (!isKeyword(first, 'values')) return checkSelect(nodes, tables, outer);
  const { typeOf } = contextOf(scopeOver([], tables, outer));
  const values = (list: Nodes): Nodes => list.filter(({ kind }) => kind !== 'keyword');
  const rows = values(rest).map((row) => values(row.kind === 'group' ? row.parts : [row]));
  return stacked(
    rows.map((row) => row.map((value) => ({ name: '', line: value.line, type: typeOf(value) }))),
    outer,
  );
}

/** Checks a query, and gives its columns. */
export function checkQuery(nodes: Nodes, known: Tables, outer: Scope): readonly TypedColumn[] {
  const tables = new Map(known);
  let at = isKeyword(nodes[0], 'with') ? (isKeyword(nodes[1], 'recursive') ? 2 : 1) : 0;
  if (at === 2 && nodes[1]) {
    outer.fails(
      nodes[1],
      'Athena stops a recursion after 10 steps: use UNNEST(sequence(…)), or a fixed number of joins',
    );
  }
  while (at > 0) {
    const [name, body, next] = [nodes[at], nodes[at + 2], nodes[at + 3]];
    if (name && body) tables.set(name.name, renamed(checkQuery(body.parts, tables, outer), name, outer));
    at += 3;
    if (!isKeyword(next, ',')) break;
    at += 1;
  }
  return stacked(
    splitAt(nodes.slice(at), ...setOperators).map((term) => checkTerm(term, tables, outer)),
    outer,
  );
}
