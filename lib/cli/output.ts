// Results go to standard output; progress and messages to standard error.
import { once } from 'node:events';
import Table from 'cli-table3';

export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export const print = (text: string): Promise<void> => write(`${text}\n`);

export const printJson = (value: unknown): Promise<void> => print(JSON.stringify(value, null, 2));

/** Replaces control characters, with which data could move the cursor or retitle the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export const warn = (message: string): void => tell(`warning: ${message}`);

export const formatCount = (count: number): string => count.toLocaleString('en-US');

const borderless = Object.fromEntries(
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid'
    .split(' ')
    .map((part) => [part, '']),
);

/** Aligned columns under a ruled header. `numeric` says which are aligned to the right. */
export function formatTable(
  head: readonly string[],
  rows: readonly (readonly string[])[],
  numeric: (column: number) => boolean = () => false,
): string {
  const table = new Table({
    chars: { ...borderless, middle: '  ' },
    colAligns: head.map((_, column) => (numeric(column) ? 'right' : 'left')),
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  for (const row of [head, ...rows]) table.push(row.map((cell) => printable(cell).replaceAll('\n', ' ')));
  const [first = '', ...others] = table.toString().split('\n');
  return [first, '─'.repeat(first.length), ...others].map((line) => line.trimEnd()).join('\n');
}
