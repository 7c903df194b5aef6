import type { Timing } from './timing.js';

/** One query on one layout. */
export interface QueryFigures {
  readonly query: string;
  /** `declared` is the lake as it is. `plain` is a copy in one unsorted file, and `trial` a copy as `trial_layouts` says. */
  readonly layout: 'declared' | 'plain' | 'trial';
  readonly milliseconds: Timing;
  readonly bytesRead: number;
  /** The total size of the tables that the query names. */
  readonly bytesStored: number;
  readonly filesStored: number;
  /** Absent on Athena, which does not report it. */
  readonly filesRead?: number;
  /** On another layout: whether the rows were those of the declared one. */
  readonly sameAnswer?: boolean;
  /** On Athena: the time without queueing. */
  readonly engineMilliseconds?: Timing;
}

export interface FormatFigures {
  readonly table: string;
  readonly rows: number;
  /** The time is that of reading every value. */
  readonly parquet: { readonly bytes: number; readonly milliseconds: Timing };
  readonly csv: { readonly bytes: number; readonly milliseconds: Timing };
}

export interface BenchResult {
  readonly pipeline: string;
  readonly release: string;
  readonly engine: 'duckdb' | 'athena';
  readonly at: string;
  readonly queries: readonly QueryFigures[];
  readonly formats: readonly FormatFigures[];
  /** By file name. */
  readonly plans: Readonly<Record<string, string>>;
}
