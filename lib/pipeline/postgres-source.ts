import type { SourceBase } from './table.js';

export interface PostgresColumn {
  /** Its name in the silver file. */
  readonly name: string;
  /** The names that it may have in the database. The first that the table has is read. */
  readonly names: readonly string[];
  readonly optional: boolean;
  /** False for a dropped column that no rule or expression needs, which the role need not be able to read. */
  readonly isUsed: boolean;
  /** The kind of type that the column must have in the database. Absent for a dropped column. */
  readonly expects?: string | undefined;
}

export interface PostgresSource extends SourceBase {
  readonly kind: 'postgres';
  /** Default: the connection's search path. */
  readonly schema?: string | undefined;
  readonly table: string;
  /** A larger table is extracted in page ranges of this size. Default: chosen from the table's size. */
  readonly rangeMegabytes?: number | undefined;
  /** For an SQL_ASCII database: the encoding of the values that are not UTF-8. */
  readonly encoding?: string | undefined;
  /** The columns that silver lists. */
  readonly columns: readonly PostgresColumn[];
}
