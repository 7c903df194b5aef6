import { argumentsOf, castOf, isCallOf, numberValue, splitAt, unwrap } from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { functionRules } from './function-rules.js';
import { provedFunctions, unprovedFunctions } from './signatures.js';
import { type Context, plainType, unknown, type ValueType } from './types.js';

const extractFields = new Set(
  'year quarter month week day day_of_month day_of_week dow day_of_year doy year_of_week yow hour minute second'.split(
    ' ',
  ),
);

/** The forms of a call that are syntax of their own. Undefined for any other call. */
function checkSyntax(node: SqlNode, context: Context): ValueType | undefined {
  const [first, second, third] = node.parts;
  if (node.name === 'extract' && first && third) {
    const type = context.typeOf(third);
    if (!extractFields.has(first.name)) context.fails(node, `Athena cannot extract ${first.name.toUpperCase()}`);
    if (type.kind === 'instant') plainType(type, node, context);
    if (type.kind === 'interval') context.differs(node, 'the engines split an interval differently: use date_diff');
    return { kind: 'integer' };
  }
  const isPosition = node.name === 'position' && !second;
  if (!isPosition && !(node.name === 'trim' && node.parts.some((part) => isKeyword(part, 'from')))) return undefined;
  for (const part of node.parts) context.typeOf(part);
  return { kind: isPosition ? 'integer' : 'text' };
}

/** The arguments without an aggregate's DISTINCT and ORDER BY, which are checked here. */
function plainArguments(node: SqlNode, context: Context): SqlNode[] {
  const [listed = [], order = []] = splitAt(node.parts, 'order');
  for (const part of order) context.typeOf(part);
  const parts = listed.filter((part) => !isKeyword(part, 'distinct', 'all'));
  return argumentsOf({ ...node, parts }) ?? parts.filter(({ kind }) => kind !== 'keyword');
}

/** The first 19 characters of a timestamp as text, and a hash inside to_hex, are the same on both engines. */
function argumentType({ name }: SqlNode, value: SqlNode, values: readonly SqlNode[], context: Context): ValueType {
  const cast = name.startsWith('substr') ? castOf(unwrap(value)) : undefined;
  const last = (numberValue(values[1]) ?? Number.NaN) + (numberValue(values[2]) ?? Number.NaN) - 1;
  if (cast?.type === 'varchar' && last <= 19 && context.typeOf(cast.value).kind === 'timestamp')
    return { kind: 'text' };
  const type = context.typeOf(value);
  return type.kind === 'hash' && !isCallOf(value, 'md5', 'sha1', 'sha256') ? plainType(type, value, context) : type;
}

export function checkCall(node: SqlNode, context: Context): ValueType {
  const special = checkSyntax(node, context);
  if (special) return special;
  const values = plainArguments(node, context);
  const types = values.map((value) => argumentType(node, value, values, context));
  const signature = provedFunctions.get(node.name);
  const shown = `${node.name}(${types.map(({ kind }) => (kind === 'unknown' ? '…' : kind)).join(', ')})`;
  if (!signature && !unprovedFunctions.has(node.name)) {
    context.fails(node, `Athena has no function ${node.name}`);
    return unknown;
  }
  const misfit = signature && types.find((type, place) => !signature.accepts(type, place));
  if (
    !signature?.takes(types.length) ||
    (misfit && ['array', 'interval', 'time', 'timestamp', 'binary'].includes(misfit.kind))
  ) {
    context.differs(node, `${shown} has not been shown to give Athena's answer`);
    return unknown;
  }
  if (misfit) {
    if (plainType(misfit, node, context) === misfit) context.fails(node, `Athena has no ${shown}: cast the argument`);
    return unknown;
  }
  return functionRules.get(node.name)?.({ node, values, types }, context) ?? signature.result(types);
}
