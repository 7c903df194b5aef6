import type { Build } from '../engine/build.js';
import type { SilverTable } from '../pipeline/pipeline.js';

/** What every part of a silver table is built with. */
export interface SilverTask {
  readonly build: Build;
  readonly table: SilverTable;
  readonly key: Buffer | undefined;
  readonly shuffled: boolean;
}
