// From a query's rows to what the page may show. Nothing that is hidden here reaches the code that draws.
import type { Value } from '../engine/result.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { type Chart, type Figure, peopleColumns, type Subject } from '../pipeline/schema/report.js';
import { type Cell, disclose, isSmall, threshold } from './disclosure.js';
import { isCalendar, type Span, spanOf } from './periods.js';
import { type Disclosed, discloseOverTime } from './subtotals.js';

export type Row = Readonly<Record<string, Value>>;

/** A number, or its digits when a JavaScript number would change it. */
export type Amount = number | string | null;

export interface ShownRow {
  readonly label: string;
  readonly series: string;
  readonly aside: boolean;
  readonly value: Amount;
  readonly details: readonly Amount[];
}

export type ShownFigure =
  { readonly hidden: true } | { readonly hidden: false; readonly value: Amount; readonly people: readonly number[] };

export interface ShownChart {
  readonly rows: readonly ShownRow[];
  /** Whether rows are left out: small ones, their cover, or those below the top. It does not tell which. */
  readonly partial: boolean;
}

export interface DisclosedChart extends ShownChart {
  /** For a trend: the periods of each group of hidden rows that protect each other. */
  readonly groups: readonly (readonly Span[])[];
}

const pseudonym = /[0-9a-f]{32}/i;
const collator = new Intl.Collator('fr', { numeric: true });

function amountOf(row: Row, column: string, { query }: Subject): Amount {
  const value = row[column] ?? null;
  if (typeof value === 'number' || value === null) return value;
  if (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value)) return value;
  if (typeof value === 'string' && /^(NaN|-?Infinity)$/.test(value)) return null;
  throw new UsageError(`report.yml shows ${column} of ${query} as a number, and it is not one.`);
}

function peopleOf(row: Row, subject: Subject): number[] {
  const count = (column: string): number => Number(amountOf(row, column, subject));
  const people = peopleColumns(subject).map(count);
  return subject.out_of ? [...people, count(subject.out_of) - (people[0] ?? 0)] : people;
}

function rowsOf(rows: readonly Row[], { where }: Subject): Row[] {
  return rows.filter((row) => Object.entries(where).every(([column, value]) => String(row[column]) === value));
}

export function showFigure(figure: Figure, rows: readonly Row[]): ShownFigure {
  const [row = {}, second] = rowsOf(rows, figure);
  if (second) throw new UsageError(`The figure "${figure.title}" needs one row, and ${figure.query} gives several.`);
  const people = peopleOf(row, figure);
  return isSmall({ people })
    ? { hidden: true }
    : { hidden: false, value: amountOf(row, figure.column, figure), people };
}

function cellOf(row: Row, chart: Chart, personal: boolean): ShownRow & Cell {
  const text = (column: string): string => {
    const value = String(row[column] ?? '(empty)');
    if (personal && pseudonym.test(value)) {
      throw new DataError(`${column} of ${chart.query} holds pseudonyms, which no report shows: group its rows.`);
    }
    return value;
  };
  const label = text(chart.label.column);
  return {
    label,
    series: chart.split ? text(chart.split.column) : '',
    aside: chart.aside.includes(label),
    value: amountOf(row, chart.value.column, chart),
    details: chart.details.map(({ column }) => amountOf(row, column, chart)),
    people: peopleOf(row, chart),
  };
}

const size = ({ value }: ShownRow): number => (value === null ? -Number.MAX_VALUE : Number(value));
const byLabel = (a: ShownRow, b: ShownRow): number =>
  collator.compare(a.label, b.label) || collator.compare(a.series, b.series);
const byValue = (a: ShownRow, b: ShownRow): number => size(b) - size(a) || byLabel(a, b);
const orders = { value: byValue, label: byLabel, query: () => 0 };

function highest<T extends ShownRow & Cell>(all: readonly T[], top = all.length): T[] {
  const ranked = all.filter((cell) => !cell.aside && !isSmall(cell)).sort(byValue);
  if (ranked.length <= top) return ranked;
  // The last row is a ceiling on those below it. At the threshold itself, it would leave a small one a single value.
  return ranked.slice(0, top).filter(({ people }) => !people.includes(threshold));
}

const discloseOnce = <T extends Cell>(all: readonly T[], wanted: readonly T[]): Disclosed<T> => ({
  shown: disclose(all, wanted),
  groups: [],
});

/** A chart by year, month or day. */
export function isTrend(chart: Chart, rows: readonly Row[]): boolean {
  const labels = rowsOf(rows, chart).map((row) => String(row[chart.label.column]));
  return isCalendar(labels.filter((label) => !chart.aside.includes(label)));
}

/** `mayShow` withholds the periods of a trend that would undo what another one hides. */
export function showChart(
  chart: Chart,
  rows: readonly Row[],
  personal: boolean,
  mayShow: (span: Span) => boolean = () => true,
): DisclosedChart {
  const all = rowsOf(rows, chart).map((row) => cellOf(row, chart, personal));
  const trend = isTrend(chart, rows);
  const spansOf = (cells: readonly ShownRow[]): Span[] => cells.flatMap(({ label }) => (trend && spanOf(label)) || []);
  const protect = trend ? discloseOverTime : discloseOnce;

  const turn = ({ label }: ShownRow): number => [...chart.spare, label].indexOf(label);
  // A trend gives up its oldest rows, which matter least.
  let wanted: readonly (ShownRow & Cell)[] = [...highest(all, chart.top), ...all.filter((cell) => cell.aside)]
    .filter((cell) => spansOf([cell]).every(mayShow))
    .sort((a, b) => turn(a) - turn(b) || (trend ? byLabel(a, b) : byLabel(b, a)));
  const groups: Span[][] = [];
  // Each series may have a known total, and so may the whole.
  const series = [...new Set(all.map((cell) => cell.series))].map((name) => all.filter((cell) => cell.series === name));
  for (const cells of series.length > 1 ? [...series, all] : series) {
    const own = new Set(cells);
    const candidates = wanted.filter((cell) => own.has(cell));
    const disclosed = protect(cells, candidates);
    const kept = new Set(disclosed.shown);
    wanted = wanted.filter((cell) => kept.has(cell) || !own.has(cell));
    groups.push(...disclosed.groups.map(spansOf));
  }
  const shown = new Set(wanted);
  const lineOrder = peopleColumns(chart).length > 0 ? 'label' : 'query';
  const order = orders[chart.order ?? (chart.type === 'line' ? lineOrder : 'value')];
  return {
    rows: all
      .filter((cell) => shown.has(cell))
      .sort((a, b) => Number(a.aside) - Number(b.aside) || order(a, b))
      .map(({ people: _, ...row }) => row),
    partial: shown.size < all.length,
    groups,
  };
}
