import type { Session } from '../engine/duckdb.js';
import { identifier } from '../pipeline/quote.js';
import { threshold } from './disclosure.js';
import { type Span, spanOf } from './periods.js';

/**
 * The first and last month of a `table.column` of dates or of years. About people, a year counts only when it has
 * enough rows: one stray date must neither show on the page nor decide which year is the last.
 */
export async function dataSpan(session: Session, reference: string, personal: boolean): Promise<Span | undefined> {
  const [table, column] = reference.split('.').map(identifier);
  const months = `SELECT left(CAST(${column} AS VARCHAR), 7) AS month, count(*) AS n FROM ${table} GROUP BY ${column}`;
  const [found] = await session.rows(`SELECT min(first) AS first, max(last) AS last FROM (
    SELECT min(month) AS first, max(month) AS last FROM (${months})
    WHERE regexp_full_match(month, '[1-9]\\d{3}(-\\d\\d)?')
    GROUP BY left(month, 4) HAVING sum(n) >= ${personal ? threshold : 1})`);
  const [first, last] = [spanOf(String(found?.first)), spanOf(String(found?.last))];
  return first && last && { start: first.start, end: last.end };
}

/** The last year whose data reaches December, or else the only year. */
export function lastFullYear({ start, end }: Span): Span | undefined {
  const year = Number(end.slice(0, 4)) - (end.endsWith('-12-31') ? 0 : 1);
  return spanOf(String(Math.max(year, Number(start.slice(0, 4)))));
}
