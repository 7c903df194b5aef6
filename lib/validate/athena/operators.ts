import {
  argumentsOf,
  castOf,
  isCallOf,
  isWholeDays,
  numberValue,
  stringValue,
  unwrap,
  zoneChangeOf,
} from '../../pipeline/sql/nodes.js';
import { isKeyword, type SqlNode } from '../../pipeline/sql/tree.js';
import { type Context, commonType, isNumber, mixedType, plainType, unknown, type ValueType } from './types.js';

/** What is known of the divisors at a place in a query. */
export interface Divisors {
  /** The `shapeOf` each column that is never zero, and of what an enclosing CASE, IF, WHERE or HAVING compares with a number. */
  readonly tested: readonly string[];
  /** In a query with GROUP BY, `count(*)` is never zero. */
  readonly grouped: boolean;
  /** Inside `try`, Athena's errors on a value give NULL. */
  readonly tried?: boolean;
}

const comparisons = new Set('= <> != == < <= > >= between in distinct'.split(' '));
const widestQuickDecimal = 18;

/** Equal for two expressions that are written alike. */
export function shapeOf(node: SqlNode): string {
  const { kind, name, parts } = unwrap(node);
  return kind === 'name' ? name : `${kind} ${name}(${parts.map(shapeOf).join()})`;
}

/** The expressions that a condition compares with a number. */
export function testedIn(condition: SqlNode): string[] {
  const { kind, name, parts } = unwrap(condition);
  if (kind !== 'operator') return [];
  if (!comparisons.has(name)) return parts.flatMap(testedIn);
  return parts.some((part) => numberValue(part) !== undefined) ? parts.map(shapeOf) : [];
}

export function isNeverZero(node: SqlNode, divisors: Divisors): boolean {
  const bare = unwrap(node);
  const { kind, name, parts } = bare;
  const neverZero = (part: SqlNode | undefined): boolean => part !== undefined && isNeverZero(part, divisors);
  if (numberValue(bare) !== undefined) return numberValue(bare) !== 0;
  if (divisors.tested.includes(shapeOf(bare))) return true;
  if (kind === 'operator') return name === '*' && parts.every(neverZero);
  // A window over all of a partition holds at least the row itself.
  if (kind === 'aggregate') {
    const [call, over] = parts;
    const isWhole = over?.name === 'over' && !over.parts.some(({ name }) => name === 'order');
    const counted = name === 'sum' ? call?.parts[0] : call;
    return isWhole && counted?.name === 'count' && isNeverZero(counted, { ...divisors, grouped: true });
  }
  if (kind !== 'call') return false;
  const values = argumentsOf(bare) ?? [];
  if (name === 'count')
    return divisors.grouped && values.every(({ kind, name }) => kind === 'number' || (kind === 'name' && name === '*'));
  if (name === 'nullif') return numberValue(values[1]) === 0;
  if (name === 'greatest') return values.some((value) => (numberValue(value) ?? 0) > 0);
  if (name === 'power' || name === 'pow' || name === 'sqrt' || name === 'abs') return neverZero(values[0]);
  const cast = castOf(bare);
  return neverZero(cast?.value) || Math.abs(Number(stringValue(cast?.value))) > 0;
}

function checkArithmetic(
  node: SqlNode,
  left: ValueType,
  right: ValueType,
  divisors: Divisors,
  context: Context,
): ValueType {
  const [name, divisor] = [node.name, node.parts[1]];
  const isKnown = left.kind !== 'unknown' && right.kind !== 'unknown';
  const type = (isKnown && commonType(left, right)) || unknown;
  if ((name === '/' || name === '%') && divisor && !isNeverZero(divisor, divisors)) {
    const remedy = 'and NULL on DuckDB: divide by nullif(divisor, 0)';
    if (type.kind !== 'double' && !divisors.tried)
      context.fails(node, `a division by zero is an error on Athena, ${remedy}`);
    else if (type.kind === 'double' && name === '/')
      context.differs(node, `a double divided by zero is Infinity or NaN on Athena, ${remedy}`);
  }
  if (type.kind !== 'decimal') return type;
  if (name === '/') {
    const cause = 'a division of decimals (1.0 is one) is rounded to their scale on Athena, and not on DuckDB';
    context.differs(node, `${cause}: cast one side to DOUBLE`);
    return unknown;
  }
  if (name !== '*' || !left.digits || !right.digits) return type;
  const digits = left.digits + right.digits;
  if (digits > widestQuickDecimal && Math.max(left.digits, right.digits) <= widestQuickDecimal) {
    context.differs(node, 'this product of decimals overflows past 18 digits on DuckDB: cast one to DECIMAL(19, s)');
  }
  return { ...type, digits };
}

