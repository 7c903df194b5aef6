// A table in its source's order undoes its own pseudonyms: row 2 is line 2 of a file that may be public.
import { withDescendants } from '../pipeline/graph.js';
import { type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';

export const needsKey = (table: SilverTable): boolean => table.columns.some((column) => column.pseudonym);

/**
 * Whether a table's rows are shuffled. One without pseudonyms is too when a model is made from both it and pseudonyms,
 * since a join keeps the order of one of its tables. Gold then has no source order to inherit.
 */
export function isShuffled(pipeline: Pipeline, table: SilverTable): boolean {
  if (needsKey(table)) return true;
  const pseudonymised = tablesIn(pipeline, 'silver').flatMap((each) => (needsKey(each) ? each.name : []));
  const withPseudonyms = withDescendants(pipeline, pseudonymised);
  return [...withDescendants(pipeline, [table.name])].some((name) => withPseudonyms.has(name));
}
