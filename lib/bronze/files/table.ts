import { DataError } from '../../pipeline/errors.js';
import type { FileSource, Layout, LayoutColumn } from '../../pipeline/source.js';
import { type CellRow, checkHeader, type HeaderMatch, headerKey, isEmpty, shown } from './header.js';

/** Where a file keeps each of its columns. */
export interface Table {
  readonly layout: Layout;
  readonly header: CellRow | undefined;
  /** The lines before this one are titles, or are skipped by `skip_lines`. */
  readonly firstLine: number;
  /** The fields of a well-formed row. Those past `stored` are the empty ones that trailing separators make. */
  readonly width: number;
  readonly stored: number;
  readonly declared: readonly { readonly column: LayoutColumn; readonly index: number }[];
  readonly extras: readonly { readonly name: string; readonly header: string; readonly index: number }[];
}

export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
}

/** The most frequent value, and the first of them on a tie. */
export function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

export const firstLineOf = ({ skipLines = 0 }: Pick<FileSource, 'skipLines'>): number => skipLines + 1;

/** A row of the type that the source reads. Without `record_types`, every row is. */
export function isWantedRecord({ recordTypes }: FileSource, { cells }: CellRow): boolean {
  return !recordTypes || cells[0]?.trim() === recordTypes.read;
}

export function tableWithHeader(source: FileSource, match: HeaderMatch, sample: readonly CellRow[]): Table {
  checkHeader(match);
  const { layout, header } = match;
  const rows = sample.filter(({ line }) => line > header.line).map(({ cells }) => cells);
  const aligned = rows.filter((cells) => cells.length === header.cells.length);
  const declared = match.found.map(({ column, indexes }) => ({ column, index: indexes[0] ?? 0 }));
  const stored = Math.max(...[header.cells, ...aligned].map(filledWidth), ...declared.map(({ index }) => index + 1));
  // Trailing separators are the file's habit or a fault: in one row alone, they may hide a shift such as `12,5` unquoted.
  const habits = rows
    .filter((cells) => cells.length >= stored && filledWidth(cells) <= stored)
    .map(({ length }) => length);
  const habit = commonest([header.cells.length, ...habits]) ?? stored;
  const width = habits.filter((length) => length === habit).length > rows.length / 2 ? habit : header.cells.length;
  const known = [
    ...source.layouts.flatMap(({ columns }) => columns.map(({ name }) => name)),
    ...Object.keys(source.fromName),
  ];
  const taken = new Set(known.map((name) => name.toLowerCase()));
  const extras = header.cells.slice(0, stored).flatMap((cell, index) => {
    if (declared.some((each) => each.index === index)) return [];
    const words = cell
      .normalize('NFKD')
      .toLowerCase()
      .replace(/\p{M}/gu, '')
      .match(/[a-z0-9]+/g);
    let name = `extra_${words?.join('_').slice(0, 60) ?? index + 1}`;
    while (taken.has(name)) name += `_${index + 1}`;
    taken.add(name);
    return [{ name, header: shown(cell) || `(column ${index + 1}, no header)`, index }];
  });
  return { layout, header, firstLine: firstLineOf(source), width, stored, declared, extras };
}

/**
 * The first line of data in a file with no header. A banner may come before it: a first row of a record type that is not
 * listed, or with at most half of the table's fields.
 */
function lineAfterBanner(source: FileSource, width: number, [first]: readonly CellRow[]): number {
  if (!first || source.ragged) return firstLineOf(source);
  const isBanner = source.recordTypes ? !isListedRecord(source, first) : first.cells.length * 2 <= width;
  return isBanner ? first.line + 1 : firstLineOf(source);
}

export function isListedRecord(source: FileSource, row: CellRow): boolean {
  return isWantedRecord(source, row) || Boolean(source.recordTypes?.skip.includes(row.cells[0]?.trim() ?? ''));
}

/** A table whose first `stored` columns are those of the layout, in order. `sample` may start with a banner. */
export function tableInOrder(
  source: FileSource,
  layout: Layout,
  sample: readonly CellRow[] = [],
  width = layout.columns.length,
): Table {
  const declared = layout.columns.slice(0, width).map((column, index) => ({ column, index }));
  const firstLine = lineAfterBanner(source, width, sample);
  return { layout, header: undefined, firstLine, width, stored: declared.length, declared, extras: [] };
}

/** Rows of that many fields fit a layout with no header. */
export function fitsInOrder(layout: Layout, cells: readonly string[]): boolean {
  return (
    cells.length > layout.columns.findLastIndex(({ optional }) => !optional) &&
    filledWidth(cells) <= layout.columns.length
  );
}

/** `not_data` is not counted, `filtered` is, and the others but `data` are rules that quarantine the row. */
export type Verdict =
  'data' | 'not_data' | 'filtered' | 'above_header' | 'unknown_record_type' | 'too_few_fields' | 'too_many_fields';

/** Whether a row above the header has too many values to be a title. A sort can move the header down among the rows. */
export function isTooFullForTitle(cells: readonly string[], columns: number): boolean {
  return cells.filter((cell) => !isEmpty(cell)).length > Math.max(2, columns / 2);
}

/** Tells data from titles, empty rows and repeated headers, and from rows of the wrong type or width. */
export function rowJudge(source: FileSource, { header, firstLine, width, stored }: Table): (row: CellRow) => Verdict {
  const keys = (cells: readonly string[]) => cells.slice(0, filledWidth(cells)).map(headerKey);
  const headerKeys = keys(header?.cells ?? []);
  const known = new Set(headerKeys.filter(Boolean));
  // Under headers such as `0;1;2`, a row of data can hold the same numbers. Only words show a second header.
  const words = new Set([...known].filter((key) => /\p{L}/u.test(key)));
  return (row) => {
    const { line, cells } = row;
    const filled = cells.filter((cell) => !isEmpty(cell));
    if (filled.length === 0 || line < firstLine || line === header?.line) return 'not_data';
    if (header && line < header.line) return isTooFullForTitle(cells, stored) ? 'above_header' : 'not_data';
    if (filled.slice(0, 2).every((cell) => known.has(headerKey(cell)))) {
      const own = keys(cells);
      if (own.join() === headerKeys.join()) return 'not_data';
      if (new Set(own.filter((key) => words.has(key))).size > Math.max(1, known.size / 2)) {
        throw new DataError(
          `line ${line} is a second header, with other columns or another order. Give each table its own file.`,
        );
      }
    }
    if (!isWantedRecord(source, row)) return isListedRecord(source, row) ? 'filtered' : 'unknown_record_type';
    if (source.ragged) return filledWidth(cells) > stored ? 'too_many_fields' : 'data';
    if (cells.length < width) return 'too_few_fields';
    return cells.length > width || filledWidth(cells) > stored ? 'too_many_fields' : 'data';
  };
}
