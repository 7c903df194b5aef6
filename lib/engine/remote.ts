import type { DataFile, Manifest, Part } from '../lake/manifest.js';
import type { GoldTable, SilverTable } from '../pipeline/pipeline.js';

export interface Written {
  readonly files: DataFile[];
  readonly rows: number;
}

/**
 * What runs the tables that say `engine: athena`. Without one, as on a laptop, DuckDB runs them. A method may throw
 * `StillRunning`: called again for the same rows, it goes on from where it was.
 */
export interface RemoteEngine {
  /** Writes a model's rows under `folder`, a new version folder in gold. `sql` gives its columns, cast and in order. */
  writeModel(table: GoldTable, sql: string, inputs: readonly Manifest[], folder: string): Promise<Written>;
  /** The one number that each query gives, for the checks of a table. */
  counts(table: string, queries: readonly string[], inputs: readonly Manifest[]): Promise<number[]>;
  /**
   * Writes the parts' distinct rows under `folder`, a new version folder in silver. Gives undefined, and writes nothing,
   * when different rows share a key: those need their source lines, which Athena must not see.
   */
  mergeParts(table: SilverTable, parts: readonly Part[], folder: string): Promise<Written | undefined>;
}
