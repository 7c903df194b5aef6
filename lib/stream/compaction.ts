// Each drop adds a small file to every partition that it touches. Compaction merges them sixteen at a time, and merges
// sixteen merged files in turn, so a row is rewritten a few times in its life and no drop pays for the whole table.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { parquetFiles, type Session, withSession } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { commitOf, partitionFolders, rowsFolder, type StreamPlace } from '../lake/streams/folders.js';
import type { Head } from '../lake/streams/head.js';
import { type Compacted, compactedRecords, type RecordChanges, type RowsFile } from '../lake/streams/records.js';
import { damagedRowsError, fetchIfIntact, fetchIntact, type LocalRows, storeRows } from './rows.js';
import type { StreamWriter } from './writer.js';

const filesInMerge = 16;
/** Larger files are left alone, so a compacted file stays under about 128 MiB. */
const smallBytes = 8 * 2 ** 20;
/** Bounds one compaction, as when a stream comes from format 1 with thousands of files. The next drops go on with it. */
const mergesAtOnce = 8;

type Sources = Compacted['sources'];

/** A compacted file that is not stored yet. */
export interface MergedRows extends LocalRows {
  readonly sources: Sources;
}

const foldersOf = (place: StreamPlace, { key }: RowsFile): string => partitionFolders(key, rowsFolder(place));
const rowsIn = (sources: Sources): number => sources.reduce((sum, { rows }) => sum + rows, 0);

/** Writes the rows of local files that meet a condition, in the order of the files and of their rows. */
async function copyRows(
  session: Session,
  paths: readonly string[],
  folders: string,
  condition = 'true',
): Promise<string> {
  const numbered = paths.map(
    (path, index) => `SELECT *, ${index} AS _file, row_number() OVER () AS _row FROM ${parquetFiles([path])}`,
  );
  const path = join(session.scratch, randomUUID(), folders, 'data.parquet');
  const rows = `SELECT * EXCLUDE (_file, _row) FROM (${numbered.join(' UNION ALL ')}) WHERE ${condition}`;
  await writeParquet(session, `${rows} ORDER BY _file, _row`, path);
  return path;
}

/** Stores a commit's files, and gives the record changes for the compacted files among them and among those `replaced`. */
export async function storeCompacted(
  place: StreamPlace,
  commit: number,
  added: readonly (LocalRows | MergedRows)[],
  replaced: readonly RowsFile[],
): Promise<{ files: RowsFile[]; records: RecordChanges }> {
  const files = await storeRows(place, commit, added);
  const records: RecordChanges = {};
  for (const { key, level } of replaced) if (level) records[compactedRecords.key(place, key)] = null;
  for (const [index, file] of files.entries()) {
    const local = added[index];
    if (local && 'sources' in local) records[compactedRecords.key(place, file.key)] = { file, sources: local.sources };
  }
  return { files, records };
}

/** The small files of each partition and level that has enough of them. */
function groupsToMerge(place: StreamPlace, { files }: Head): RowsFile[][] {
  const groups = new Map<string, RowsFile[]>();
  for (const file of files.filter(({ bytes }) => bytes < smallBytes)) {
    const name = `${foldersOf(place, file)}${file.level ?? 0}`;
    groups
      .set(name, groups.get(name) ?? [])
      .get(name)
      ?.push(file);
  }
  return [...groups.values()].filter((group) => group.length >= filesInMerge);
}

interface MergeInput {
  readonly file: RowsFile;
  readonly path: string;
  readonly sources: Sources;
}

/** Undefined for a damaged file, which is left as it is for `verify` to find. */
async function mergeInput(session: Session, place: StreamPlace, file: RowsFile): Promise<MergeInput | undefined> {
  const path = await fetchIfIntact(place, file, session.scratch);
  if (path === undefined) return undefined;
  if (file.level) {
    const sources = (await compactedRecords.read(place, file.key))?.sources;
    return sources && { file, path, sources };
  }
  const rows = file.rows ?? (await session.count(`SELECT count(*) FROM ${parquetFiles([path])}`));
  return { file, path, sources: [{ key: file.key, rows }] };
}

