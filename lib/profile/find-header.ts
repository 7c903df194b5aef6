// Tells a file's header from its titles and its data, by comparing a row with the values below it.
import { type CellRow, headerKey, isEmpty } from '../bronze/files/header.js';
import { commonest, filledWidth } from '../bronze/files/table.js';
import { isMissingMarker } from './markers.js';

export interface FoundHeader {
  readonly row: CellRow;
  /** The row above, when it has a label for each of the header's codes. */
  readonly labels?: CellRow | undefined;
}

const filledCells = ({ cells }: CellRow): string[] => cells.filter((cell) => !isEmpty(cell));
const hasValue = (cell: string): boolean => !isEmpty(cell) && !isMissingMarker(cell);

/** A number, a date, a time or a long identifier. */
const isFigure = (cell: string): boolean =>
  /^[-+]?[.,]?\d[\d\s.,:/TZ+-]*(E[-+]\d+)?$|^[\da-f-]{32,}$|^\d\d?[ -]?\p{L}{3,9}\.?[ -]?\d{4}\b|\d{8}/iu.test(
    cell.trim(),
  );
const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell.trim());
const isPeriod = (cell: string): boolean =>
  isYear(cell) || /^((19|20)\d\d[-/]\d{1,4}([-/]\d\d)?|(\d\d?\/){1,2}\d{2,4}|\d\d?-\d\d?)$/.test(cell.trim());

interface Cell {
  readonly text: string;
  readonly below: readonly string[];
}

/** The row's cells that hold a value, each with the values below it. The header may be repeated among those. */
function cellsOf(row: CellRow, rows: readonly CellRow[]): Cell[] {
  const later = rows.filter(({ line, cells }) => line > row.line && cells.join() !== row.cells.join());
  return row.cells.flatMap((text, index) =>
    hasValue(text) ? [{ text, below: later.map(({ cells }) => cells[index] ?? '').filter(hasValue) }] : [],
  );
}

const mostly = <T>(items: readonly T[], test: (item: T) => boolean, share = 0.5): boolean =>
  items.filter(test).length > items.length * share;
const isOverFigures = ({ below }: Cell): boolean => mostly(below, isFigure, 0.7);
const isWordOverFigures = (cell: Cell): boolean =>
  isOverFigures(cell) && /^\s*[\p{L}_%#]/u.test(cell.text) && !isFigure(cell.text);

function isInOrder(cells: readonly Cell[]): boolean {
  const steps = cells
    .slice(1)
    .map(({ text }, index) => text.localeCompare(cells[index]?.text ?? '', 'en', { numeric: true }));
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** `P001` and `Q372` have the same pattern. */
const patternOf = (text: string): string => text.replace(/\p{L}/gu, 'a').replace(/\d/g, '9');

function isHeader(row: CellRow, rows: readonly CellRow[]): boolean {
  const cells = cellsOf(row, rows);
  const figures = cells.filter(({ text }) => isFigure(text));
  const words = cells.filter(isWordOverFigures).length;
  if (figures.length === 0) {
    const isLikeItsColumn = ({ text, below }: Cell): boolean =>
      below.filter((value) => value === text).length > 1 ||
      (/\d\d/.test(text) && mostly(below, (value) => patternOf(value) === patternOf(text)));
    return words > 0 || !cells.some(isLikeItsColumn);
  }
  // Years or months over counts: `region;2021;2022`.
  const periods = figures.every(({ text }) => isPeriod(text));
  if (periods && !mostly(figures, ({ below }) => mostly(below, isPeriod)) && figures.some(isOverFigures)) return true;
  // Ages or ranks, one after the other: `region;0;1;2`.
  const counts = figures.every(({ text }, index) => Number(text) === Number(figures[0]?.text) + index);
  if (counts && figures.length > 3) return true;
  return words > 0 && (figures.length > 1 ? isInOrder(figures) || words > figures.length : words > 1 || row.line === 1);
}

/** INSEE and others put a row of codes (`NB_COM`) under a row of labels (`Nombre de communes`). */
function areCodesFor(labels: CellRow, row: CellRow, rows: readonly CellRow[]): boolean {
  const cells = cellsOf(row, rows);
  const areCodes = cells.every(
    ({ text, below }) => /^([A-Z][A-Z\d_]*|[a-z][a-z\d_]*)$/.test(text) && !below.includes(text),
  );
  if (!areCodes || cells.length < filledCells(labels).length || !labels.cells.some((label) => / /.test(label)))
    return false;
  const recallsLabel = ({ text, below }: Cell): boolean => {
    const words = (labels.cells[row.cells.indexOf(text)] ?? '').split(/[^\p{L}]+/u).map(headerKey);
    const recalls = (value: string): boolean =>
      words.some((word) => word.length > 2 && value.toLowerCase().includes(word.slice(0, 3)));
    return recalls(text) && !mostly(below, recalls);
  };
  const overFigures = cells.filter(isOverFigures);
  if (overFigures.length === 0) return cells.length > 1 && cells.every(recallsLabel);
  return overFigures.length > 2 || overFigures.some((cell) => /[_\d]/.test(cell.text) || recallsLabel(cell));
}

/** A long title, or a row of merged cells that group the columns, has another number of cells than the header under it. */
function isTitleOver(title: CellRow, row: CellRow, rows: readonly CellRow[]): boolean {
  const overFigures = cellsOf(row, rows).filter(isOverFigures);
  const isTooWide = rows.every((other) => other === title || other.cells.length < filledWidth(title.cells));
  const isSparse = filledCells(title).length < filledCells(row).length;
  const isNamed = ({ text, below }: Cell): boolean => !isFigure(text) || (isPeriod(text) && !mostly(below, isPeriod));
  return (isTooWide || isSparse) && overFigures.length > (isTooWide ? 0 : 1) && overFigures.every(isNamed);
}

/** The first row that is full enough to be more than a title. */
export function firstFullRow(rows: readonly CellRow[], width: number): CellRow | undefined {
  const even = rows.filter(({ cells }) => cells.length === width);
  const fullest = Math.max(0, ...even.map((row) => filledCells(row).length));
  const usual = commonest(even.map(({ cells }) => filledWidth(cells))) ?? 0;
  // With two columns, the header of R and pandas has one name: `,value`.
  const isFull = (row: CellRow): boolean =>
    filledCells(row).length > fullest / 2 || (fullest === 2 && filledWidth(row.cells) === 2);
  return rows.find((row) => row.cells.length >= usual && isFull(row));
}

/** `expected` is the user's word on whether there is a header. */
export function findHeaderRow(rows: readonly CellRow[], first: CellRow, expected?: boolean): FoundHeader | undefined {
  if (expected === false) return undefined;
  const later = rows.filter(({ line }) => line > first.line).slice(0, 10);
  const isData = (row: CellRow): boolean => filledCells(row).some((cell) => isFigure(cell) && !isPeriod(cell));
  let row = first;
  for (const next of isData(first) ? [] : later) {
    if (isData(next)) break;
    const isJustBelow = rows[rows.indexOf(row) + 1] === next;
    const others = rows.filter((each) => each !== next);
    if (isJustBelow && areCodesFor(row, next, rows) && isHeader(row, others)) return { row: next, labels: row };
    if (isTitleOver(row, next, rows)) row = next;
    // Past a full row, the rest is data.
    else if (filledCells(next).length > filledCells(row).length || !row.cells.some(isEmpty)) break;
  }
  return expected || isHeader(row, rows) ? { row } : undefined;
}
