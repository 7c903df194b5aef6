// Searches the bronze of a run for listed people, reading only the parts that the list has not been applied to.
import type { Manifest } from '../lake/manifest.js';
import { matchBronze } from './bronze.js';
import type { Link } from './links.js';
import { findOwned, hasAmbiguousRows } from './owned.js';
import { findAliases, loadBronze, type Search } from './search.js';
import { hasMark, markOf, type SuppressionList } from './suppression.js';

export interface Landed {
  readonly link: Link;
  readonly manifest: Manifest;
}

export function isApplied(list: SuppressionList, { link, manifest }: Landed): boolean {
  const mark = markOf(list, link);
  return manifest.parts.every((part) => hasMark(part, mark));
}

/**
 * Fills `matches`, and returns the list with what its people have come to own. A new consultation of an erased patient
 * changes the list, so the tables that have consultations are then read whole for its prescriptions.
 */
export async function searchLanded(
  search: Search,
  landed: readonly Landed[],
  stored: SuppressionList,
): Promise<SuppressionList> {
  let list = stored;
  let complete = false;
  for (let round = 0; ; round += 1) {
    const before = search.loaded.size;
    for (const { link, manifest } of landed) {
      const mark = markOf(list, link);
      for (const part of manifest.parts.filter((each) => complete || !hasMark(each, mark)))
        if (link.ownership) await loadBronze(search, link.ownership, part, 0);
    }
    await findAliases(search);
    const grown = await findOwned(search, stored, complete);
    const widens: boolean = !complete && (await hasAmbiguousRows(search));
    const settled = grown === stored || (round > 0 && search.loaded.size === before);
    list = grown;
    if (!widens && (complete || settled)) break;
    complete ||= widens;
  }
  await matchBronze(search, list);
  return list;
}
