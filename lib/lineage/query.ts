// Follows a query's columns: SELECT, WITH and the set operations.
import { rowGeneratorsIn, traceExpressions } from './expression.js';
import { traceFrom } from './from.js';
import {
  type Dependencies,
  everything,
  type Field,
  inOrder,
  merge,
  named,
  type Relation,
  renamed,
  union,
  type Value,
} from './relation.js';
import { nested, type Scope, tableFields } from './scope.js';
import { CannotFollow, type Expression, type Query, type Recursion, type Select } from './syntax.js';

function expandStar(star: Expression, scope: Scope): Field[] {
  const table = star.relation_name?.toLowerCase();
  const fields = table ? tableFields(scope.input, table) : (scope.input?.fields ?? []);
  if (fields.length === 0 || star.rename_list || star.qualified_exclude_list)
    throw new CannotFollow('it uses * on a struct, with RENAME, or with a qualified EXCLUDE');
  return fields
    .filter(({ name }) => !star.exclude_list?.some((excluded) => excluded.toLowerCase() === name))
    .map((field) => {
      const replacement = star.replace_list?.find(({ key }) => key.toLowerCase() === field.name);
      return replacement ? { ...field, ...traceExpressions(replacement.value, scope) } : field;
    });
}

/** A key of GROUP BY, ORDER BY or DISTINCT ON, which may be a column's position, or ALL. */
function traceKey(key: Expression, scope: Scope, fields: readonly Field[]): Value {
  if (key.class === 'STAR') return merge([...fields, ...(scope.input?.fields ?? [])]);
  const position = key.class === 'CONSTANT' ? key.value?.value : undefined;
  if (typeof position === 'number') return merge(inOrder(fields).slice(position - 1, position));
  // GROUP BY (a, 2) is the same as GROUP BY a, 2.
  if (key.function_name === 'row') return merge(key.children?.map((each) => traceKey(each, scope, fields)) ?? []);
  return traceExpressions(key, scope);
}

function traceModifiers({ modifiers = [] }: Query, scope: Scope, fields: readonly Field[]): Dependencies {
  const values = modifiers.flatMap((modifier): readonly Value[] => {
    const keys = modifier.orders?.map(({ expression }) => expression) ?? modifier.distinct_on_targets;
    if (keys) return keys.map((key) => traceKey(key, scope, fields));
    return modifier.type === 'DISTINCT_MODIFIER' ? fields : [traceExpressions(modifier, scope)];
  });
  return everything(values);
}

function traceSelect(select: Select, outer: Scope): Relation {
  const input = traceFrom(select.from_table, outer);
  const fields: Field[] = [];
  const scope = { ...nested(outer, input), aliases: fields };
  for (const item of select.select_list) {
    if (item.class === 'STAR' && !item.columns) fields.push(...expandStar(item, scope));
    else {
      const name = (item.alias ?? item.column_names?.at(-1) ?? '').toLowerCase();
      fields.push({ name, ...traceExpressions(item, scope), mayMove: rowGeneratorsIn(item).length > 0 });
    }
  }
  const grouped = { ...scope, aliasesCompete: true };
  const conditions = everything([
    traceExpressions([select.where_clause, select.select_list.flatMap(rowGeneratorsIn)], scope),
    ...(select.group_expressions ?? []).map((key) => traceKey(key, scope, fields)),
    // GROUP BY ALL. The tree does not say which columns are aggregates, so they all count.
    ...(select.aggregate_handling === 'FORCE_AGGREGATES' ? fields : []),
    traceExpressions([select.having, select.qualify], grouped),
  ]);
  return { fields, rows: union(input.rows, conditions, traceModifiers(select, grouped, fields)) };
}

function combine(left: Relation, right: Relation, operation: string, keepsDuplicates: boolean): Relation {
  const both = [...left.fields, ...right.fields];
  const compares = !keepsDuplicates || !operation.startsWith('UNION');
  const rows = union(left.rows, right.rows, everything(compares ? both : []));
  if (operation === 'EXCEPT') return { fields: left.fields, rows };
  if (operation === 'UNION_BY_NAME') {
    const names = [...new Set(both.map(({ name }) => name))];
    const mayMove = both.some((field) => field.mayMove || !field.name);
    return { fields: names.map((name) => ({ name, ...merge(named(both, name)), mayMove })), rows };
  }
  if (left.fields.length !== right.fields.length) throw new CannotFollow(`the sides of its ${operation} do not match`);
  const others = inOrder(right.fields);
  const fields = inOrder(left.fields).map((field, at) => ({
    ...field,
    ...merge([field, ...others.slice(at, at + 1)]),
  }));
  return { fields, rows };
}

const withRelation = (scope: Scope, name: string, relation: Relation): Scope => ({
  ...scope,
  relations: new Map(scope.relations).set(name.toLowerCase(), relation),
});

/** Repeats the recursive step until it adds no dependency. */
function traceRecursion(query: Recursion, scope: Scope): Relation {
  if (query.key_targets) throw new CannotFollow('it uses USING KEY');
  const size = ({ fields, rows }: Relation): number =>
    fields.reduce((sum, { sources, filters }) => sum + sources.size + filters.size, rows.size);
  let known = renamed(traceQuery(query.left, scope), query.aliases);
  for (;;) {
    const step = traceQuery(query.right, withRelation(scope, query.cte_name, known));
    const next = combine(known, step, 'UNION', query.union_all);
    if (size(next) === size(known)) return next;
    known = next;
  }
}

export function traceQuery(query: Query, outer: Scope): Relation {
  let scope = outer;
  for (const { key, value } of query.cte_map?.map ?? [])
    scope = withRelation(scope, key, renamed(traceQuery(value.query.node, scope), value.aliases));
  if (query.type === 'SELECT_NODE') return traceSelect(query, scope);
  if (query.type === 'RECURSIVE_CTE_NODE') return traceRecursion(query, scope);
  if (query.type !== 'SET_OPERATION_NODE') throw new CannotFollow('it is a kind of query that is not known');
  const [left, right] = [traceQuery(query.left, scope), traceQuery(query.right, scope)];
  const { fields, rows } = combine(left, right, query.setop_type, query.setop_all);
  // Its ORDER BY may use the names of either side.
  const sides = { tables: [], fields: [...fields, ...right.fields], rows };
  return { fields, rows: union(rows, traceModifiers(query, nested(scope, sides), fields)) };
}
