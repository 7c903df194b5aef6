import type { SourceBase } from './table.js';

export interface PostgresColumn {
  readonly name: string;
  readonly optional: boolean;
  /** The kind of type that the column must have in the database. Absent for a dropped column. */
  readonly expects?: string | undefined;
}

export interface PostgresSource extends SourceBase {
  readonly kind: 'postgres';
  /** Default: the connection's search path. */
  readonly schema?: string | undefined;
  readonly table: string;
  /** A larger table is extracted in page ranges of this size. */
  readonly rangeMegabytes: number;
  /** The columns that silver lists. */
  readonly columns: readonly PostgresColumn[];
}
