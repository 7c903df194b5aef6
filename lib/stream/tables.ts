// Reading a stream. It takes no lease: the head says which files count.
import type { StoredTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { StoredObject } from '../lake/storage/index.js';
import { partitionOf } from '../lake/versions.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { commitOf, editionKey, quarantineFolder, rowsFolder } from './folders.js';
import { type Head, readHead, type StreamPlace, shapeOf } from './ledger.js';

/** The head, and the files of rows (in gold) or of rejects (in bronze) that it stands for. */
export async function committedFiles(
  place: StreamPlace,
  zone: 'gold' | 'bronze',
): Promise<{ head: Head; files: StoredObject[] }> {
  for (let head = (await readHead(place)).value; ; ) {
    const listed = await place.lake[zone].list(zone === 'gold' ? rowsFolder(place) : quarantineFolder(place));
    const later = (await readHead(place)).value;
    // Later additions are told by their names, but a later removal may have left a hole in the listing.
    if (later.lastRemoval === head.lastRemoval) {
      const removed = new Set(head.sequel?.remove[zone]);
      const counts = (file: StoredObject): boolean =>
        (commitOf(file) ?? Infinity) <= head.commit && !removed.has(file.key);
      return { head, files: listed.filter(counts) };
    }
    head = later;
  }
}

export function rowsTable(place: StreamPlace, head: Head, files: readonly StoredObject[]): StoredTable {
  const start = rowsFolder(place).length;
  const placed = files.map(({ key, bytes }) => ({ key, bytes, partition: partitionOf(key.slice(start)) }));
  return { ...head.table, layer: 'gold', files: placed };
}

/** A total that no commit has made yet is empty. */
function totalTables(place: StreamPlace, head: Head): StoredTable[] {
  return place.stream.totals.map((total) => {
    const made = head.totals.find(({ name }) => name === total.name);
    const [key, bytes] = [editionKey(place, total.name, head.edition), head.editionBytes[total.name] ?? 0];
    const files = made ? [{ key, bytes, partition: {} }] : [];
    return { ...(made ?? shapeOf(total)), layer: 'gold', files };
  });
}

/**
 * The streams' tables and their totals, each stream as of one commit. Listing a table's files takes time, so a table
 * that is not `wanted` comes without them.
 */
export async function streamTables(
  lake: Lake,
  pipeline: Pipeline,
  wanted: (table: string) => boolean = () => true,
): Promise<StoredTable[]> {
  const tables: StoredTable[] = [];
  for (const stream of pipeline.streams) {
    const place = { lake, pipeline, stream };
    const { head, files } = wanted(stream.name)
      ? await committedFiles(place, 'gold')
      : { head: (await readHead(place)).value, files: [] };
    tables.push(rowsTable(place, head, files), ...totalTables(place, head));
  }
  return tables;
}
