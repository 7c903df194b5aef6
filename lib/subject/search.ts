// A search copies the id columns of bronze and silver into temporary tables, as pseudonyms under the current key.
//   ids_<table>  each row's id columns. `_state` orders the states of the source: 0 is the latest.
//   aliases      the pseudonym of each spelling that is not the standard one, with the standard one's
//   entries      the suppression list
//   listed       the pseudonyms to erase: the list's, and those that owned.ts finds they own
//   ownerless    things that lead to no person, such as a device that was never given to anyone
import { parquetFiles, type Session } from '../engine/duckdb.js';
import { withScratch } from '../engine/scratch.js';
import type { DataFile, Manifest, Part } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import type { IdColumn, Ownership } from '../pipeline/ownership.js';
import type { SilverTable } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { pseudonymBits } from '../silver/pseudonym.js';
import { openBronze, type ReadingContext } from '../silver/reading.js';
import { typedRows } from '../silver/select.js';
import { linksOf } from './links.js';
import { standardSpelling } from './spelling.js';

export interface Search extends ReadingContext {
  readonly session: Session;
  readonly key: Buffer;
  readonly tables: readonly Ownership[];
  /** The number of each bronze part and silver file that was loaded, by `partId` or `fileId`. */
  readonly loaded: Map<string, number>;
  /** The domains that have aliases. Most have none. */
  readonly aliased: Set<string>;
}

/** Takes an erased person's place in a row that another person shares, where the column cannot be empty. */
export const standIn = '-2147483647';

export const idsOf = ({ table }: Ownership): string => identifier(`ids_${table.name}`);
/** For a row of bronze: the number in its standard spelling. Users' names start with a letter, so these are free. */
export const numberOf = ({ name }: IdColumn): string => identifier(`_number_${name}`);
/** The number as the row spells it, when that is not the standard way. */
export const spelledAs = ({ name }: IdColumn): string => identifier(`_spelled_${name}`);

export const partId = (part: Part): string => part.files[0]?.key ?? part.version;
/** The same for the links and copies of one file that several versions of a table share. */
export const fileId = (table: string, { checksum, bytes, key }: DataFile): string =>
  checksum ? `${table}/${checksum}/${bytes}` : key;

export const textList = (values: readonly string[]): string => `CAST([${values.map(literal).join(', ')}] AS VARCHAR[])`;

/** SQL that reads a stored pseudonym as 128 bits. Any other text gives NULL. */
export const asBits = (text: string): string => `CASE WHEN strlen(${text}) = 32 THEN TRY_CAST(${text} AS UUID) END`;

/** A stored value's pseudonym. A version from before the column was pseudonymised holds the number itself. */
export function storedId({ session, key, pipeline }: Search, { name, domain }: IdColumn): string {
  const text = `CAST(${identifier(name)} AS VARCHAR)`;
  const hashed = pseudonymBits(session, key, domain, standardSpelling(pipeline, domain, text));
  return `coalesce(${asBits(text)}, ${hashed})`;
}

export async function openSearch(session: Session, context: ReadingContext, key: Buffer): Promise<Search> {
  const tables = linksOf(context.pipeline).flatMap(({ ownership }) => ownership ?? []);
  for (const ownership of tables) {
    const columns = ownership.columns.map(
      (column) => `${identifier(column.name)} UUID, ${numberOf(column)} VARCHAR, ${spelledAs(column)} VARCHAR`,
    );
    await session.run(`CREATE TEMP TABLE ${idsOf(ownership)} (_state BIGINT, _part INTEGER, _row BIGINT, ${columns})`);
  }
  await session.run(`CREATE TEMP TABLE aliases (domain VARCHAR, spelled UUID, id UUID);
    CREATE TEMP TABLE ownerless (id UUID);
    CREATE TEMP TABLE matches (_file VARCHAR, _row BIGINT, _own BOOLEAN, _reassigned BOOLEAN, _masked VARCHAR[],
      _renumbered BOOLEAN)`);
  return {
    lake: context.lake,
    pipeline: context.pipeline,
    run: context.run,
    session,
    key,
    tables,
    loaded: new Map(),
    aliased: new Set(),
  };
}

