// The fast path through a file: kernels/table takes the plainly well-formed rows, without making strings of them.
import { windowBytes } from '../../parquet/file.js';
import type { TableKernel } from '../../parquet/kernel.js';
import { headerKey } from '../header.js';
import { limits } from '../limits.js';
import type { Stage } from '../stage.js';
import { canFilterOnBytes, isCompact, type YearFilter } from '../years.js';
import type { Cursor } from './cursor.js';
import type { TextTable } from './detect.js';
import { positionsOf, shortestLine } from './fixed.js';
import { carriageReturn, lineFeed } from './lines.js';

/** Keeps a year or a position within the kernel's 32-bit integers. */
const bounded = (value: number): number => Math.max(0, Math.min(value, 2 ** 30));

function describeRows({ calls, bytes }: TableKernel, { layout, dialect, header, width, stored }: TextTable): void {
  if (dialect.delimiter === undefined) {
    calls.setFixed(bounded(shortestLine(layout)), limits.rowBytes);
    for (const [field, [first, last]] of positionsOf(layout).entries())
      calls.setPosition(field, bounded(first - 1), bounded(last));
    return;
  }
  calls.setDelimited(
    dialect.delimiter.charCodeAt(0),
    dialect.quoting,
    dialect.backslashes ?? false,
    width,
    stored,
    limits.rowBytes,
  );
  for (const cell of header?.cells ?? [])
    calls.addHeader(calls.windowAt(), bytes().write(headerKey(cell), calls.windowAt(), windowBytes));
}

/** A function that stages such rows from the cursor's next one on, and moves the cursor past them. */
export function fastPathFor(cursor: Cursor, table: TextTable, stage: Stage, years: YearFilter | undefined): () => void {
  const { rows: file, fields } = stage;
  const { calls, bytes } = file.kernel;
  const hasLongDelimiter = Buffer.byteLength(table.dialect.delimiter ?? '') > 1;
  if (hasLongDelimiter || Math.max(table.width, fields.length) > limits.columns) return () => {};
  describeRows(file.kernel, table);
  for (const [column, field] of fields.entries()) calls.setColumn(column, field);
  const dated = table.declared.find(({ column }) => column.name === years?.column);
  const spec = dated?.column.value ?? { type: 'date' };
  if (years && dated && canFilterOnBytes(spec))
    calls.setYears(dated.index, bounded(years.from), bounded(years.to), isCompact(spec));

  const window = calls.windowAt();
  const lastToExamine = Math.max(1, table.header?.line ?? table.firstLine - 1);
  let inWindow: Buffer | undefined;
  return () => {
    if (cursor.nextLine <= lastToExamine || cursor.bytes.length > windowBytes) return;
    if (cursor.bytes[cursor.next] === lineFeed || cursor.bytes[cursor.next] === carriageReturn) return;
    if (inWindow !== cursor.bytes) bytes().set(cursor.bytes, window);
    inWindow = cursor.bytes;
    do {
      cursor.next = calls.takeRows(window + cursor.next, window + inWindow.length, cursor.nextLine) - window;
      cursor.nextLine = calls.nextLine();
    } while (file.writeIfFull());
    stage.filtered = calls.filteredCount();
  };
}
