import type { SourceBase } from './table.js';
import type { ValueSpec } from './value-spec.js';

/**
 * Bronze stores a workbook's error cell as this mark, then the error's text (`#N/A`), so that silver can tell it from a
 * value. Unicode reserves the character for such internal uses.
 */
export const errorCellMark = '\uFDD0';

export interface LayoutColumn {
  /** The column's name in bronze. */
  readonly name: string;
  /** Headers that stand for it. Case, accents, spaces and punctuation matter only where they tell two headers apart. */
  readonly headers: readonly string[];
  readonly optional: boolean;
  /** First and last character in a fixed-width line, counted from 1. */
  readonly position?: readonly [number, number] | undefined;
  /** How silver reads it, when it does. */
  readonly value?: ValueSpec | undefined;
}

export interface Layout {
  readonly name: string;
  /** `header`: matched by name. `ordered`: delimited, with no header. `fixed`: fixed width, with no header. */
  readonly kind: 'header' | 'ordered' | 'fixed';
  readonly columns: readonly LayoutColumn[];
}

export interface FileSource extends SourceBase {
  readonly kind: 'files';
  /** Patterns on the file's name, matched at any depth and in any letter case. */
  readonly patterns: readonly string[];
  readonly optional: boolean;
  /** A file has one of these layouts. The columns of the others are absent from its bronze rows. */
  readonly layouts: readonly Layout[];
  /** The sheet of a workbook. Default: the only one, or the first that fits a layout. */
  readonly sheet?: string | undefined;
  /** Default: detected. */
  readonly delimiter?: string | undefined;
  /** False when `"` is an ordinary character. */
  readonly quoting: boolean;
  /** How a quote is written inside quotes: `""` or `\"`. Default: detected. */
  readonly escape?: 'double' | 'backslash' | undefined;
  /** The number of lines at the top of the file that are not part of the table. */
  readonly skipLines?: number | undefined;
  /** True when a row may leave out its last fields. */
  readonly ragged?: boolean | undefined;
  /** For a file whose first field tells each row's type: the type to read, and the types to count as filtered. */
  readonly recordTypes?: { readonly read: string; readonly skip: readonly string[] } | undefined;
  /** The columns that bronze stores under another name than the definition's, which would clash there. */
  readonly renamed?: readonly { readonly from: string; readonly to: string }[] | undefined;
  /** Default: UTF-8, UTF-16 or Windows-1252, detected. */
  readonly encoding?: string | undefined;
  /** Columns taken from the file's name: the first group of each regular expression, in any letter case. */
  readonly fromName: Readonly<Record<string, string>>;
  /** Keeps the rows whose date lies between two parameters (years, inclusive), and those with no readable date. */
  readonly years?: { readonly column: string; readonly from: string; readonly to: string } | undefined;
}
