import { DataError } from '../../pipeline/errors.js';
import type { FileSource, Layout, LayoutColumn } from '../../pipeline/source.js';
import { limits, tooManyColumns } from './limits.js';

export interface CellRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface HeaderMatch {
  readonly layout: Layout;
  readonly header: CellRow;
  /** The layout's columns that the header has, each with the positions of the headers that stand for it. */
  readonly found: readonly { readonly column: LayoutColumn; readonly indexes: readonly number[] }[];
  readonly missing: readonly LayoutColumn[];
}

/** What is left of a header without case, accents, spaces and punctuation. */
export function headerKey(header: string): string {
  const letters = header.normalize('NFKD').toLowerCase().replaceAll('œ', 'oe');
  return letters.replace(/[^\p{L}\p{N}]/gu, '') || header.trim();
}

/** 0x1A is the end-of-file mark of MS-DOS. */
export function isEmpty(cell: string): boolean {
  const text = cell.trim();
  return text === '' || text === '\x1a';
}

/** A header on one line, with single spaces. */
export function spelling(header: string): string {
  return header.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** What `from` calls a column whose header is empty or repeats an earlier one. */
export function headerByPosition(index: number): string {
  return `(column ${index + 1})`;
}

/** The signs that change what a header means, as in `age<18` and `age>=18`. */
function signsOf(header: string): string {
  const plain = header.normalize('NFKC').replaceAll('≤', '<=').replaceAll('≥', '>=');
  return plain.replace(/[^<>=%+€$£]/g, '');
}

interface Header {
  readonly spelling: string;
  readonly key: string;
  readonly signs: string;
}

const headerOf = (text: string): Header => ({ spelling: spelling(text), key: headerKey(text), signs: signsOf(text) });

/** Keeps the items that pass the test, unless none does. */
function preferring<T>(items: readonly T[], test: (item: T) => boolean): readonly T[] {
  return items.some(test) ? items.filter(test) : items;
}

/** Gives a function that finds, in a row of headers, the positions that stand for each column of the layout. */
function columnFinder({ columns }: Layout): (cells: readonly string[]) => number[][] {
  const wanted = columns.map((column) => headersOf(column).map(headerOf));
  const spelled = new Set(wanted.flat().map((header) => header.spelling));
  const signed = new Set(wanted.flat().map(({ key, signs }) => key + signs));
  return (cells) => {
    const byKey = new Map<string, (Header & { index: number })[]>();
    for (const [index, cell] of cells.entries()) {
      const own = headerOf(cell);
      const isUnnamed = isEmpty(cell) || byKey.get(own.key)?.some((earlier) => earlier.spelling === own.spelling);
      const header = isUnnamed && spelled.has(headerByPosition(index)) ? headerOf(headerByPosition(index)) : own;
      byKey.set(header.key, [...(byKey.get(header.key) ?? []), { ...header, index }]);
    }
    const positionsOf = (declared: Header): number[] => {
      // A sign may be left out on one side, unless the layout lists the header with that very sign.
      const alike = (byKey.get(declared.key) ?? []).filter(
        ({ key, signs }) => signs === declared.signs || (!(signs && declared.signs) && !signed.has(key + signs)),
      );
      const closest = preferring(alike, ({ signs }) => signs === declared.signs);
      const free = preferring(closest, (each) => each.spelling === declared.spelling || !spelled.has(each.spelling));
      return free.map(({ index }) => index);
    };
    return wanted.map((headers) => [...new Set(headers.flatMap(positionsOf))]);
  };
}

function headersOf(column: LayoutColumn): readonly string[] {
  return column.headers.length > 0 ? column.headers : [column.name];
}

export function isComplete(match: HeaderMatch | undefined): match is HeaderMatch & { readonly missing: readonly [] } {
  return match?.missing.length === 0;
}

/** Orders matches from the best: complete ones first, then those with the most columns. */
export function byFit(a: HeaderMatch, b: HeaderMatch): number {
  return (
    Number(isComplete(b)) - Number(isComplete(a)) ||
    b.found.length - a.found.length ||
    a.missing.length - b.missing.length
  );
}

/** The first row that has all of a layout's required columns, or else the one that comes nearest. */
export function findHeader(rows: readonly CellRow[], layouts: readonly Layout[]): HeaderMatch | undefined {
  const finders = layouts.map((layout) => ({ layout, find: columnFinder(layout) }));
  let best: HeaderMatch | undefined;
  for (const header of rows.slice(0, limits.headerRows)) {
    for (const { layout, find } of finders) {
      const positions = find(header.cells);
      const located = layout.columns.map((column, index) => ({ column, indexes: positions[index] ?? [] }));
      const found = located.filter(({ indexes }) => indexes.length > 0);
      const missing = located.filter(({ column, indexes }) => !column.optional && indexes.length === 0);
      const match = { layout, header, found, missing: missing.map(({ column }) => column) };
      if (found.length > 0 && (!best || byFit(match, best) < 0)) best = match;
    }
    if (isComplete(best)) break;
  }
  return best;
}

/** A header as messages and reports show it. */
export function shown(header: string): string {
  const text = header.replace(/[\p{C}\s]+/gu, ' ').trim();
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

function headersFound({ header }: HeaderMatch): string {
  return `Headers found on line ${header.line}: ${header.cells.map(shown).filter(Boolean).join(', ')}.`;
}

/** One word in common with the definition may be a value in somebody's row, which no message may quote. */
export function isSurelyHeader({ found, header }: HeaderMatch): boolean {
  const named = header.cells.filter((cell) => !isEmpty(cell));
  return found.length > 1 || (header.line === 1 && named.every((cell) => /^[a-z_]+$/.test(cell)));
}

export function noHeader(source: FileSource, nearest: HeaderMatch | undefined): DataError {
  const names = (columns: readonly LayoutColumn[]) =>
    columns.map((column) => headersOf(column).join(' or ')).join(', ');
  const remedy = `Mend the file, or edit the columns in ${source.definedIn}.`;
  if (nearest && isSurelyHeader(nearest)) {
    if (nearest.header.cells.length > limits.columns) return tooManyColumns(nearest.header.line);
    const subject =
      nearest.missing.length > 1 ? `columns ${names(nearest.missing)} are` : `column ${names(nearest.missing)} is`;
    return new DataError(`the required ${subject} missing. ${headersFound(nearest)} ${remedy}`);
  }
  const expected = source.layouts.map(({ kind, columns }) => {
    const required = columns.filter((column) => !column.optional);
    if (kind === 'header') return `a header with ${names(required.length > 0 ? required : columns)}`;
    if (kind === 'ordered') return `rows of ${columns.length} fields`;
    return `fixed-width lines of ${Math.max(...columns.map(({ position }) => position?.[1] ?? 0))} characters`;
  });
  return new DataError(
    `its first ${limits.headerRows} rows fit no layout of ${source.name} (they are not shown, since they may be personal data). Expected ${expected.join('; or ')}. ${remedy}`,
  );
}

export function checkHeader(match: HeaderMatch): void {
  if (match.header.cells.length > limits.columns) throw tooManyColumns(match.header.line);
  const twice = match.found.find(({ indexes }) => indexes.length > 1);
  if (!twice) return;
  const headers = twice.indexes.map((index) => `"${shown(match.header.cells[index] ?? '')}"`).join(' and ');
  throw new DataError(
    `the headers ${headers} both stand for the column ${twice.column.name}. ${headersFound(match)} Remove or rename one, or list each with its exact \`from\`.`,
  );
}
