// The types of Athena's values, as far as warnings need them.
import { decimalShape, storedType } from '../../pipeline/column-type.js';
import type { SqlNode } from '../../pipeline/sql/tree.js';

export const kinds = [
  'integer',
  'decimal',
  'double',
  'text',
  'boolean',
  'date',
  'timestamp',
  'time',
  'interval',
  'array',
  'binary',
  // What AT TIME ZONE gives. DuckDB holds the time on the zone's clocks, and loses the instant.
  'zoned',
  // What with_timezone and from_iso8601_timestamp give. DuckDB holds the instant, and loses the zone.
  'instant',
  // What md5 and the like give: bytes on Athena, hexadecimal text on DuckDB.
  'hash',
  'unknown',
] as const;
export type Kind = (typeof kinds)[number];

export interface ValueType {
  readonly kind: Kind;
  /** Of an array. */
  readonly element?: ValueType | undefined;
  /** The precision of a decimal that is not a literal. */
  readonly digits?: number | undefined;
  /** For a decimal that has the same value on both engines and another text: the warning to give if it is cast to one. */
  readonly asText?: string | undefined;
  /** For a double from a function such as `sqrt`, until a CASE or an IF guards it. */
  readonly mayBeNaN?: boolean | undefined;
}

export const unknown: ValueType = { kind: 'unknown' };

export function typeOfColumn(type: string): ValueType {
  const digits = decimalShape(type)?.precision;
  if (digits) return { kind: 'decimal', digits };
  const stored = type === 'bigint' ? 'integer' : storedType(type);
  return { kind: kinds.find((kind) => kind === stored) ?? 'unknown' };
}

/** Athena mixes the kinds of one family, and gives the last. It mixes no others. */
const families: readonly (readonly Kind[])[] = [
  ['integer', 'decimal', 'double'],
  ['date', 'timestamp', 'instant', 'zoned'],
  ['binary', 'hash'],
];

export const isNumber = ({ kind }: ValueType): boolean => families[0]?.includes(kind) ?? false;

/** Undefined when Athena does not mix the two. */
export function commonType(a: ValueType, b: ValueType): ValueType | undefined {
  if (a.kind === 'unknown' || b.kind === 'unknown') return a.kind === 'unknown' ? b : a;
  if (a.kind === b.kind) {
    const digits = Math.max(a.digits ?? 0, b.digits ?? 0) || undefined;
    return { ...b, ...a, digits, asText: a.asText ?? b.asText };
  }
  const family = families.find((each) => each.includes(a.kind) && each.includes(b.kind));
  return family && (family.indexOf(a.kind) > family.indexOf(b.kind) ? a : b);
}

export interface Finding {
  /** `differs`: both engines answer, and may disagree. `fails`: DuckDB answers, and Athena may stop with an error. */
  readonly effect: 'differs' | 'fails';
  readonly line: number;
  readonly message: string;
}

/** What the checks of an expression can ask of the query around it. */
export interface Context {
  /** Inside `try`, Athena's errors on a value give NULL. */
  readonly tried?: boolean | undefined;
  /** Checks an expression, and gives its type. */
  typeOf(node: SqlNode): ValueType;
  differs(node: Pick<SqlNode, 'line'>, message: string): void;
  fails(node: Pick<SqlNode, 'line'>, message: string): void;
}

/** Why a value of these kinds cannot be used freely. */
const restrictions: Partial<Record<Kind, string>> = {
  zoned:
    'DuckDB keeps only the local time of an AT TIME ZONE, and Athena also keeps the zone: ' +
    'cast it to TIMESTAMP or DATE, or take a field of it, before any other use',
  instant: 'DuckDB forgets the zone of with_timezone and from_iso8601_timestamp: follow it with AT TIME ZONE',
  hash: 'a hash is bytes on Athena and text on DuckDB: put to_hex directly around it',
};

/** Warns of a value that the two engines hold differently. */
export function plainType(type: ValueType, node: Pick<SqlNode, 'line'>, context: Context): ValueType {
  const restriction = restrictions[type.kind];
  if (restriction) context.differs(node, restriction);
  return restriction ? unknown : type;
}

/** The type that Athena gives to a choice among these, such as the branches of a CASE. */
export function mixedType(types: readonly ValueType[], node: Pick<SqlNode, 'line'>, context: Context): ValueType {
  return types.reduce((a, b) => {
    const common = commonType(a, b);
    const remedy = [a, b].some(({ kind }) => kind === 'date') ? ", or write DATE '2019-01-01'" : '';
    if (!common) context.fails(node, `Athena does not mix ${a.kind} and ${b.kind} values: cast one of them${remedy}`);
    return common ?? unknown;
  }, unknown);
}
