// The whole search for people, which an export and an erasure share so that they always agree.
import type { Session } from '../engine/duckdb.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { byPrecedence, type IdColumn } from '../pipeline/ownership.js';
import { resolveParameters } from '../pipeline/parameters.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { matchBronze } from './bronze.js';
import { tablesWithPeople } from './links.js';
import { countMatches, type Found } from './matches.js';
import { findOwned } from './owned.js';
import { loadOwners } from './owners.js';
import { carriedEntries, readRetiredKeys } from './retired-keys.js';
import {
  findAliases,
  idsOf,
  loadBronze,
  loadSilver,
  openSearch,
  type Search,
  standardId,
  storedId,
  textList,
} from './search.js';
import { type State, statesOf } from './states.js';
import { matchStored, withStored } from './stored.js';
import { type Domains, defineKnown, idColumnsOf, learnDomains } from './stored-columns.js';
import type { SuppressionList } from './suppression.js';

/** Each distinct version that can hold a person. An older one can whatever today's definition says, and so can a history. */
function versionsWithPeople(pipeline: Pipeline, states: readonly State[], current: Release | undefined): Manifest[] {
  const linked = tablesWithPeople(pipeline);
  const canHold = ({ name, version, history }: Manifest): boolean =>
    linked.has(name) ||
    history !== undefined ||
    version !== current?.tables[name]?.version ||
    !pipeline.tables.some((table) => table.name === name);
  const versions = states.flatMap((state) => state.versions.filter(canHold));
  return [...new Map(versions.map((version) => [versionId(version), version])).values()];
}

export const versionId = ({ name, version }: Manifest): string => `${name}/${version}`;

/** History remembers whose a consultation was after every release that had it is gone. It ranks below any of those. */
async function loadHistory(search: Search, version: Manifest): Promise<void> {
  const time = version.history?.generated.valid_from ?? version.history?.generated.load_time;
  if (!time || version.files.length === 0) return;
  await withStored(search, version, async () => {
    const domains: Domains = new Map();
    await learnDomains(search, domains, version, 'FROM stored');
    const held = idColumnsOf(search, domains, version);
    const sourceOf = ({ name, domain }: IdColumn): IdColumn | undefined => {
      const same = held.filter((column) => column.domain === domain);
      return same.length === 1 ? same[0] : same.find((column) => column.name === name);
    };
    for (const ownership of search.tables) {
      const { identity, columns, defines } = ownership;
      const parents = (byPrecedence(columns, defines)[0] ?? []).filter(({ domain }) => domain !== identity?.domain);
      const wanted = identity && !identity.isPerson && parents.length > 0 ? [identity, ...parents] : [];
      const pairs = wanted.flatMap((column) => [sourceOf(column) ?? []].flat().map((source) => ({ column, source })));
      if (wanted.length === 0 || pairs.length < wanted.length) continue;
      const stored = pairs.map(({ source }, index) => `${storedId(search, source)} AS _id_${index}`);
      const ids = pairs.map(
        ({ column }, index) => `${standardId(search, column.domain, `_id_${index}`)} AS ${identifier(column.name)}`,
      );
      await search.session.run(`INSERT INTO ${idsOf(ownership)} BY NAME SELECT ${2 ** 52} - _time AS _state, ${ids}
        FROM (SELECT epoch_ms(${identifier(time)}) AS _time, ${stored} FROM stored)`);
    }
  });
}

async function loadStates(search: Search, states: readonly State[]): Promise<void> {
  for (const [index, { bronze }] of states.entries()) {
    for (const ownership of search.tables)
      for (const part of bronze.get(ownership.table.inputs[0] ?? '') ?? [])
        await loadBronze(search, ownership, part, index);
  }
  await findAliases(search);
  for (const [index, { whole, versions }] of states.entries()) {
    for (const ownership of search.tables) {
      const version = versions.find(({ name }) => name === ownership.table.name);
      if (version && !whole.has(ownership.table.inputs[0] ?? '')) await loadSilver(search, ownership, version, index);
    }
  }
}

export interface Findings {
  readonly search: Search;
  /** The list that was given, with what its people own. */
  readonly list: SuppressionList;
  readonly states: readonly State[];
  /** The versions of silver and gold that were searched, with their id columns. */
  readonly versions: ReadonlyMap<Manifest, readonly IdColumn[]>;
  readonly found: ReadonlyMap<string, Found>;
}

/** Fills the session's `matches` for all that the lake holds: kept releases, drafts and what failed runs left. */
export async function findPeople(
  session: Session,
  { lake, pipeline }: { lake: Lake; pipeline: Pipeline },
  key: Buffer,
  releases: readonly Release[],
  given: SuppressionList,
): Promise<Findings> {
  const parameters = { ...resolveParameters(pipeline.parameters), ...releases[0]?.parameters };
  const search = await openSearch(session, { lake, pipeline, run: { parameters } }, key);
  const states = await statesOf(lake, pipeline.name, releases);
  await loadStates(search, states);
  await loadOwners(search);
  const entries = given.generations.flatMap(({ pseudonyms }) => Object.entries(pseudonyms));
  const listed = entries.map(([domain, all]) => `SELECT ${literal(domain)}, CAST(unnest(${textList(all)}) AS UUID)`);
  await defineKnown(search, listed);
  const searched = versionsWithPeople(pipeline, states, releases[0]);
  for (const version of searched) await loadHistory(search, version);
  const list = await findOwned(search, given, true);
  const carried = carriedEntries(await readRetiredKeys(lake, pipeline.name), key, list);
  await session.run(`INSERT INTO listed SELECT unnest(${textList(carried)})`);
  await matchBronze(search, list);
  const versions = await matchStored(search, states, searched);
  return { search, list, states, versions, found: await countMatches(session) };
}
