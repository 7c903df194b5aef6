import type { Table } from '../pipeline/pipeline.js';
import { type Html, html } from '../report/page/html.js';
import { at, boxWidth, drawing, tableBox } from './drawing.js';
import { layOut, type Slot, sum } from './layout.js';

const top = 44;
const firstColumn = { bronze: 0, silver: 1, gold: 2 };
const headings = ['Bronze', 'Silver', 'Gold'];

/** Each table comes after its inputs. Pointing at a table brings out the lines to its inputs and to its readers. */
export function flowOf(tables: readonly Table[]): Html {
  const depths = new Map<string, number>();
  const columns = layOut(
    tables.map(({ name, layer, inputs }) => {
      const column = Math.max(firstColumn[layer], ...inputs.map((input) => (depths.get(input) ?? 0) + 1));
      depths.set(name, column);
      return { name, inputs: [...new Set(inputs)], column };
    }),
  );
  const widths = columns.map((slots) => boxWidth(slots.flatMap(({ name, isNode }) => (isNode ? name : []))));
  // The more a column's lines climb or fall, the more room they get before it.
  const gaps = columns.map((slots, column) => {
    const climb = slots.flatMap(({ y, before }) => before.map((from) => Math.abs(from.y - y)));
    return column === 0 ? 0 : Math.round(Math.min(130, 30 + 1.6 * Math.sqrt(sum(climb))));
  });
  const left = (column: number): number => sum(widths.slice(0, column)) + sum(gaps.slice(0, column + 1));
  const line = (from: Slot, to: Slot): string => {
    const [x, y, end] = [left(to.column), top + from.y, top + to.y];
    const gap = gaps[to.column] ?? 0;
    const across = to.isNode ? '' : `h${widths[to.column]}`;
    return `M${at(x - gap, y)}C${at(x - gap / 2, y, x - gap / 2, end, x, end)}${across}`;
  };
  const linesTo = (slot: Slot): string[] =>
    slot.before.flatMap((from) => [line(from, slot), ...(from.isNode ? [] : linesTo(from))]);
  const linesFrom = (slot: Slot): string[] =>
    slot.after.flatMap((to) => [line(slot, to), ...(to.isNode ? [] : linesFrom(to))]);

  const slots = columns.flat();
  const boxes = slots
    .filter(({ isNode }) => isNode)
    .map((slot) => {
      const box = { x: left(slot.column), y: top + slot.y, width: widths[slot.column] ?? 0, height: 24 };
      const own = html`<path class="own" d="${[...linesTo(slot), ...linesFrom(slot)]}"/>`;
      return tableBox(slot.name, headings[slot.column]?.toLowerCase() ?? 'gold', box, undefined, own);
    });
  const titles = headings
    .slice(0, columns.length)
    .map((text, column) => html`<text class="heading" x="${at(left(column))}" y="16">${text}</text>`);
  const lines = html`<path d="${slots.flatMap((to) => to.before.map((from) => line(from, to)))}"/>`;
  const height = top + Math.max(0, ...slots.map(({ y }) => y)) + 16;
  return drawing('The flow of tables', left(columns.length), height, [titles, lines, boxes]);
}
