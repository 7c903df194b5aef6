import type { SqlNode } from '../../pipeline/sql/tree.js';

/** How a rewrite writes the parts of its node. Parts must be written in the order of the source, to keep their lines. */
export interface Writer {
  /** A node's translation. */
  sql(node: SqlNode): string;
  /** A call of one of macros.ts, or undefined when it has none for these arguments. A string is SQL to pass as it is. */
  macro(name: string, ...values: readonly (SqlNode | string)[]): string | undefined;
}