/** Reading a column costs time even when no query uses it, so the table is cut down to its id columns where it can be. */
function withIdsOnly({ table, columns }: Ownership): SilverTable {
  const sourceColumns = table.sourceColumns.filter(({ name }) => columns.some((column) => column.name === name));
  return sourceColumns.length < columns.length ? table : { ...table, sourceColumns, derived: [] };
}

export async function loadBronze(search: Search, ownership: Ownership, part: Part, state: number): Promise<void> {
  const { session, key, pipeline, loaded } = search;
  if (loaded.has(partId(part))) return;
  const index = loaded.size;
  loaded.set(partId(part), index);
  const table = withIdsOnly(ownership);
  const texts = ownership.columns.map((column) => {
    const text = `nullif(CAST(${identifier(column.name)} AS VARCHAR), ${literal(standIn)})`;
    return `${text} AS ${spelledAs(column)}, ${standardSpelling(pipeline, column.domain, spelledAs(column))} AS ${numberOf(column)}`;
  });
  const ids = ownership.columns.map((column) => {
    const number = numberOf(column);
    return `${pseudonymBits(session, key, column.domain, number)}, ${number}, nullif(${spelledAs(column)}, ${number})`;
  });
  // A part that is downloaded goes as soon as it is read.
  await withScratch(async (scratch) => {
    const rows = typedRows(table, await openBronze({ ...session, scratch }, search, table, part));
    await session.run(
      `INSERT INTO ${idsOf(ownership)} SELECT ${state}, ${index}, _line, ${ids} FROM (SELECT _line, ${texts} FROM (${rows}))`,
    );
  });
}

/** Call it once bronze is loaded, and before silver is. */
export async function findAliases({ session, key, tables, aliased }: Search): Promise<void> {
  await session.run('DELETE FROM aliases');
  const spelled = tables.flatMap((ownership) =>
    ownership.columns.map(
      (
        column,
      ) => `SELECT ${literal(column.domain)}, ${pseudonymBits(session, key, column.domain, spelledAs(column))}, ${identifier(column.name)}
        FROM ${idsOf(ownership)} WHERE ${spelledAs(column)} IS NOT NULL`,
    ),
  );
  if (
    spelled.length === 0 ||
    (await session.run(`INSERT INTO aliases SELECT DISTINCT * FROM (${spelled.join(' UNION ALL ')})`)) === 0
  )
    return;
  for (const { domain } of await session.rows('SELECT DISTINCT domain FROM aliases')) aliased.add(String(domain));
}

/** A stored pseudonym as the search knows it: that of the standard spelling, and none for the stand-in. */
export function standardId({ session, key, aliased }: Search, domain: string, id: string): string {
  const standard = `coalesce((SELECT any_value(aliases.id) FROM aliases WHERE aliases.spelled = ${id}), ${id})`;
  return `nullif(${aliased.has(domain) ? standard : id}, ${pseudonymBits(session, key, domain, literal(standIn))})`;
}

export async function loadSilver(
  search: Search,
  ownership: Ownership,
  version: Manifest,
  state: number,
): Promise<void> {
  const { session, lake, loaded } = search;
  const files = version.files.filter((file) => !loaded.has(fileId(version.name, file)));
  const columns = ownership.columns.filter(({ name }) => version.columns.some((column) => column.name === name));
  if (files.length === 0 || columns.length === 0) return;
  for (const file of files) loaded.set(fileId(version.name, file), loaded.size);
  const stored = columns.map((column, index) => `${storedId(search, column)} AS _id_${index}`);
  const ids = columns.map(
    ({ name, domain }, index) => `${standardId(search, domain, `_id_${index}`)} AS ${identifier(name)}`,
  );
  await withScratch(async (scratch) => {
    const paths = await fetchFiles(lake, { layer: 'silver', files }, scratch);
    await session.run(`INSERT INTO ${idsOf(ownership)} BY NAME
      SELECT ${state} AS _state, ${ids} FROM (SELECT ${stored} FROM ${parquetFiles(paths)})`);
  });
}
