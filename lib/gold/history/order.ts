import type { GoldTable, Pipeline } from '../../pipeline/pipeline.js';
import type { HistoryShape } from '../../pipeline/schema/history.js';
import { pseudonymisedInputs } from './pseudonyms.js';

/**
 * The order of a history's rows: the declared one, then by key and time. Beside pseudonyms it goes by the key's hash,
 * since a key that is kept in clear often follows the source's order, and a row's place would then give away its pseudonym.
 */
export function historyOrder(pipeline: Pipeline, table: GoldTable, { key, generated }: HistoryShape): string[] {
  const hash = generated.surrogate_key ?? generated.hash_key;
  const byKey = hash && pseudonymisedInputs(pipeline, table).length > 0 ? [hash] : key;
  const entries = [...table.layout.sort, ...byKey, generated.version ?? generated.load_time ?? []].flat();
  const nameOf = (entry: string): string | undefined => entry.split(' ')[0];
  return entries.filter(
    (entry, index) =>
      table.columns.some(({ name }) => name === nameOf(entry)) && entries.map(nameOf).indexOf(nameOf(entry)) === index,
  );
}
