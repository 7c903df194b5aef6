// Lays out a graph from left to right, in Sugiyama's way: columns, then an order in each, then heights.

export interface GraphNode {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly column: number;
}

/** A node, or the place where its lines cross a later column. All the lines from one node share such a place. */
export interface Slot {
  readonly name: string;
  readonly column: number;
  readonly isNode: boolean;
  readonly before: Slot[];
  readonly after: Slot[];
  /** Of its middle. */
  y: number;
}

const heightOf = ({ isNode }: Slot): number => (isNode ? 32 : 9);
export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Each node comes after its inputs, and in a later column. */
function slotsOf(nodes: readonly GraphNode[]): Slot[] {
  const slots = new Map<string, Slot>();
  const slotAt = (name: string, column: number, inputs?: readonly string[]): Slot => {
    const known = slots.get(`${name} ${column}`);
    if (known) return known;
    const before = (inputs ?? [name]).map((input) => slotAt(input, column - 1));
    const slot = { name, column, isNode: inputs !== undefined, before, after: [], y: slots.size };
    for (const each of before) each.after.push(slot);
    slots.set(`${name} ${column}`, slot);
    return slot;
  };
  for (const { name, column, inputs } of nodes) slotAt(name, column, inputs);
  return [...slots.values()];
}

/** Puts each slot as near to its neighbours as it can be without overlap: slots that would collide move as one block. */
function place(column: readonly Slot[], neighbours: (slot: Slot) => readonly Slot[]): void {
  const wishes = column
    .map((slot) => ({ slot, y: neighbours(slot).length > 0 ? mean(neighbours(slot).map(({ y }) => y)) : slot.y }))
    .sort((a, b) => a.y - b.y || a.slot.y - b.slot.y);
  const blocks: { slot: Slot; offset: number; shift: number }[][] = [];
  const shiftOf = (block: readonly { shift: number }[]): number => mean(block.map(({ shift }) => shift));
  let top = 0;
  for (const { slot, y } of wishes) {
    const offset = top + heightOf(slot) / 2;
    top += heightOf(slot);
    let block = [{ slot, offset, shift: y - offset }];
    while (shiftOf(blocks.at(-1) ?? [{ shift: -Infinity }]) > shiftOf(block))
      block = [...(blocks.pop() ?? []), ...block];
    blocks.push(block);
  }
  for (const block of blocks) {
    const shift = shiftOf(block);
    for (const { slot, offset } of block) slot.y = offset + shift;
  }
}

/** The slots by column. The highest is at 0. */
export function layOut(nodes: readonly GraphNode[]): Slot[][] {
  const slots = slotsOf(nodes);
  const count = Math.max(0, ...nodes.map(({ column }) => column + 1));
  const columns = Array.from({ length: count }, (_, index) => slots.filter(({ column }) => column === index));
  for (let sweep = 0; sweep < 12; sweep += 1) {
    for (const column of columns) place(column, ({ before }) => before);
    for (const column of columns.toReversed()) place(column, ({ after }) => after);
  }
  for (const column of columns) place(column, ({ before }) => before);
  const top = Math.min(...slots.map(({ y }) => y));
  for (const slot of slots) slot.y = Math.round(slot.y - top);
  return columns;
}
