import type { GoldTable } from './gold-table.js';
import type { SilverTable } from './silver-table.js';

/** A model that runs on each dropped file, and whose rows add up to one table. */
export interface Stream {
  readonly name: string;
  /** Runs on the silver rows of one file. */
  readonly model: GoldTable;
  /** The silver table that the model reads, as a batch builds it. */
  readonly silver: SilverTable;
  /** The row checks that only dropped files go through, and where they are declared. */
  readonly rules: Pick<SilverTable, 'checks' | 'file' | 'lines'>;
  /** Sums of the model's rows. Each one's `key` is what it groups by, and its SQL also counts `_rows`. */
  readonly totals: readonly GoldTable[];
  /** A named query that `watch` prints. */
  readonly show?: string | undefined;
}
