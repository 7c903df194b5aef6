// Splits a file into its rows and its malformed lines. It needs no engine, so a thread can do it.
import { join } from 'node:path';
import type { FileSource } from '../../pipeline/source.js';
import { type Field, ParquetFile, type Shapes } from '../parquet/file.js';
import { provenance } from '../provenance.js';
import { containerOf } from './bytes.js';
import { scanFile, startScan } from './scan.js';
import { type MalformedRows, Stage } from './stage.js';
import type { Table } from './table.js';
import { stageText } from './text/read.js';
import type { YearFilter } from './years.js';

export interface SplitRequest {
  readonly source: FileSource;
  readonly path: string;
  /** The values of the columns that come from the file's name. */
  readonly named: Readonly<Record<string, string>>;
  readonly years: YearFilter | undefined;
  readonly ingestedAt: Date;
  /** That of `scanFile`, when it is known already. */
  readonly digest?: string | undefined;
  /** Where the Parquet goes. */
  readonly folder: string;
}

export interface StoredRows {
  readonly path: string;
  readonly count: number;
}

export interface Split {
  readonly table: Table;
  readonly rows: StoredRows;
  readonly rejects: StoredRows | undefined;
  readonly malformed: readonly MalformedRows[];
  readonly filtered: number;
  readonly shapes: Shapes;
  /** That of `scanFile`. */
  readonly digest: string;
}

const text = (name: string): Field => ({ name, holds: 'text' });

function stageFor({ source, named, ingestedAt, folder }: SplitRequest, { declared, extras }: Table): Stage {
  const rows = new ParquetFile(join(folder, 'rows.parquet'), [
    ...declared.map(({ column }) => text(column.name)),
    ...Object.entries(named).map(([name, value]): Field => ({ name, holds: 'constant', value })),
    ...extras.map(({ name }) => text(name)),
    { name: '_line', holds: 'line' },
    ...provenance(ingestedAt, 'files', source.name),
  ]);
  const rejects = () =>
    new ParquetFile(join(folder, 'rejects.parquet'), [{ name: 'line', holds: 'line' }, text('rule'), text('record')]);
  const places = [...declared, ...extras].map(({ index }) => index);
  return new Stage(rows, places, rejects);
}

async function finished(file: ParquetFile): Promise<StoredRows> {
  await file.finish();
  return { path: file.path, count: file.count };
}

export async function splitFile(request: SplitRequest): Promise<Split> {
  let opened: Stage | undefined;
  const openStage = (table: Table): Stage => {
    opened = stageFor(request, table);
    return opened;
  };
  try {
    const container = containerOf(request.path);
    // Text is hashed as it is read. A workbook's parts are not read in order.
    const scan = request.digest === undefined && container !== 'zip' ? await startScan() : undefined;
    const { table, stage } =
      container === 'zip'
        ? await (await import('./xlsx/read.js')).stageWorkbook(request, openStage)
        : await stageText({ ...request, gzip: container === 'gzip', onChunk: scan?.add }, openStage, request.years);
    return {
      table,
      digest: request.digest ?? (scan?.end() ?? (await scanFile(request.path))).digest,
      rows: await finished(stage.rows),
      rejects: stage.rejects && (await finished(stage.rejects)),
      malformed: [...stage.malformed.values()].sort((a, b) => a.rule.localeCompare(b.rule)),
      filtered: stage.filtered,
      shapes: stage.rows.shapes(),
    };
  } finally {
    opened?.rows.close();
    opened?.rejects?.close();
  }
}
