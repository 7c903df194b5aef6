// What kernels/table exports. Places are addresses in its memory, and it gives 0 or 1 for false or true.
import { type Kernel, startKernel } from '../../engine/kernel.js';

interface GroupCalls {
  setUp(columns: number, groupRows: number, groupBytes: number, windowBytes: number): void;
  reserve(bytes: number): number;
  setCell(column: number, start: number, length: number): void;
  endRow(bytes: number, line: number): void;
  isFull(): number;
  rowCount(): number;
  linesAt(): number;
  clear(): void;
}

interface EncodingCalls {
  markPresent(column: number): number;
  presentAt(): number;
  encodePlain(column: number): number;
  encodeDictionary(column: number, seed: number): number;
  setShape(shape: number): void;
  shapeNow(): number;
  entryCount(): number;
  indexesAt(): number;
}

interface ReadingCalls {
  takeCopyRow(bytes: number, columns: number): number;
  startFile(): void;
  setColumn(column: number, field: number): void;
  setDelimited(
    delimiter: number,
    quoting: boolean,
    backslashes: boolean,
    width: number,
    stored: number,
    mostBytes: number,
  ): void;
  setFixed(leastBytes: number, mostBytes: number): void;
  setPosition(field: number, start: number, end: number): void;
  setYears(field: number, from: number, to: number, compact: boolean): void;
  addHeader(start: number, length: number): void;
  windowAt(): number;
  takeRows(from: number, to: number, line: number): number;
  nextLine(): number;
  filteredCount(): number;
}

interface DecodingCalls {
  setCharacter(byte: number, utf8: number, length: number): void;
  encodedAt(bytes: number): number;
  decodeWindows1252(from: number, to: number): number;
  decodedAt(): number;
  decodedEnd(): number;
  lettersSeen(): number;
}

export type TableKernel = Kernel<GroupCalls & EncodingCalls & ReadingCalls & DecodingCalls>;

/** Starting an instance costs more than reading a small file, so a few are kept. An instance's memory never shrinks. */
const idle: TableKernel[] = [];
const kept = { instances: 4, bytes: 24 * 2 ** 20 } as const;

export function acquireKernel(): TableKernel {
  const kernel: TableKernel = idle.pop() ?? startKernel('table');
  kernel.calls.startFile();
  return kernel;
}

export function releaseKernel(kernel: TableKernel): void {
  if (idle.length < kept.instances && kernel.bytes().length <= kept.bytes) idle.push(kernel);
}
