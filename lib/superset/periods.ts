// The choices of the dashboard's filter on the period.
import { UsageError } from '../pipeline/errors.js';
import type { Answer } from '../report/answers.js';
import { type Span, spanOf } from '../report/periods.js';

export interface PeriodChoice {
  readonly label: string;
  /** Absent for the choice that leaves each figure its own period. */
  readonly span?: Span | undefined;
}

export const allTime: Span = { start: '1000-01-01', end: '9999-12-31' };

/** Each choice repeats the query in its dataset, and Athena limits a statement's length. */
const mostYears = 15;
const mostAdded = 24;

/** The last years that have data. When that data is current, next year too, so that January needs no new bundle. */
export function yearChoices(answers: readonly Answer[], thisYear = new Date().getUTCFullYear()): PeriodChoice[] {
  const known = answers.flatMap(({ period: { data } }) => (data ? [data.start, data.end] : []));
  const years = known.map((day) => Number(day.slice(0, 4)));
  const newest = years.length > 0 ? Math.max(...years) : thisYear;
  const last = newest >= thisYear ? thisYear + 1 : newest;
  const count = years.length > 0 ? Math.min(mostYears, last - Math.min(...years) + 1) : mostYears;
  return Array.from({ length: count }, (_, age) => String(last - age)).map((label) => ({ label, span: spanOf(label) }));
}

/** Reads periods such as `2019-03` or `2019-01..2019-06`. */
export function addedChoices(texts: readonly string[]): PeriodChoice[] {
  if (texts.length > mostAdded) throw new UsageError(`A dashboard takes at most ${mostAdded} added periods.`);
  return texts.map((label) => {
    const [first = '', last = first, extra] = label.split('..');
    const [start, end] = [spanOf(first)?.start, spanOf(last)?.end];
    if (start && end && start <= end && extra === undefined) return { label, span: { start, end } };
    throw new UsageError(
      `A period is a year, a month, a day, or two of them in order such as 2019-01..2019-06, not "${label}".`,
    );
  });
}
