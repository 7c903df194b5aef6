// A history may store a consultation's number without its patient's, and outlive every release that said whose it was.
// So each run adds to a file, in the silver zone, who owns each thing. A session holds it as `remembered`:
//   place      the silver column that defines the thing, as table.column
//   thing      its pseudonym
//   reference  another id column of the same row
//   owner      that column's pseudonym
//   part       a digest of the bronze part that says so, while the source has it: a run reads only the other parts
import { join } from 'node:path';
import { parquetFiles, type Session, withSession } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { DamagedFileError, seeBackups, shortDigest } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { isWhole } from '../lake/manifest.js';
import { readableReleases } from '../lake/releases.js';
import { messageOf } from '../pipeline/errors.js';
import { withDescendants } from '../pipeline/graph.js';
import { type IdColumn, type Ownership, ownershipOf } from '../pipeline/ownership.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { keyFingerprint, pseudonymBits } from '../silver/pseudonym.js';
import type { ReadingContext } from '../silver/reading.js';
import type { Landed } from './landed.js';
import {
  idsOf,
  loadBronze,
  loadSilver,
  openSearch,
  partId,
  type Search,
  spelledAs,
  standardId,
  textList,
} from './search.js';

interface Stored {
  readonly lake: Lake;
  readonly pipeline: Pipeline;
}

export const ownersFolder = (pipeline: string): string => `${pipeline}/_owners/`;
export const ownersRemedy = `Restore it from a backup ${seeBackups}, or delete it: some past rows of history tables may then lead to nobody.`;

/** Each key has its own file, so that a replacement of the key can be cut short. */
const fileOf = (stored: Stored, key: Buffer): string =>
  `${ownersFolder(stored.pipeline.name)}${keyFingerprint(key)}.parquet`;
const filesOf = async (stored: Stored): Promise<string[]> =>
  (await stored.lake.silver.list(ownersFolder(stored.pipeline.name))).map(({ key }) => key);

/** Whether a history is made, directly or not, from a table that has the number of something owned. */
export function remembersOwners(pipeline: Pipeline): boolean {
  const linked = pipeline.subject ? ownershipOf(tablesIn(pipeline, 'silver'), pipeline.subject) : [];
  const withThings = linked.filter(({ columns }) => columns.some(({ isPerson }) => !isPerson));
  const descendants = withDescendants(
    pipeline,
    withThings.map(({ table }) => table.name),
  );
  return tablesIn(pipeline, 'gold').some(({ name, history }) => history && descendants.has(name));
}

/** Makes `remembered`. It is empty, and the result is false, when the lake has no such file. */
export async function readOwners(session: Session, stored: Stored, key: Buffer): Promise<boolean> {
  const file = fileOf(stored, key);
  await session.run(
    'CREATE TEMP TABLE remembered (place VARCHAR, thing UUID, reference VARCHAR, owner UUID, part VARCHAR)',
  );
  if (!(await filesOf(stored)).includes(file)) return false;
  const path = await stored.lake.silver.fetch(file, session.scratch);
  await session.run(`INSERT INTO remembered FROM ${parquetFiles([path])}`).catch((error) => {
    if (/^(Out of Memory|IO) Error/.test(messageOf(error))) throw error;
    throw new DamagedFileError(stored.lake.silver.locate(file), 'damaged', ownersRemedy);
  });
  return true;
}

/** Stores a query's rows as the file for this key. Their order is that of the pseudonyms, which tells nothing. */
export async function writeOwners(session: Session, stored: Stored, key: Buffer, rows: string): Promise<void> {
  const path = join(session.scratch, 'owners.parquet');
  await writeParquet(session, `FROM (${rows}) WHERE owner IS NOT NULL ORDER BY thing`, path);
  await stored.lake.silver.put(fileOf(stored, key), path);
}

/** Deletes the files of other keys: an old one, or that of a replacement which failed. */
export async function deleteOtherOwners(stored: Stored, key: Buffer): Promise<void> {
  const others = (await filesOf(stored)).filter((file) => file !== fileOf(stored, key));
  if (others.length > 0) await stored.lake.silver.remove(others);
}

interface Thing {
  readonly ownership: Ownership;
  readonly place: string;
  readonly column: IdColumn;
  readonly references: readonly IdColumn[];
}

function thingsOf({ tables }: Search): Thing[] {
  return tables.flatMap((ownership) => {
    const references = ownership.columns.filter((column) => !ownership.defines.includes(column));
    return (references.length > 0 ? ownership.defines : []).map((column) => ({
      ownership,
      place: `${ownership.table.name}.${column.name}`,
      column,
      references,
    }));
  });
}

