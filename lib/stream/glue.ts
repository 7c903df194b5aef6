import { CreateTableCommand, EntityNotFoundException, UpdateTableCommand } from '@aws-sdk/client-glue';
import { glueClient } from '../lake/glue/catalog.js';
import { type GlueTable, parquetTable, spanOf } from '../lake/glue/table.js';
import { currentFolder, rowsFolder } from './folders.js';
import type { Head, StreamPlace } from './ledger.js';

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

/** Called under the stream's lease. A publish leaves these tables alone, since they lack its mark. */
export async function showInGlue(place: StreamPlace, head: Head): Promise<void> {
  for (const TableInput of streamGlueTables(place, head)) {
    const input = { DatabaseName: place.pipeline.name, TableInput };
    await glueClient()
      .send(new UpdateTableCommand(input))
      .catch((error) => {
        if (error instanceof EntityNotFoundException) return glueClient().send(new CreateTableCommand(input));
        throw error;
      });
  }
}
