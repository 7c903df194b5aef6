import { type Build, withParameters } from '../engine/build.js';
import { forDuckDb } from '../engine/dialect.js';
import { parquetFiles, type Session } from '../engine/duckdb.js';
import { settleSpecs } from '../engine/values/index.js';
import type { Part } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import { DataError } from '../pipeline/errors.js';
import type { SilverTable, SourceColumn } from '../pipeline/pipeline.js';
import { identifiers } from '../pipeline/quote.js';
import type { Source } from '../pipeline/source.js';
import { storedNames } from '../pipeline/stored-names.js';
import type { Reading } from './select.js';

export type ReadingContext = Pick<Build, 'lake' | 'pipeline'> & { readonly run: Pick<Build['run'], 'parameters'> };

/** Makes two views of a bronze part: `landed`, as it is stored, and `bronze`, its source's columns. Both have `_line`. */
export async function attachBronze(
  session: Session,
  { lake }: Pick<Build, 'lake'>,
  source: Source,
  part: Part,
): Promise<void> {
  const [path = ''] = await fetchFiles(lake, { layer: 'bronze', files: part.files }, session.scratch);
  // A row of a table has no line: its place in the extract stands for one.
  const line = source.kind === 'files' ? '' : ', file_row_number + 1 AS _line';
  // A file of format 1 may have two columns whose names differ only in letter case, so they are named by position.
  const names =
    source.kind === 'files' || !part.columns[0] ? '' : `AS stored(${identifiers(storedNames(part.columns))})`;
  await session.run(`CREATE OR REPLACE TEMP VIEW landed AS SELECT *${line} FROM ${parquetFiles([path])} ${names};
    CREATE OR REPLACE TEMP VIEW bronze AS SELECT * EXCLUDE (ingestion_timestamp, source_system, source_table) FROM landed`);
}

/** The part's column that a silver column reads, under its name in the views. Undefined when the part lacks it. */
function bronzeColumn(source: Source, part: Part, column: SourceColumn): Part['columns'][number] | undefined {
  if (source.kind === 'files') return part.columns.find(({ name }) => name === column.from);
  const names = source.columns.find(({ name }) => name === column.name)?.names ?? [];
  const index = names.map((name) => part.columns.findIndex((each) => each.name === name)).find((at) => at >= 0) ?? -1;
  const [found, name] = [part.columns[index], storedNames(part.columns)[index]];
  return found && name ? { ...found, name } : undefined;
}

/** Attaches a bronze part, and settles how its columns are read. */
export async function openBronze(
  session: Session,
  context: ReadingContext,
  table: SilverTable,
  part: Part,
): Promise<Reading> {
  await attachBronze(session, context, table.source, part);
  const columns = table.sourceColumns.map((column) => {
    const found = bronzeColumn(table.source, part, column);
    // No column has the empty name, so a missing one is never taken for another that was renamed.
    return { ...column, from: found?.name ?? '', value: { ...column.value, shape: found?.shape } };
  });
  const read = columns.filter(({ from }) => from !== '');
  const specs = await settleSpecs(
    session,
    'bronze',
    read.map(({ from, value }) => ({ column: from, spec: value })),
  ).catch((error) => {
    throw error instanceof DataError ? new DataError(`${part.name}: ${error.message}`) : error;
  });
  return {
    relation: 'bronze',
    present: new Set(read.map(({ from }) => from)),
    columns: columns.map((column) => ({ ...column, value: specs[read.indexOf(column)] ?? column.value })),
    prepare: (sql) => forDuckDb(withParameters(context, sql)),
  };
}
