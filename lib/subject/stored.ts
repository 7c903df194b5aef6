// Finds the listed people's rows in versions of silver and gold. A file that several versions share is read once.
import { parquetFiles } from '../engine/duckdb.js';
import { withScratch } from '../engine/scratch.js';
import type { Manifest } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import { byPrecedence, type IdColumn } from '../pipeline/ownership.js';
import { identifier } from '../pipeline/quote.js';
import { anyListed, anyOf, belongsToListed, isIn, maskedColumns } from './conditions.js';
import { withDescendants } from './links.js';
import { asBits, fileId, type Search, standardId, storedId, textList } from './search.js';
import { type Domains, idColumnsOf, learnDomains, textColumnsOf } from './stored-columns.js';

/** How many rows of a table are read to learn which of its columns hold ids. The person's own rows are read too. */
const sampleRows = 2000;

/** Makes `candidates`: the rows of `stored` that hold a listed pseudonym, alone or within a longer text. */
async function findCandidates(search: Search, version: Manifest, columns: readonly IdColumn[]): Promise<number> {
  const texts = textColumnsOf(version).map(identifier);
  const ids = [...texts.map(asBits), ...columns.map((column) => storedId(search, column))];
  const long = `concat_ws(' ', '', ${[...texts.map((text) => `CASE WHEN strlen(${text}) > 32 THEN ${text} END`), 'NULL']})`;
  await search.session.run(`CREATE OR REPLACE TEMP TABLE candidates AS FROM stored SEMI JOIN (
      SELECT _index, _row FROM stored WHERE ${anyOf(ids.map((id) => `${id} IN (FROM listed)`))}
      UNION ALL
      SELECT _index, _row FROM (SELECT _index, _row, unnest(regexp_extract_all(_long, '[0-9a-f]{32}')) AS _id
        FROM (SELECT _index, _row, ${long} AS _long FROM stored) WHERE _long <> '') WHERE CAST(_id AS UUID) IN (FROM listed)
    ) USING (_index, _row)`);
  return search.session.count('SELECT count(*) FROM candidates');
}

/** The candidates' id columns as pseudonyms. A value such as INCONNU, which is no known number, stands for nobody. */
function candidateIds(search: Search, columns: readonly IdColumn[]): string {
  const stored = columns.map((column, index) => {
    const pseudonym = asBits(`CAST(${identifier(column.name)} AS VARCHAR)`);
    return `${storedId(search, column)} AS _id_${index}, ${pseudonym} IS NULL AS _clear_${index}`;
  });
  const ids = columns.map(({ name, domain }, index) => {
    const id = `_id_${index}`;
    const isNumber = `${id} IN (SELECT id FROM known SEMI JOIN (SELECT ${id} AS id FROM ids WHERE _clear_${index}) USING (id))`;
    return `CASE WHEN NOT _clear_${index} OR ${isNumber} THEN ${standardId(search, domain, id)} END AS ${identifier(name)}`;
  });
  return `WITH ids AS (SELECT ${['_index', '_row', ...stored]} FROM candidates) SELECT ${['_index', '_row', ...ids]} FROM ids`;
}

/**
 * A row that names people belongs to them. One that names nobody belongs to whoever owns its key today, or else what it
 * refers to. `key` has the key's columns that hold things.
 */
function storedRowBelongs(columns: readonly IdColumn[], key: readonly IdColumn[]): string {
  const people = columns.filter(({ isPerson }) => isPerson);
  const things = columns.filter(({ isPerson }) => !isPerson);
  const byPeople = belongsToListed(byPrecedence(people));
  const byKey = belongsToListed([key]);
  // In gold nothing tells the patient's column from a companion's, but the key does.
  return `CASE WHEN ${anyListed(people)} AND ${byKey} THEN true
    ELSE coalesce(${byPeople}, ${belongsToListed([key, ...byPrecedence(things)])}, true) END`;
}

