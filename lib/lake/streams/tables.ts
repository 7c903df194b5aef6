// Reading a stream. It takes no lease: the head says which files count.

import type { Pipeline } from '../../pipeline/pipeline.js';
import type { Stream } from '../../pipeline/stream.js';
import type { Lake } from '../lake.js';
import type { StoredTable } from '../manifest.js';
import { emptyHead, type Head, readHead, shapeOf } from './head.js';

/** A stream's table, then its totals. A total that no commit has made yet is empty. */
export function tablesOf(stream: Stream, head: Head): StoredTable[] {
  const totals = stream.totals.map((total): StoredTable => {
    const shape = head.totals.find(({ name }) => name === total.name) ?? shapeOf(total);
    return { ...shape, layer: 'gold', files: [head.totalFiles[total.name] ?? []].flat() };
  });
  return [{ ...head.table, layer: 'gold', files: head.files }, ...totals];
}

/**
 * The streams' tables and their totals, each stream as of one commit. A stream of which no table is `wanted` is not read,
 * and its tables come without files.
 */
export async function streamTables(
  lake: Lake,
  pipeline: Pipeline,
  wanted: (table: string) => boolean = () => true,
): Promise<StoredTable[]> {
  const tables: StoredTable[] = [];
  for (const stream of pipeline.streams) {
    const isWanted = [stream, ...stream.totals].some(({ name }) => wanted(name));
    tables.push(...tablesOf(stream, isWanted ? (await readHead({ lake, pipeline, stream })).value : emptyHead(stream)));
  }
  return tables;
}
