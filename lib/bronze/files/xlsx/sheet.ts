import { DataError } from '../../../pipeline/errors.js';
import { errorCellMark } from '../../../pipeline/file-source.js';
import { type CellRow, isEmpty } from '../header.js';
import { checkUnpackedSize, limits, rowTooLong, tooManyColumns } from '../limits.js';
import type { Attributes } from './archive.js';
import { numberText } from './numbers.js';
import { cellText, type Sheet, type Workbook } from './workbook.js';

export interface SheetRow extends CellRow {
  /** The positions of the cells that are numbers, not text. */
  readonly numbers: readonly number[];
}

/** `AB12` is column 27, counted from 0. */
function columnIndex(reference: string | undefined): number | undefined {
  const letters = reference && /^[A-Z]+/.exec(reference)?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

function cellValue(workbook: Workbook, { t: type = 'n', s: style }: Attributes, stored: string, line: number): string {
  if (stored === '') return '';
  if (type === 'n') return numberText(stored, workbook.styles[Number(style ?? 0)] ?? 'number', workbook.dateSystem);
  if (type === 'b') return stored === '1' || stored === 'true' ? 'TRUE' : 'FALSE';
  if (type === 'e') return errorCellMark + stored;
  if (type !== 's') return cellText(stored);
  const shared = workbook.strings[Number(stored)];
  if (shared === undefined)
    throw new DataError(`the workbook is damaged: the text of a cell on row ${line} is missing.`);
  return shared;
}

/** The rows that are not empty, without their trailing empty cells. */
export async function* sheetRows(workbook: Workbook, sheet: Sheet): AsyncGenerator<SheetRow> {
  const ready: SheetRow[] = [];
  let [line, column, rowBytes, sheetBytes] = [0, -1, 0, 0];
  let cells: string[] = [];
  let numbers: number[] = [];
  let cell: Attributes = {};
  let [stored, inValue, phonetic, hasFormula] = ['', false, false, false];

  function endCell(): void {
    if (hasFormula && stored === '' && cell.t !== 'str') {
      throw new DataError(
        `a formula on row ${line} has no saved result. Open the workbook in a spreadsheet and save it again.`,
      );
    }
    const value = cellValue(workbook, cell, stored, line);
    if (isEmpty(value)) return;
    if (column >= limits.columns) throw tooManyColumns(line);
    rowBytes += Buffer.byteLength(value);
    if (rowBytes > limits.rowBytes) throw rowTooLong(line);
    while (cells.length < column) cells.push('');
    cells[column] = value;
    if ((cell.t ?? 'n') === 'n') numbers.push(column);
  }

  const parsing = workbook.archive.stream(sheet.part, limits.sheetBytes, {
    open(tag, attributes) {
      inValue = (tag === 'v' || tag === 't') && !phonetic;
      if (tag === 'c')
        [cell, column, stored, hasFormula] = [attributes, columnIndex(attributes.r) ?? column + 1, '', false];
      else if (tag === 'f') hasFormula = true;
      else if (tag === 'rPh') phonetic = true;
      else if (tag === 'row') {
        line = /^[1-9]\d{0,8}$/.test(attributes.r ?? '') ? Number(attributes.r) : line + 1;
        [cells, numbers, column, rowBytes] = [[], [], -1, 0];
      }
    },
    text(text) {
      if (inValue) stored += text;
      if (stored.length > limits.rowBytes) throw rowTooLong(line);
    },
    close(tag) {
      inValue = false;
      if (tag === 'c') endCell();
      else if (tag === 'rPh') phonetic = false;
      else if (tag === 'row' && cells.length > 0) {
        // One shared string can fill any number of cells, so the text outgrows the sheet's own size.
        sheetBytes += rowBytes + cells.length;
        checkUnpackedSize(sheetBytes, sheetBytes, limits.sheetBytes);
        ready.push({ line, cells, numbers });
      }
    },
  });
  for await (const _ of parsing) yield* ready.splice(0);
}
