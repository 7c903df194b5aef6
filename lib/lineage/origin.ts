import type { SilverColumn, SourceColumn } from '../pipeline/pipeline.js';
import type { Source } from '../pipeline/source.js';

/** A source column, and the way in which it passes through silver. */
export interface Origin {
  readonly source: Source;
  readonly column: SourceColumn;
  readonly silverTable: string;
  /** The stored silver column that it goes into. Absent when it only decides which rows silver keeps. */
  readonly through?: SilverColumn | undefined;
}

/** SQL that could not be followed. Everything that it reads is listed in its place. */
export interface Unfollowed {
  readonly table: string;
  readonly reason: string;
}

export type Dependency = Origin | Unfollowed;

export const isOrigin = (dependency: Dependency): dependency is Origin => 'source' in dependency;

/** The name by which the source's own users know it. */
export const sourceName = (source: Source): string => (source.kind === 'postgres' ? source.table : source.name);
