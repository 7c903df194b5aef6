// Periods, as their first and last days in ISO form, which compare as text.
import { readParameter } from '../pipeline/parameters.js';

export interface Span {
  readonly start: string;
  readonly end: string;
}

const dayLength = 86_400_000;
const isoDay = (time: number): string => new Date(time).toISOString().slice(0, 10);
const monthIndex = (day: string): number => Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7)) - 1;

/** The days of a label such as 2019, 2019-03 or 2019-03-04. */
export function spanOf(label: string): Span | undefined {
  const [start, end] = (['period_start', 'period_end'] as const).map((type) =>
    readParameter({ type, default: '', description: '' }, label),
  );
  return start && end ? { start, end } : undefined;
}

const isWholeMonths = ({ start, end }: Span): boolean =>
  start.endsWith('-01') && isoDay(Date.parse(end) + dayLength).endsWith('-01');

export const isWholeYears = ({ start, end }: Span): boolean => start.endsWith('-01-01') && end.endsWith('-12-31');

/** As many months, or else as many days, just before. */
export function spanBefore(span: Span): Span {
  const [start, end] = [Date.parse(span.start), Date.parse(span.end)];
  const months = 2 * monthIndex(span.start) - monthIndex(span.end) - 1;
  const first = isWholeMonths(span) ? Date.UTC(Math.floor(months / 12), months % 12) : 2 * start - end - dayLength;
  return { start: isoDay(first), end: isoDay(start - dayLength) };
}

export const overlaps = (a: Span, b: Span): boolean => a.start <= b.end && b.start <= a.end;
export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** Whether labels are all years, all months or all days. */
export const isCalendar = (labels: readonly string[]): boolean =>
  labels.length > 0 && labels.every((label) => label.length === labels[0]?.length && spanOf(label));

const mostLabels = 5000;

/** Calendar labels in order, with those that are missing between the first and the last. */
export function withGaps(labels: readonly string[]): string[] {
  const sorted = [...new Set(labels)].sort();
  const filled = sorted.slice(0, 1);
  for (let label = filled[0]; label && label !== sorted.at(-1); label = filled.at(-1)) {
    if (filled.length > mostLabels) return sorted;
    filled.push(isoDay(Date.parse(spanOf(label)?.end ?? '') + dayLength).slice(0, label.length));
  }
  return filled;
}
