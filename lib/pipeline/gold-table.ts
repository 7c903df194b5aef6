import type { HistoryShape } from './schema/history.js';
import type { ModelLayout } from './schema/model.js';
import type { Column, TableBase } from './table.js';

export interface TableCheck {
  readonly name: string;
  readonly description: string;
  /** Gives one number: how many rows fail. */
  readonly sql: string;
  /** How `lakehouse rejects` finds the rows that fail: a query that only DuckDB runs, or the table to compare with. */
  readonly failingRows: { readonly sql: string } | { readonly sameCountAs: string };
  readonly inputs: readonly string[];
  readonly action: 'warn' | 'fail';
  readonly place: { readonly file: string; readonly line: number };
  readonly failAbove?: number | undefined;
  /** For a uniqueness check: its columns. DuckDB can then rule out duplicates more quickly than `sql` does. */
  readonly unique?: readonly string[];
  /** Whether each row passes or fails whatever the table's other rows are, so that partitions can be checked apart. */
  readonly rowByRow?: boolean;
  /** For a declared check: its `require` or its `sql`, as it was written. */
  readonly declared?: string | undefined;
  /** For the check of a reference: the model's column, and the column that must have its values. */
  readonly reference?: { readonly column: string; readonly table: string; readonly to: string };
}

/** How the rows that a model's SQL gives today are loaded into those of the last release. */
export interface History extends Readonly<HistoryShape> {
  /** The columns that the SQL gives. */
  readonly snapshot: readonly Column[];
  /** Those whose change adds a row. */
  readonly tracked: readonly string[];
  readonly recordSource?: string | undefined;
}

export interface GoldTable extends TableBase {
  readonly layer: 'gold';
  /** The SQL file. */
  readonly file: string;
  readonly sql: string;
  readonly engine: 'duckdb' | 'athena';
  /** Partition columns and generated ones included. */
  readonly columns: readonly Column[];
  readonly key: readonly string[];
  /** The columns that can single out a person when they are combined. They change nothing in what is built. */
  readonly quasiIdentifiers: readonly string[];
  readonly layout: ModelLayout;
  readonly checks: readonly TableCheck[];
  readonly history?: History | undefined;
}
