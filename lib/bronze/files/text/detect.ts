import { DataError, UsageError } from '../../../pipeline/errors.js';
import type { FileSource, Layout } from '../../../pipeline/source.js';
import {
  byFit,
  type CellRow,
  findHeader,
  type HeaderMatch,
  isComplete,
  isEmpty,
  isSurelyHeader,
  noHeader,
} from '../header.js';
import { limits, tooManyColumns } from '../limits.js';
import {
  commonest,
  filledWidth,
  firstLineOf,
  fitsInOrder,
  isListedRecord,
  isWantedRecord,
  type Table,
  tableInOrder,
  tableWithHeader,
} from '../table.js';
import { Cursor, type Dialect } from './cursor.js';
import { fitsFixed } from './fixed.js';

export interface TextTable extends Table {
  readonly dialect: Dialect;
}

/** Excel's `sep=;`, with the quotes or separators that it gains when the file is saved again. */
export const separatorHint = /^\uFEFF?"?sep=([\t -/:-@|~^§])"?[;,\t|]*(?=[\r\n]|$)/i;

/** The first rows that are well formed and not empty. */
export function sampleRows(head: Buffer, dialect: Dialect, firstLine = 1): CellRow[] {
  const cursor = new Cursor(dialect);
  cursor.feed(head, true);
  const rows: CellRow[] = [];
  for (let faults = 0; Math.max(rows.length, faults) < 2 * limits.headerRows && cursor.advance(); ) {
    if (cursor.line < firstLine) continue;
    if (cursor.fault) faults++;
    if (cursor.end === cursor.start || (cursor.line === 1 && separatorHint.test(cursor.text()))) continue;
    const cells = cursor.fault ? [] : cursor.cells();
    if (!cells.every(isEmpty)) rows.push({ line: cursor.line, cells });
  }
  return rows;
}

function wellFormedRows(head: Buffer, dialect: Dialect): number {
  const cursor = new Cursor(dialect);
  cursor.feed(head, true);
  const widths: number[] = [];
  while (cursor.advance()) if (!cursor.fault) widths.push(cursor.fields);
  const width = commonest(widths);
  return widths.filter((each) => each === width).length;
}

/** Without `escape`, a backslash escapes quotes when the start of the file has more well-formed rows that way. */
export function dialectOf(head: Buffer, delimiter: string, source: Pick<FileSource, 'quoting' | 'escape'>): Dialect {
  const plain = { delimiter, quoting: source.quoting };
  const escaping = { ...plain, backslashes: true };
  if (source.escape) return source.escape === 'backslash' ? escaping : plain;
  return head.includes('\\"') && wellFormedRows(head, escaping) > wellFormedRows(head, plain) ? escaping : plain;
}

/** The separators worth trying, the likeliest first. */
export function delimitersOf(head: Buffer, declared?: string): string[] {
  if (declared !== undefined && !/^[^\r\n"\0\p{L}\p{N}]$/u.test(declared)) {
    throw new UsageError(
      `the delimiter must be one character other than a letter, a digit, a quote or a line end, not ${declared}`,
    );
  }
  const start = head.toString('utf8', 0, 8192);
  const stated = [separatorHint.exec(start)?.[1], declared].filter((each) => each !== undefined);
  const count = (delimiter: string) => start.split(delimiter).length;
  return [...new Set([...stated, ...[';', ',', '\t', '|', '§'].sort((a, b) => count(b) - count(a))])];
}

export function checkIsTable(head: Buffer): void {
  const start = head.toString('utf8', 0, 2048).trimStart();
  if (start === '' && head.toString().trim() === '') throw new DataError('the file is empty.');
  if (/^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|!--|meta|h1|title|table)/i.test(start)) {
    throw new DataError('it is an HTML page, not a table. Download it again.');
  }
  if (/^<\?xml/i.test(start))
    throw new DataError('it is an XML document, not a table. Download it again, or save it as CSV.');
  if ((start.match(/[^\P{Cc}\t\r\n]/gu)?.length ?? 0) > Math.max(4, start.length / 16) && start.includes('\0')) {
    throw new DataError('it holds binary data, not text.');
  }
}

/** The table that a layout with no header gives, and the share of the rows that fit it. */
function inOrder(source: FileSource, layout: Layout, rows: readonly CellRow[]): { table: Table; share: number } {
  const wanted = rows.filter((row) => isWantedRecord(source, row));
  const widths = wanted.filter(({ cells }) => fitsInOrder(layout, cells)).map(({ cells }) => cells.length);
  const width = commonest(widths);
  // The rows of the wanted type may all lie further down. The rows of the skipped types still show the separator.
  const skipped = rows.filter((row) => isListedRecord(source, row)).length - wanted.length;
  const fitting = source.ragged
    ? wanted.filter(({ cells }) => cells.length > 1 && filledWidth(cells) <= layout.columns.length).length
    : widths.filter((each) => each === width).length;
  return { table: tableInOrder(source, layout, rows, width), share: (fitting + skipped) / (rows.length || 1) };
}

/** Finds the layout and the dialect together: the right separator is the one under which a layout fits. */
export function detectTable(source: FileSource, head: Buffer): TextTable {
  checkIsTable(head);
  const ofKind = (kind: Layout['kind']) => source.layouts.filter((layout) => layout.kind === kind);
  const samples: { dialect: Dialect; rows: CellRow[] }[] = [];
  const near: HeaderMatch[] = [];
  for (const delimiter of delimitersOf(head, source.delimiter)) {
    const dialect = dialectOf(head, delimiter, source);
    const rows = sampleRows(head, dialect, firstLineOf(source));
    // Somebody may have typed a header over a table that needs none.
    const match = findHeader(rows, ofKind('header')) ?? findHeader(rows.slice(0, 1), ofKind('ordered'));
    if (isComplete(match)) {
      // A lone header shows no separator, and a comma below it is then more likely a decimal one.
      const lone = match.header.cells.length === 1 && delimiter === ',' && source.delimiter === undefined;
      if (!lone) return { ...tableWithHeader(source, match, rows), dialect };
    } else if (match) near.push(match);
    samples.push({ dialect, rows });
  }
  const [nearest] = near.sort(byFit);
  if (nearest && nearest.found.length > 1 && isSurelyHeader(nearest)) throw noHeader(source, nearest);

  const candidates = samples.flatMap(({ dialect, rows }) =>
    ofKind('ordered').map((layout) => ({ ...inOrder(source, layout, rows), dialect })),
  );
  const fixed = { delimiter: undefined, quoting: false };
  for (const layout of ofKind('fixed')) {
    const lines = sampleRows(head, fixed, firstLineOf(source));
    const fitting = lines.filter(({ cells }) => fitsFixed(layout, cells[0] ?? ''));
    candidates.push({
      table: tableInOrder(source, layout),
      share: fitting.length / (lines.length || 1),
      dialect: fixed,
    });
  }
  const [best] = candidates.sort((a, b) => b.share - a.share || b.table.stored - a.table.stored);
  if (best && best.share >= 0.5 && best.table.width <= limits.columns) return { ...best.table, dialect: best.dialect };
  const wide = samples[0]?.rows.find(({ cells }) => cells.length > limits.columns);
  throw wide ? tooManyColumns(wide.line) : noHeader(source, nearest);
}