function checkDateArithmetic(node: SqlNode, left: ValueType, right: ValueType, context: Context): ValueType {
  const [moment, other] = left.kind === 'interval' ? [right, left] : [left, right];
  if (other.kind === 'date' || other.kind === 'timestamp') {
    if (isNumber(moment)) context.fails(node, 'Athena adds no number to a date: use date_add');
    else context.differs(node, 'the engines subtract dates and timestamps differently: use date_diff');
    return unknown;
  }
  if (moment.kind !== 'date' && moment.kind !== 'timestamp') return moment.kind === 'time' ? moment : other;
  if (isNumber(other)) context.fails(node, 'Athena adds no number to a date: use date_add');
  else if (moment.kind === 'date' && !node.parts.some(isWholeDays)) {
    context.differs(node, "a date stays a date only with INTERVAL 'n' DAY, MONTH or YEAR: use date_add");
  }
  return moment;
}

export function checkZoneChange(node: SqlNode, context: Context): ValueType {
  const { value, zone } = zoneChangeOf(node) ?? {};
  if (!value || !zone) return unknown;
  const type = context.typeOf(value);
  if (type.kind === 'zoned' && !zoneChangeOf(value)) plainType(type, node, context);
  if (type.kind === 'text' || type.kind === 'date') context.fails(node, 'AT TIME ZONE takes a timestamp on Athena');
  if (context.typeOf(zone).kind === 'interval') context.differs(node, 'write the zone as a text');
  return { kind: stringValue(zone) === 'UTC' ? 'timestamp' : 'zoned' };
}

export function checkOperator(node: SqlNode, divisors: Divisors, context: Context): ValueType {
  const { name, parts } = node;
  if (name === 'at time zone') return checkZoneChange(node, context);
  const [first, second] = parts;
  const isList = name === 'in' && second?.kind === 'group' && second.parts[0]?.kind !== 'keyword';
  const operands = isList && first ? [first, ...second.parts] : parts;
  const types = operands.map((part) =>
    name === 'is' ? context.typeOf(part) : plainType(context.typeOf(part), part, context),
  );
  const [left = unknown, right] = types;
  if (comparisons.has(name)) mixedType(types, node, context);
  const isRow = first?.kind === 'group' && isKeyword(first.parts[1], ',');
  if (comparisons.has(name) && name !== 'distinct' && (isRow || left.kind === 'array')) {
    const remedy = isRow ? ': compare the columns one by one, with EXISTS in place of IN' : '';
    context.differs(node, `the engines compare arrays and rows differently when they hold a NULL${remedy}`);
  }
  if (comparisons.has(name) || /^[a-z]/.test(name)) {
    const wanted = { and: 'boolean', or: 'boolean', not: 'boolean', like: 'text' }[name];
    const misfit = wanted && types.find(({ kind }) => kind !== wanted && kind !== 'unknown');
    if (misfit) context.fails(node, `${name.toUpperCase()} takes no ${misfit.kind} on Athena`);
    return { kind: 'boolean' };
  }
  if (!right) return left;
  if (name === '[]') {
    const isSure = numberValue(second) === 1 && isCallOf(first, 'split', 'array_agg');
    const size = first?.kind === 'array' ? (first.parts.length + 1) / 2 : 0;
    const place = numberValue(second) ?? 0;
    if (!isSure && !divisors.tried && !(place >= 1 && place <= size)) {
      context.fails(node, 'a subscript outside the array is an error on Athena, and NULL on DuckDB: use element_at');
    }
    return left.element ?? unknown;
  }
  if (name === '||') {
    if (left.kind === 'array' || right.kind === 'array') return left.kind === 'array' ? left : right;
    const misfit = types.find(({ kind }) => !['text', 'binary', 'unknown'].includes(kind));
    if (misfit) context.fails(node, `|| takes no ${misfit.kind} on Athena: cast it to VARCHAR`);
    return left.kind === 'binary' ? left : { kind: 'text' };
  }
  const isTemporal = types.some(({ kind }) => ['date', 'timestamp', 'time', 'interval'].includes(kind));
  if (isTemporal && (name === '+' || name === '-')) return checkDateArithmetic(node, left, right, context);
  if (isTemporal) {
    if (name !== '*' || types.some(({ kind }) => kind === 'double' || kind === 'decimal')) {
      context.differs(
        node,
        'the engines round a fraction of an interval differently: use date_add with a smaller unit',
      );
    }
    return { kind: 'interval' };
  }
  if (types.some(({ kind }) => kind === 'text' || kind === 'boolean'))
    context.fails(node, `${name} takes numbers on Athena`);
  return checkArithmetic(node, left, right, divisors, context);
}
