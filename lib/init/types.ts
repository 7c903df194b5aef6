// The silver type for a column of PostgreSQL.
import { kindOf } from '../bronze/postgres/catalog.js';
import type { Column } from './catalog.js';

/** Before and after the decimal point. */
export interface Digits {
  readonly whole: number;
  readonly decimals: number;
}

const mostDigits = 38;

/** The digits of a numeric(precision, scale), when a decimal can hold them. Its scale may be negative, or above its precision. */
export function declaredDigits({ modifier }: Column): Digits | undefined {
  if (modifier < 4) return undefined;
  const precision = (modifier - 4) >> 16;
  const scale = (((modifier - 4) & 0x7ff) ^ 1024) - 1024;
  const digits = { whole: Math.max(precision - scale, 0), decimals: Math.max(scale, 0) };
  return digits.whole + digits.decimals <= mostDigits ? digits : undefined;
}

export interface ChosenType {
  readonly type: string;
  /** Why, when it was a choice. */
  readonly reason?: string;
}

function numericType(column: Column, seen: Digits = { whole: 0, decimals: 0 }): ChosenType {
  const declared = declaredDigits(column);
  if (declared) return { type: `decimal(${declared.whole + declared.decimals},${declared.decimals})` };
  const isWholeKey = seen.decimals === 0 && column.table.uniqueKeys.flat().includes(column);
  // Leave room for more decimals than there are today.
  const scales = isWholeKey ? [0] : [9, 18, 24].filter((scale) => scale > seen.decimals + 2);
  const scale = [...scales, seen.decimals].find((each) => each + seen.whole <= mostDigits);
  return scale === undefined
    ? { type: 'double', reason: `some values have over ${mostDigits} digits, and a double keeps 15` }
    : { type: `decimal(${mostDigits},${scale})`, reason: "its precision is chosen to hold today's values" };
}

/** What silver has no type for, such as a UUID, an enum or an array, is text as PostgreSQL writes it. */
export function typeOf(column: Column, seen?: Digits): ChosenType {
  if (column.base === 'numeric') return numericType(column, seen);
  if (column.base === 'int8') return { type: 'bigint' };
  const kind = kindOf(column);
  // Silver's time would drop a fraction of a second, and turn 24:00 into 00:00.
  if (kind === 'time') return { type: 'text' };
  return { type: kind === 'number' ? 'double' : kind };
}

/** Whether PostgreSQL has values of this type that silver cannot store: NaN, infinity, a year before 1000. */
export const mayBeUnreadable = (column: Column): boolean => ['number', 'date', 'timestamp'].includes(kindOf(column));

/** Whether two different values may become one in silver, as the two 02:30 of the night that summer time ends do. */
export const mayMerge = ({ base }: Column): boolean => base === 'timestamptz';

export const isText = ({ base }: Column): boolean => ['text', 'varchar', 'bpchar', 'citext', 'name'].includes(base);

/** JSON, XML, bytes, arrays, network addresses, shapes and the types of extensions: they can hold anything. */
export const isOpaque = (column: Column): boolean =>
  kindOf(column) === 'text' &&
  !isText(column) &&
  !column.hasListedValues &&
  !/^(uuid|char|interval|money|timetz|bit|(int4|int8|num|ts|tstz|date)(multi)?range)$/.test(column.base);
