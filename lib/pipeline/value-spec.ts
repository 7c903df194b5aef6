/**
 * What every value of a column may be known to be: digits; digits and capitals of ASCII; or printable ASCII and U+00C0 to
 * U+02FF, with no space at either end. None is empty.
 */
export const textShapes = ['digits', 'code', 'clean'] as const;
export type TextShape = (typeof textShapes)[number];

/** How one text value is read. */
export interface ValueSpec {
  /** Not declared, but seen as the column was stored. It only spares work. */
  readonly shape?: TextShape | undefined;
  /** text, integer, bigint, double, decimal(p,s), boolean, date, timestamp, time or partial_date. */
  readonly type: string;
  /** Accepted date and time formats beside ISO, such as `M/d/yyyy`, `dd/MM/yyyy HH:mm` or `yyyyMMdd`. */
  readonly formats?: readonly string[] | undefined;
  /** A code of fixed width: one made of digits alone gets back the leading zeros that it lost. */
  readonly pad?: number | undefined;
  /** The value is an identifier, so one that a spreadsheet turned into `9,00E+34` is unreadable. Implied by `pad`. */
  readonly code?: boolean | undefined;
  /** Settles `1,234`. Without it the column's other values decide. */
  readonly decimal?: ',' | '.' | undefined;
  /** Texts that mean "no value", beside the empty one. */
  readonly nulls?: readonly string[] | undefined;
  /** A regular expression (RE2) that the whole of a text must match. */
  readonly pattern?: string | undefined;
  /** The only texts that are readable. */
  readonly values?: readonly string[] | undefined;
  /** Not declared: PostgreSQL printed the value from a type other than text, so nothing about it is left to guess. */
  readonly exact?: boolean | undefined;
  /** Not declared: the value may be a workbook's error cell, which is unreadable even as text. */
  readonly errorCells?: boolean | undefined;
  /** The pipeline's `time_zone`, in which a timestamp that has an offset is given. Default: UTC. */
  readonly timeZone?: string | undefined;
}
