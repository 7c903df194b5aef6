import { asFilter, everything, merge, type Value } from './relation.js';
import { resolve, type Scope } from './scope.js';
import { CannotFollow, type Expression, isExpression } from './syntax.js';

/** Functions without parentheses, which DuckDB's parser takes for columns. */
const bareFunction = /^(current_(date|time|timestamp|user|role|catalog|schema)|localtime(stamp)?|(session_)?user)$/i;

/** A rank has no argument to be made from: it says where the row stands in its ORDER BY. */
const rankFunction = /^WINDOW_(ROW_NUMBER|RANK|RANK_DENSE|PERCENT_RANK|CUME_DIST|NTILE)$/;

/** In a SELECT list, DuckDB gives a row for each element. */
const rowGenerator = /^(unnest|unlist|generate_subscripts|regexp_split_to_table)$/i;

/** The outermost expressions anywhere in a piece of the tree, so that a kind of node unknown here loses no column. */
function expressionsIn(node: unknown): Expression[] {
  if (typeof node !== 'object' || node === null) return [];
  return isExpression(node) ? [node] : Object.values(node).flatMap(expressionsIn);
}

const operandsOf = (expression: object): Expression[] => Object.values(expression).flatMap(expressionsIn);

export function rowGeneratorsIn(expression: Expression): Expression[] {
  if (rowGenerator.test(expression.function_name ?? '')) return [expression];
  return operandsOf({ ...expression, subquery: undefined }).flatMap(rowGeneratorsIn);
}

function traceNode(node: Expression, scope: Scope, parameters: readonly string[]): Value {
  const trace = (parts: unknown, known = parameters): Value[] =>
    expressionsIn(parts).map((part) => traceNode(part, scope, known));
  switch (node.class) {
    case 'COLUMN_REF': {
      const path = node.column_names ?? [];
      const found = resolve(scope, path);
      const name = path[0]?.toLowerCase() ?? '';
      if (found.length > 0 || parameters.includes(name) || bareFunction.test(name)) return merge(found);
      throw new CannotFollow(`it is not known which column ${path.join('.')} is`);
    }
    case 'LAMBDA': {
      // JSON's `column -> 'key'` parses as a lambda too, so a parameter that has a column's name counts as that column.
      const names = [node.lhs, ...(node.lhs?.children ?? [])].flatMap((each) => each?.column_names ?? []);
      return merge(trace(operandsOf(node), [...parameters, ...names.map((name) => name.toLowerCase())]));
    }
    case 'SUBQUERY': {
      if (!node.subquery) break;
      const { fields, rows } = scope.traceQuery(node.subquery.node, scope);
      return merge([...(node.subquery_type === 'EXISTS' ? [] : fields), ...trace(node.child), asFilter(rows)]);
    }
    case 'WINDOW': {
      const { partitions, orders, ...call } = node;
      const ranked = rankFunction.test(node.type) ? orders : [];
      return merge([...trace([operandsOf(call), ranked]), asFilter(everything(trace([partitions, orders])))]);
    }
    case 'STAR':
    case 'POSITIONAL_REFERENCE':
      throw new CannotFollow('it chooses columns by a pattern or by #number');
  }
  // In `column.upper()`, the parser takes the column for the function's schema.
  const receiver = node.schema ? resolve(scope, [node.catalog ?? [], node.schema].flat()) : [];
  return merge([...receiver, ...trace(operandsOf(node))]);
}

/** What the expressions in a piece of the tree depend on, taken together. */
export function traceExpressions(parts: unknown, scope: Scope): Value {
  return merge(expressionsIn(parts).map((expression) => traceNode(expression, scope, [])));
}