/** A thing's rows in the latest state that was loaded, with the pseudonyms that silver gives them. */
function latestRows(
  { session, key }: Search,
  { ownership, place, column, references }: Thing,
  parts: readonly string[],
): string {
  const inSilver = (each: IdColumn): string =>
    `coalesce(${pseudonymBits(session, key, each.domain, spelledAs(each))}, ${identifier(each.name)})`;
  const owners = references.map((each) => `{'reference': ${literal(each.name)}, 'owner': ${inSilver(each)}}`);
  const id = identifier(column.name);
  return `SELECT ${literal(place)} AS place, ${inSilver(column)} AS thing, unnest([${owners}], recursive := true),
      (${textList(parts)})[_part + 1] AS part
    FROM (FROM ${idsOf(ownership)} WHERE ${id} IS NOT NULL QUALIFY _state = min(_state) OVER (PARTITION BY ${id}))`;
}

/** For a lake that has no file yet: its releases still know the owners of what left the source lately. */
async function loadReleases(search: Search, tables: readonly Ownership[]): Promise<void> {
  const { lake, pipeline } = search;
  for (const [age, release] of (await readableReleases(lake, pipeline.name)).entries()) {
    for (const ownership of tables) {
      const version = release.tables[ownership.table.name];
      if (version && (await isWhole({ lake, layer: 'silver' }, { ...version, quarantine: [] })))
        await loadSilver(search, ownership, version, age + 1);
    }
  }
}

/** Adds what a run has read, once the erased people are out of it. Call it under the lease. */
export function rememberOwners(context: ReadingContext, key: Buffer, landed: readonly Landed[]): Promise<void> {
  return withSession(async (session) => {
    const search = await openSearch(session, context, key);
    const things = thingsOf(search);
    if (things.length === 0) return;
    const tables = [...new Set(things.map(({ ownership }) => ownership))];
    const hasFile = await readOwners(session, context, key);
    const read = new Set((await session.rows('SELECT DISTINCT part FROM remembered')).map(({ part }) => part));
    const unchanged: string[] = [];
    const loaded: string[] = [];
    for (const ownership of tables) {
      const { manifest } = landed.find(({ link }) => link.ownership?.table === ownership.table) ?? {};
      for (const part of manifest?.parts ?? []) {
        const digest = shortDigest([partId(part), ownership]);
        (read.has(digest) ? unchanged : loaded).push(digest);
        if (!read.has(digest)) await loadBronze(search, ownership, part, 0);
      }
    }
    if (hasFile && loaded.length === 0) return;
    if (!hasFile) await loadReleases(search, tables);
    const latest = things.map((each) => latestRows(search, each, loaded));
    const isUnchanged = `part IN (SELECT unnest(${textList(unchanged)}))`;
    const rows = `WITH latest AS (SELECT DISTINCT * FROM (${latest.join(' UNION ALL ')}))
      FROM latest UNION ALL FROM remembered WHERE ${isUnchanged} UNION ALL
      SELECT * REPLACE (NULL AS part) FROM remembered ANTI JOIN latest USING (place, thing) WHERE (${isUnchanged}) IS NOT TRUE`;
    await writeOwners(session, context, key, rows);
  });
}

/** Adds the file to a search, below every other state. Call it once the aliases are found. */
export async function loadOwners(search: Search): Promise<void> {
  if (!(await readOwners(search.session, search, search.key))) return;
  for (const { ownership, place, column, references } of thingsOf(search)) {
    // A thing that several people share has a row for its first owner and one for its last, so it is not one person's.
    const owners = references.map(({ name }, index) => {
      const own = `FILTER (reference = ${literal(name)})`;
      return `unnest([min(owner) ${own}, max(owner) ${own}]) AS _id_${index + 1}`;
    });
    const ids = [column, ...references].map(
      ({ name, domain }, index) => `${standardId(search, domain, `_id_${index}`)} AS ${identifier(name)}`,
    );
    await search.session.run(`INSERT INTO ${idsOf(ownership)} BY NAME SELECT DISTINCT ${2 ** 53} AS _state, ${ids}
      FROM (SELECT thing AS _id_0, ${owners} FROM remembered WHERE place = ${literal(place)} GROUP BY thing)`);
  }
}

/** Takes the listed people, and what they own, out of the file that the search has loaded. */
export async function forgetListed(search: Search): Promise<void> {
  const { session, key } = search;
  await deleteOtherOwners(search, key);
  if ((await session.run('DELETE FROM remembered WHERE thing IN (FROM listed) OR owner IN (FROM listed)')) > 0)
    await writeOwners(session, search, key, 'FROM remembered');
}
