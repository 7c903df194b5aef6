import type { Action } from './schema/silver.js';
import type { Source, ValueSpec } from './source.js';
import type { Column, Limits, TableBase } from './table.js';

export interface SourceColumn {
  readonly name: string;
  readonly description: string;
  /** Its name in bronze. */
  readonly from: string;
  readonly value: ValueSpec;
  readonly letterCase?: 'upper' | 'lower' | undefined;
  readonly required: boolean;
  readonly unreadable: Action;
  readonly policy: 'keep' | 'drop' | 'pseudonymise' | 'generalise' | 'redact';
}

export interface DerivedColumn {
  readonly name: string;
  readonly type: string;
  readonly sql: string;
  /** A generalised column's replacement is kept. */
  readonly policy: 'keep' | 'drop' | 'pseudonymise' | 'redact';
}

export interface SilverColumn extends Column {
  readonly pseudonym?: { readonly domain: string; readonly unless?: string | undefined } | undefined;
  /** Its policy is `redact`: the identifiers in its text are replaced by tags. */
  readonly redacted?: boolean | undefined;
  /** It is kept text, in which a pipeline about people looks for social security numbers, e-mails and phone numbers. */
  readonly scanned?: boolean | undefined;
}

export interface RowCheck {
  readonly name: string;
  readonly description: string;
  readonly require: string;
  readonly action: Action;
}

export interface SilverTable extends TableBase {
  readonly layer: 'silver';
  readonly file: string;
  /** Where the file has each expression: by column, `<column>.pattern`, `checks.<name>` or `where`. */
  readonly lines: Readonly<Record<string, number>>;
  readonly source: Source;
  readonly engine: 'duckdb' | 'athena';
  readonly sourceColumns: readonly SourceColumn[];
  /** Generalised columns first. Each may use those before it. */
  readonly derived: readonly DerivedColumn[];
  /** What silver stores. */
  readonly columns: readonly SilverColumn[];
  readonly key: readonly string[];
  readonly duplicates: 'remove' | 'keep';
  /** Whether two rows are duplicates only when every source column agrees, listed or not. */
  readonly comparesSource: boolean;
  readonly duplicateKey: 'reject' | 'fail';
  readonly where?: string | undefined;
  readonly checks: readonly RowCheck[];
  readonly limits: Limits;
}
