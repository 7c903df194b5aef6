import type { Layout } from '../../../pipeline/source.js';
import { isEmpty } from '../header.js';
import type { Stage } from '../stage.js';
import type { Table } from '../table.js';
import type { Cursor } from './cursor.js';

/** Editors strip trailing spaces, so the last required field may be missing. Those before it must be whole. */
export function shortestLine({ columns }: Layout): number {
  const required = columns.flatMap(({ optional, position }) => (optional || !position ? [] : [position]));
  const [, beforeLast] = required.sort((a, b) => b[0] - a[0]);
  return beforeLast?.[1] ?? 1;
}

export function positionsOf({ columns }: Layout): (readonly [number, number])[] {
  return columns.map(({ position }) => position ?? [1, 0]);
}

function withoutPadding(cell: string): string {
  let end = cell.length;
  while (cell[end - 1] === ' ') end--;
  return cell.slice(0, end);
}

function byCharacters(text: string, layout: Layout): string[] {
  const composed = text.normalize('NFC');
  const characters = /[\u{10000}-\u{10ffff}]/u.test(composed) ? [...composed] : undefined;
  return positionsOf(layout).map(
    ([first, last]) => characters?.slice(first - 1, last).join('') ?? composed.slice(first - 1, last),
  );
}

function byBytes(text: string, layout: Layout): string[] {
  const bytes = Buffer.from(text);
  return positionsOf(layout).map(([first, last]) => bytes.toString('utf8', first - 1, last));
}

/** Whether the dates and numbers are where the layout puts them. `strictly` also looks inside a yyyyMMdd. */
function isAligned(cells: readonly string[], { columns }: Layout, strictly = false): boolean {
  return columns.every(({ value }, index) => {
    const cell = cells[index] ?? '';
    if (!value || value.type === 'text' || value.type === 'boolean') return true;
    const compact = strictly && cell.length === 8 && value.formats?.includes('yyyyMMdd');
    return (compact ? /^(1[89]\d\d|20\d\d|0000)(0\d|1[0-2])[0-3]\d$/ : /^[\d\s.,:/T+-]*$/).test(cell);
  });
}

/** Positions count characters. Some programs pad UTF-8 by bytes, which shows when only that puts the dates in place. */
function cut(text: string, layout: Layout): string[] {
  const cells = byCharacters(text, layout);
  if (isAligned(cells, layout, true)) return cells;
  const other = byBytes(text, layout);
  return isAligned(other, layout, true) && !other.join().includes('\uFFFD') ? other : cells;
}

export function fitsFixed(layout: Layout, text: string): boolean {
  return text.length >= shortestLine(layout) && isAligned(cut(text, layout), layout);
}

/** What to do with each line of a fixed-width file that the fast path leaves. */
export function fixedVisitor(cursor: Cursor, table: Table, stage: Stage): () => void {
  const shortest = shortestLine(table.layout);
  return () => {
    const { line } = cursor;
    const text = cursor.text();
    if (isEmpty(text) || line < table.firstLine) return;
    if (cursor.fault || text.length < shortest) stage.reject(line, cursor.fault ?? 'line_too_short', text);
    else stage.keep(line, cut(text, table.layout).map(withoutPadding));
  };
}