async function judgeCandidates(
  search: Search,
  version: Manifest,
  columns: readonly IdColumn[],
  files: string[],
): Promise<void> {
  const { session } = search;
  const things = columns.filter(({ isPerson }) => !isPerson);
  const key = things.filter(({ inKey }) => inKey);
  // Other people's past rows may refer to a hub's key, and its checks would fail without it.
  const stillUsed = version.history?.kind === 'hub' ? key.map((column) => isIn('still_used', column)) : [];
  const about = version.layer === 'gold' && !columns.some(({ inKey }) => inKey) ? things : key;
  const isReassigned = `${anyOf(about.map((column) => isIn('reassigned', column)))} AND NOT ${anyListed(about)}`;
  await session.run(`CREATE OR REPLACE TEMP TABLE judged AS
      SELECT *, ${storedRowBelongs(columns, key)} AND NOT ${anyOf(stillUsed)} AS _own FROM (${candidateIds(search, columns)});
    INSERT INTO matches
      SELECT (${textList(files)})[_index + 1], _row, _own, ${isReassigned}, ${maskedColumns(columns, '_own')} FROM judged`);
  for (const { name } of version.history ? things : [])
    await session.run(`INSERT INTO still_used SELECT ${identifier(name)} FROM judged WHERE NOT _own`);
}

/** Attaches files of a version as `stored`, with each row's place as `_index` and `_row`, while `work` runs. */
export function withStored<T>({ session, lake }: Search, version: Manifest, work: () => Promise<T>): Promise<T> {
  return withScratch(async (scratch) => {
    const paths = await fetchFiles(lake, version, scratch);
    await session.run(`CREATE OR REPLACE TEMP VIEW stored AS
      SELECT *, CAST(file_index AS INTEGER) AS _index, file_row_number AS _row FROM ${parquetFiles(paths)}`);
    return work();
  });
}

/**
 * When a definition pseudonymises a column that the lake still holds in clear, no version of gold shows its domain.
 * Silver's name for the column then stands for it in the tables that are made from it.
 */
async function nameClearColumns(
  search: Search,
  silver: Manifest,
  domainsOf: (table: string) => Domains,
): Promise<void> {
  for (const { name, domain } of idColumnsOf(search, new Map(), silver)) {
    const text = `CAST(${identifier(name)} AS VARCHAR)`;
    const isClear = `count(${text}) > 0 AND count(${asBits(text)}) = 0`;
    if (!(await search.session.count(`SELECT CAST(${isClear} AS INTEGER) FROM (FROM stored LIMIT ${sampleRows})`)))
      continue;
    for (const table of withDescendants(search.pipeline, [silver.name])) domainsOf(table).set(name, domain);
  }
}

/** Adds these versions to `matches`, and returns the id columns of each. Each table's come newest first. */
export async function matchStored(search: Search, versions: readonly Manifest[]): Promise<Map<Manifest, IdColumn[]>> {
  const domains = new Map<string, Domains>();
  const domainsOf = (table: string): Domains =>
    domains.set(table, domains.get(table) ?? new Map()).get(table) ?? new Map();
  const [seenFiles, seenTables] = [new Set<string>(), new Set<string>()];
  const turn = ({ layer, history }: Manifest): number => (layer === 'silver' ? 0 : history?.kind === 'hub' ? 2 : 1);
  await search.session.run('CREATE OR REPLACE TEMP TABLE still_used (id UUID)');
  for (const version of versions.toSorted((a, b) => turn(a) - turn(b))) {
    const files = new Map(version.files.map((file) => [fileId(version.name, file), file]));
    for (const id of files.keys()) if (seenFiles.has(id)) files.delete(id);
    for (const id of files.keys()) seenFiles.add(id);
    if (files.size === 0) continue;
    const known = domainsOf(version.name);
    await withStored(search, { ...version, files: [...files.values()] }, async () => {
      if (!seenTables.has(version.name)) {
        if (version.layer === 'silver') await nameClearColumns(search, version, domainsOf);
        else await learnDomains(search, known, version, `FROM stored LIMIT ${sampleRows}`);
      }
      seenTables.add(version.name);
      if ((await findCandidates(search, version, idColumnsOf(search, known, version))) === 0) return;
      await learnDomains(search, known, version, 'FROM candidates');
      await judgeCandidates(search, version, idColumnsOf(search, known, version), [...files.keys()]);
    });
  }
  return new Map(versions.map((version) => [version, idColumnsOf(search, domainsOf(version.name), version)]));
}
