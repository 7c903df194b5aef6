import { argumentsOf, setOperators, splitAt } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { checkCall } from './calls.js';
import { checkCast, checkTypedLiteral } from './casts.js';
import { checkOperator, checkZoneChange, type Divisors, testedIn } from './operators.js';
import { type Context, type Kind, mixedType, plainType, unknown, type ValueType } from './types.js';

/** What the expressions of one clause can see. */
export interface Scope extends Divisors, Pick<Context, 'differs' | 'fails'> {
  /** The type of a column, or undefined when the scope has none of that name. */
  column(node: SqlNode): ValueType | undefined;
  /** Checks a subquery, and gives the type of its first column. */
  subquery(nodes: readonly SqlNode[], outer: Scope): ValueType;
}

const constants = new Map<string, Kind>(
  Object.entries({
    true: 'boolean',
    false: 'boolean',
    current_date: 'date',
    current_timestamp: 'timestamp',
    localtimestamp: 'timestamp',
  } as const),
);

/** Syntax that is written like a call. */
const wrappers = new Set(['exists', 'any', 'some', 'rollup', 'cube', 'sets', 'unnest', 'materialized']);

export function isQuery(nodes: readonly SqlNode[]): boolean {
  return isKeyword(nodes[0], 'select', 'with', 'values') || nodes.some((node) => isKeyword(node, ...setOperators));
}

export function checkCondition(node: SqlNode, context: Context): void {
  const { kind } = context.typeOf(node);
  if (kind !== 'boolean' && kind !== 'unknown')
    context.fails(node, `a condition must be a boolean on Athena, not ${kind}`);
}

/** CASE and IF. Their conditions may rule out a zero divisor. */
function checkChoice(
  node: SqlNode,
  tests: readonly SqlNode[],
  results: readonly SqlNode[],
  scope: Scope,
  subject?: SqlNode,
): ValueType {
  const context = contextOf(scope);
  const compared = subject ? [subject, ...tests] : [];
  mixedType(
    compared.map((part) => plainType(context.typeOf(part), part, context)),
    node,
    context,
  );
  for (const test of subject ? [] : tests) checkCondition(test, context);
  const tested = subject
    ? testedIn({ ...node, kind: 'operator', name: 'in', parts: compared })
    : tests.flatMap(testedIn);
  const inner = contextOf({ ...scope, tested: [...scope.tested, ...tested] });
  const types = results.map((result) => plainType(inner.typeOf(result), result, inner));
  return { ...mixedType(types, node, inner), mayBeNaN: false };
}

function checkCase(node: SqlNode, scope: Scope): ValueType {
  const after = (...keywords: string[]): SqlNode[] =>
    node.parts.filter((_, index) => isKeyword(node.parts[index - 1], ...keywords));
  return checkChoice(node, after('when'), after('then', 'else'), scope, splitAt(node.parts, 'when')[0]?.[0]);
}

function checkList(nodes: readonly SqlNode[], scope: Scope, context: Context): ValueType {
  if (isQuery(nodes)) return scope.subquery(nodes, scope);
  const types = nodes.map(context.typeOf);
  return (types.length === 1 && types[0]) || unknown;
}

function checkAggregate({ parts: [call, ...clauses] }: SqlNode, context: Context): ValueType {
  if (!call) return unknown;
  for (const { parts } of clauses) {
    // A window's frame is not an expression.
    const frame = parts.findIndex((part) => /^(rows|range|groups)$/.test(part.parts[0]?.name ?? ''));
    for (const part of frame < 0 ? parts : parts.slice(0, frame)) context.typeOf(part);
  }
  const has = (clause: string): boolean => clauses.some(({ name }) => name === clause);
  if (has('over') && has('filter'))
    context.fails(call, 'Athena takes no FILTER on a window function: use CASE inside it');
  if (has('over') && call.parts.some((part) => isKeyword(part, 'order'))) {
    context.fails(call, 'Athena takes no ORDER BY among the arguments of a window function');
  }
  return context.typeOf(call);
}

/** `transform(items, x -> …)` and `filter`: the parameter has the type of the items. */
function withLambda(node: SqlNode, scope: Scope, context: Context): Context {
  const [items, lambda] = argumentsOf(node) ?? [];
  const [parameter, body] = lambda?.kind === 'operator' && lambda.name === '->' ? lambda.parts : [];
  if (!items || !parameter || !body) return context;
  const type = context.typeOf(items).element ?? unknown;
  const inner = contextOf({ ...scope, column: (name) => (name.name === parameter.name ? type : scope.column(name)) });
  return { ...context, typeOf: (part) => (part === lambda ? inner.typeOf(body) : context.typeOf(part)) };
}

function checkAnyCall(node: SqlNode, scope: Scope, context: Context): ValueType {
  const { name, parts } = node;
  if (name === 'cast' || name === 'try_cast') return checkCast(node, context);
  if (name === 'at_timezone') return checkZoneChange(node, context);
  if (name === 'mod') return checkOperator({ ...node, name: '%', parts: argumentsOf(node) ?? [] }, scope, context);
  if (name === 'if') {
    const [test, ...results] = argumentsOf(node) ?? [];
    return checkChoice(node, test ? [test] : [], results, scope);
  }
  if (wrappers.has(name)) {
    const type = checkList(parts, scope, context);
    return name === 'exists' ? { kind: 'boolean' } : type;
  }
  return checkCall(node, name === 'try' ? contextOf({ ...scope, tried: true }) : withLambda(node, scope, context));
}

function checkNode(node: SqlNode, scope: Scope, context: Context): ValueType {
  switch (node.kind) {
    case 'string':
      return { kind: 'text' };
    case 'number':
      if (node.name.toLowerCase().includes('e')) return { kind: 'double' };
      return { kind: node.name.includes('.') ? 'decimal' : 'integer' };
    case 'interval':
      return { kind: 'interval' };
    case 'typed':
      return checkTypedLiteral(node, context);
    case 'name':
      return scope.column(node) ?? { kind: constants.get(node.name) ?? 'unknown' };
    case 'operator':
      return checkOperator(node, scope, context);
    case 'case':
      return checkCase(node, scope);
    case 'call':
      return checkAnyCall(node, scope, context);
    case 'aggregate':
      return checkAggregate(node, context);
    case 'array':
      return { kind: 'array', element: mixedType(node.parts.map(context.typeOf), node, context) };
    case 'group':
      return checkList(node.parts, scope, context);
    default:
      if (node.name === 'method' && node.kind === 'other') context.fails(node, 'Athena calls no function with a dot');
      for (const part of node.parts) context.typeOf(part);
      return unknown;
  }
}

/** Checks each expression once, however often its type is asked for. */
export function contextOf(scope: Scope): Context {
  const types = new Map<SqlNode, ValueType>();
  const context: Context = {
    differs: scope.differs,
    fails: scope.fails,
    tried: scope.tried,
    typeOf(node) {
      const type = types.get(node) ?? checkNode(node, scope, context);
      types.set(node, type);
      return type;
    },
  };
  return context;
}