/** Merges small files, if there are enough. The table keeps its rows, so the totals stay as they are. */
export async function compact(place: StreamPlace, { head, commit }: StreamWriter): Promise<void> {
  const groups = groupsToMerge(place, head);
  if (groups.length === 0) return;
  await withSession(async (session) => {
    const merged: MergedRows[] = [];
    const replaced = new Set<RowsFile>();
    for (const group of groups) {
      let inputs: MergeInput[] = [];
      for (const file of group) {
        const input = merged.length < mergesAtOnce && (await mergeInput(session, place, file));
        if (!input || inputs.push(input) < filesInMerge) continue;
        const [folders, sources] = [foldersOf(place, file), inputs.flatMap((each) => each.sources)];
        const path = await copyRows(
          session,
          inputs.map((each) => each.path),
          folders,
        );
        merged.push({ path, folders, sources, rows: rowsIn(sources), level: (file.level ?? 0) + 1 });
        for (const each of inputs) replaced.add(each.file);
        inputs = [];
      }
    }
    if (merged.length === 0) return;
    await commit(async (number) => {
      const { files, records } = await storeCompacted(place, number, merged, [...replaced]);
      return { head: { files: [...head.files.filter((file) => !replaced.has(file)), ...files] }, records };
    });
  });
}

/** The files of the table that hold the rows first written under these keys, each with its sources if it is compacted. */
async function filesHolding(place: StreamPlace, head: Head, keys: ReadonlySet<string>) {
  const holders: { file: RowsFile; sources?: Sources }[] = head.files.flatMap((file) =>
    keys.has(file.key) ? { file } : [],
  );
  const sought = new Set([...keys].filter((key) => !holders.some(({ file }) => file.key === key)));
  for (const file of head.files.filter(({ level }) => level)) {
    const mayHold = (key: string): boolean =>
      partitionFolders(key, rowsFolder(place)) === foldersOf(place, file) &&
      (commitOf(key) ?? 0) < (commitOf(file.key) ?? 0);
    const sources = [...sought].some(mayHold) ? (await compactedRecords.read(place, file.key))?.sources : undefined;
    if (!sources?.some(({ key }) => sought.has(key))) continue;
    for (const { key } of sources) sought.delete(key);
    holders.push({ file, sources });
  }
  return { holders, notFound: [...sought] };
}

export interface Deletion {
  /** The files that leave the table. */
  readonly replaced: RowsFile[];
  /** What remains of the compacted ones among them. */
  readonly rewritten: MergedRows[];
  /** Local files of the deleted rows, to subtract from the totals. */
  readonly deleted: string[];
}

/**
 * Prepares the deletion of the rows first written under these keys. With `lost`, the rows may be missing or damaged:
 * they are not read, and the caller computes the totals again.
 */
export async function deleteRows(
  session: Session,
  place: StreamPlace,
  head: Head,
  keys: ReadonlySet<string>,
  { lost = false } = {},
): Promise<Deletion> {
  const { holders, notFound } = await filesHolding(place, head, keys);
  if (notFound[0] !== undefined && !lost) throw damagedRowsError(place, notFound[0]);
  const deletion: Deletion = { replaced: holders.map(({ file }) => file), rewritten: [], deleted: [] };
  for (const { file, sources = [] } of holders) {
    const kept = sources.filter(({ key }) => !keys.has(key));
    if (kept.length === 0) {
      if (!lost) deletion.deleted.push(await fetchIntact(place, file, session.scratch));
      continue;
    }
    const [paths, folders] = [[await fetchIntact(place, file, session.scratch)], foldersOf(place, file)];
    let end = 0;
    const ranges = sources.flatMap(({ key, rows }) => {
      end += rows;
      return keys.has(key) ? [`_row BETWEEN ${end - rows + 1} AND ${end}`] : [];
    });
    const isDeleted = `(${ranges.join(' OR ')})`;
    deletion.deleted.push(await copyRows(session, paths, folders, isDeleted));
    const path = await copyRows(session, paths, folders, `NOT ${isDeleted}`);
    deletion.rewritten.push({ path, folders, sources: kept, rows: rowsIn(kept), level: file.level });
  }
  return deletion;
}
