import { upsertGlueTable } from '../lake/glue/catalog.js';
import { currentDatabase, type GlueTable, parquetTable, spanOf } from '../lake/glue/table.js';
import { currentFolder, rowsFolder, type StreamPlace } from '../lake/streams/folders.js';
import type { Head } from '../lake/streams/head.js';

/** The stream's table, which projects only the partitions that its files have spanned, and its totals. */
export function streamGlueTables(place: StreamPlace, { table, totals, span }: Head): GlueTable[] {
  const { lake, stream } = place;
  const partitions = Object.fromEntries(
    table.partitions.map((name) => [name, spanOf(table.columns, name, span[name] ?? [])]),
  );
  const descriptionOf = (name: string) =>
    [stream.model, ...stream.totals].find((each) => each.name === name)?.description ?? '';
  return [
    parquetTable({ ...table, description: descriptionOf(table.name), partitions }, lake.gold.locate(rowsFolder(place))),
    ...totals.map((total) =>
      parquetTable(
        { ...total, description: descriptionOf(total.name), partitions: {} },
        lake.gold.locate(currentFolder(place, total.name)),
      ),
    ),
  ];
}

/** Call it under the stream's lease. */
export async function syncGlue(place: StreamPlace, head: Head): Promise<void> {
  const database = currentDatabase(place.lake, place.pipeline.name);
  for (const table of streamGlueTables(place, head)) await upsertGlueTable(database, table);
}
