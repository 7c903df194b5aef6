// What the tables of every layer, and both kinds of source, have in common.

export type Layer = 'bronze' | 'silver' | 'gold';

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly description: string;
}

export interface Limits {
  readonly rejected: number;
  readonly shrink: number;
  readonly graceRows: number;
}

export interface TableBase {
  readonly name: string;
  readonly description: string;
  readonly group: string;
  /** The tables that it is made from. */
  readonly inputs: readonly string[];
}

export interface SourceBase {
  readonly name: string;
  /** The definition file that lists the source's columns, for messages that say what to edit. */
  readonly definedIn: string;
}
