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
  readonly policy: 'keep' | 'drop' | 'pseudonymise' | 'generalise';
}

export interface DerivedColumn {
  readonly name: string;
  readonly type: string;
  readonly sql: string;
}

export interface SilverColumn extends Column {
  readonly pseudonym?: { readonly domain: string; readonly unless?: string | undefined } | undefined;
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
  /** Where the file has each expression: by column, `checks.<name>` or `where`. */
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
  readonly duplicateKey: 'reject' | 'fail';
  readonly where?: string | undefined;
  readonly checks: readonly RowCheck[];
  readonly limits: Limits;
}
