// Finds the listed people's rows in versions of silver and gold. A file that several versions share is read once.
import { parquetFiles } from '../engine/duckdb.js';
import { withScratch } from '../engine/scratch.js';
import type { Manifest } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import { withDescendants } from '../pipeline/graph.js';
import { byPrecedence, type IdColumn } from '../pipeline/ownership.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { anyListed, anyOf, belongsToListed, isIn, maskedColumns, withFlags } from './conditions.js';
import { asBits, fileId, type Search, standardId, storedId, textList } from './search.js';
import type { State } from './states.js';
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
async function candidateIds(search: Search, columns: readonly IdColumn[]): Promise<string> {
  const isClear = ({ name }: IdColumn): string =>
    `${asBits(`CAST(${identifier(name)} AS VARCHAR)`)} IS NULL AND ${identifier(name)} IS NOT NULL`;
  const anyClear = await search.session.count(`SELECT count(*) FROM candidates WHERE ${anyOf(columns.map(isClear))}`);
  const stored = columns.map((column, index) => {
    const id = storedId(search, column);
    const isNumber = `${id} IN (SELECT id FROM known WHERE id IN (SELECT ${id} FROM candidates))`;
    return `${anyClear > 0 ? `CASE WHEN NOT (${isClear(column)}) OR ${isNumber} THEN ${id} END` : id} AS _id_${index}`;
  });
  const ids = columns.map(
    ({ name, domain }, index) => `${standardId(search, domain, `_id_${index}`)} AS ${identifier(name)}`,
  );
  return `(SELECT ${['_index', '_row', ...ids]} FROM (SELECT ${['_index', '_row', ...stored]} FROM candidates))`;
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
      SELECT *, ${storedRowBelongs(columns, key)} AND NOT ${anyOf(stillUsed)} AS _own FROM ${withFlags(await candidateIds(search, columns), columns)};
    INSERT INTO matches
      SELECT (${textList(files)})[_index + 1], _row, _own, ${isReassigned}, ${maskedColumns(columns, '_own')}, false FROM judged`);
  for (const { name } of version.history ? things : [])
    await session.run(`INSERT INTO still_used SELECT ${identifier(name)} FROM judged WHERE NOT _own`);
}

/** Attaches files of a version as `stored`, with each row's place as `_index` and `_row`, while `work` runs. */
export function withStored<T>({ session, lake }: Search, version: Manifest, work: () => Promise<T>): Promise<T> {
  return withScratch(async (scratch) => {
    const paths = await fetchFiles(lake, version, scratch);
    // The columns are renamed on the way, since one of them could be called file_index.
    const names = version.columns.map(({ name }) => name).filter((name) => !version.partitions.includes(name));
    await session.run(`CREATE OR REPLACE TEMP VIEW stored AS
      SELECT ${names.map((name, at) => `_${at} AS ${identifier(name)}`)}, CAST(file_index AS INTEGER) AS _index, file_row_number AS _row
      FROM ${parquetFiles(paths)} AS file(${names.map((_, at) => `_${at}`)})`);
    return work();
  });
}

/** The id columns that a version of silver, attached as `stored`, holds in clear: they were pseudonymised later. */
async function clearColumns(search: Search, silver: Manifest): Promise<IdColumn[]> {
  const columns = idColumnsOf(search, new Map(), silver);
  const tests = columns.map(({ name }) => {
    const text = `CAST(${identifier(name)} AS VARCHAR)`;
    return `count(${text}) > 0 AND count(${asBits(text)}) = 0 AS ${identifier(name)}`;
  });
  if (tests.length === 0) return [];
  const [row] = await search.session.rows(`SELECT ${tests} FROM (FROM stored LIMIT ${sampleRows})`);
  return columns.filter(({ name }) => row?.[name]);
}

/** The silver that a version may have been made from. For a model that the definition no longer has, it is all of it. */
function silverBehind(pipeline: Pipeline, states: readonly State[], { name, version }: Manifest): Manifest[] {
  const state = states.find(({ versions }) => versions.some((each) => each.name === name && each.version === version));
  const isDefined = pipeline.tables.some((table) => table.name === name);
  return (state?.versions ?? []).filter(
    (each) => each.layer === 'silver' && (!isDefined || withDescendants(pipeline, [each.name]).has(name)),
  );
}

/** Silver comes first, since it tells of gold. Hubs come last, since other histories decide which of their rows stay. */
const turnOf = ({ layer, history }: Manifest): number => (layer === 'silver' ? 0 : history?.kind === 'hub' ? 2 : 1);

/** Adds these versions to `matches`, and returns the id columns of each. Each table's come newest first. */
export async function matchStored(
  search: Search,
  states: readonly State[],
  versions: readonly Manifest[],
): Promise<Map<Manifest, IdColumn[]>> {
  const domains = new Map<string, Domains>();
  /** For each file that has been read: its columns in clear. */
  const read = new Map<string, readonly IdColumn[]>();
  /** No value of gold shows the domain of a column in clear, so the name that it has in silver stands for it. */
  const clearUpstream = (version: Manifest): IdColumn[] =>
    silverBehind(search.pipeline, states, version).flatMap(
      ({ name, files: [file] }) => (file && read.get(fileId(name, file))) ?? [],
    );

  await search.session.run('CREATE OR REPLACE TEMP TABLE still_used (id UUID)');
  for (const version of versions.toSorted((a, b) => turnOf(a) - turnOf(b))) {
    const unread = version.files.filter((file) => !read.has(fileId(version.name, file)));
    const files = new Map(unread.map((file) => [fileId(version.name, file), file]));
    if (files.size === 0) continue;
    await withStored(search, { ...version, files: [...files.values()] }, async () => {
      const known: Domains = domains.get(version.name) ?? new Map();
      const clear = version.layer === 'silver' ? await clearColumns(search, version) : [];
      for (const id of files.keys()) read.set(id, clear);
      if (!domains.has(version.name)) await learnDomains(search, known, version, `FROM stored LIMIT ${sampleRows}`);
      domains.set(version.name, known);
      for (const { name, domain } of clearUpstream(version)) if (!known.has(name)) known.set(name, domain);
      if ((await findCandidates(search, version, idColumnsOf(search, known, version))) === 0) return;
      await learnDomains(search, known, version, 'FROM candidates');
      await judgeCandidates(search, version, idColumnsOf(search, known, version), [...files.keys()]);
    });
  }
  return new Map(versions.map((each) => [each, idColumnsOf(search, domains.get(each.name) ?? new Map(), each)]));
}
