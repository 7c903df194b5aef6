import { isNumber } from '../../../engine/values/index.js';
import { DataError } from '../../../pipeline/errors.js';
import type { FileSource, Layout } from '../../../pipeline/source.js';
import { peek } from '../bytes.js';
import {
  byFit,
  type CellRow,
  findHeader,
  type HeaderMatch,
  headerKey,
  isComplete,
  noHeader,
  shown,
} from '../header.js';
import { limits } from '../limits.js';
import type { Stage } from '../stage.js';
import {
  firstLineOf,
  fitsInOrder,
  isListedRecord,
  isWantedRecord,
  rowJudge,
  type Table,
  tableInOrder,
  tableWithHeader,
} from '../table.js';
import { openArchive } from './archive.js';
import { type SheetRow, sheetRows } from './sheet.js';
import { readWorkbook, type Sheet, type Workbook } from './workbook.js';

function candidateSheets({ sheets }: Workbook, source: FileSource): readonly Sheet[] {
  const wanted = source.sheet;
  // A CSV saved as a workbook has one sheet, named after the file.
  if (wanted === undefined || sheets.length === 1) return sheets;
  const named =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => headerKey(name) === headerKey(wanted));
  if (named) return [named];
  const found = sheets.map(({ name }) => shown(name)).join(', ');
  throw new DataError(`it has no sheet ${wanted}. Sheets found: ${found}. Rename one, or edit ${source.definedIn}.`);
}

export function padded({ line, cells }: CellRow, width: number): CellRow {
  return { line, cells: cells.length < width ? [...cells, ...Array<string>(width - cells.length).fill('')] : cells };
}

function detectTable(source: FileSource, head: readonly CellRow[], near: HeaderMatch[]): Table | undefined {
  const sample = head.filter(({ line }) => line >= firstLineOf(source));
  const width = Math.max(...sample.map(({ cells }) => cells.length));
  const rows = sample.map((row) => padded(row, width));
  const match = findHeader(
    rows,
    source.layouts.filter(({ kind }) => kind !== 'fixed'),
  );
  if (isComplete(match)) {
    const table = tableWithHeader(source, match, rows);
    return { ...table, width: table.stored };
  }
  if (match) near.push(match);
  // A sheet does not show where a row ends, so its last cells may be empty.
  const fits = (layout: Layout, row: CellRow): boolean =>
    isWantedRecord(source, row) ? fitsInOrder(layout, padded(row, width).cells) : isListedRecord(source, row);
  const fitting = source.layouts.find(
    (layout) => layout.kind === 'ordered' && sample.filter((row) => fits(layout, row)).length * 2 >= sample.length,
  );
  if (!fitting || (match?.found.length ?? 0) >= 2) return undefined;
  return tableInOrder(source, fitting, source.recordTypes ? sample : []);
}

async function stageRows(rows: AsyncIterable<SheetRow>, source: FileSource, table: Table, stage: Stage): Promise<void> {
  const judge = rowJudge(source, table);
  const numeric = new Set(
    table.declared.filter(({ column }) => column.value && isNumber(column.value)).map(({ index }) => index),
  );
  for await (const row of rows) {
    const { line, cells } = padded(row, table.width);
    const verdict = judge({ line, cells });
    // As text, the number cell 1.234 could be read as a thousand. A fourth decimal prevents that.
    const certain = (cell: string, index: number) =>
      numeric.has(index) && /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell) && row.numbers.includes(index) ? `${cell}0` : cell;
    if (verdict === 'data') stage.keep(line, cells.map(certain));
    else if (verdict === 'filtered') stage.filtered++;
    else if (verdict !== 'not_data') stage.reject(line, verdict, cells.join(';'));
  }
}

export function openSheet(workbook: Workbook, sheet: Sheet) {
  return peek(sheetRows(workbook, sheet), (seen) => seen.length >= 2 * limits.headerRows);
}

export async function withWorkbook<T>(path: string, work: (workbook: Workbook) => Promise<T>): Promise<T> {
  const archive = await openArchive(path);
  try {
    return await work(await readWorkbook(archive));
  } finally {
    archive.close();
  }
}

export function stageWorkbook(
  { source, path }: { readonly source: FileSource; readonly path: string },
  openStage: (table: Table) => Stage,
): Promise<{ table: Table; stage: Stage }> {
  return withWorkbook(path, async (workbook) => {
    const near: HeaderMatch[] = [];
    let empty = true;
    for (const sheet of candidateSheets(workbook, source)) {
      const { head, all, close } = await openSheet(workbook, sheet);
      try {
        empty &&= head.length === 0;
        const table = head.length > 0 && detectTable(source, head, near);
        if (!table) continue;
        const stage = openStage(table);
        await stageRows(all, source, table, stage);
        return { table, stage };
      } finally {
        await close();
      }
    }
    throw empty ? new DataError('the sheet is empty.') : noHeader(source, near.sort(byFit)[0]);
  });
}
