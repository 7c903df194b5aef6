export interface Problem {
  /** A data file is `missing` or `changed`. A control file is `missing`, `damaged` or `out of date`. */
  readonly problem: 'missing' | 'changed' | 'damaged' | 'out of date';
  /** A path, or an `s3://` address. */
  readonly file: string;
  /** Absent for a control file. */
  readonly table?: string | undefined;
  /** The kept releases that it damages. Empty for a stream, and for most control files. */
  readonly releases: string[];
  readonly message: string;
}

/** What `verify --json` prints. After a repair, it describes the repaired lake. */
export interface VerifyReport {
  readonly status: 'whole' | 'damaged';
  readonly pipeline: string;
  /** The kept releases, newest first. */
  readonly releases: string[];
  /** Data files that were compared with their checksums, and those that have none and were only decoded. */
  readonly files: { readonly withChecksum: number; readonly withoutChecksum: number };
  readonly problems: Problem[];
  /** What `--repair` did. */
  readonly repairs: string[];
  /** What to do about the problems. */
  readonly advice: string[];
}
