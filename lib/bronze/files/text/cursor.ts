import { limits, rowTooLong } from '../limits.js';

export interface Dialect {
  /** One character. Absent for fixed width. */
  readonly delimiter: string | undefined;
  readonly quoting: boolean;
  /** True when, inside quotes, `\"` is a quote and `\\` a backslash. */
  readonly backslashes?: boolean;
}

const [lineFeed, carriageReturn, space, quote, backslash] = [0x0a, 0x0d, 0x20, 0x22, 0x5c];

/** Walks over the rows of UTF-8 text, byte by byte, and notes where their fields end. */
export class Cursor {
  /** Ends with a line end, which is what stops the loops below. */
  bytes: Buffer = Buffer.alloc(0);
  /** The row is `bytes[start..end]`, without its line end. */
  start = 0;
  end = 0;
  line = 0;
  /** Where each field ends, up to the limit on columns. */
  private readonly ends = new Int32Array(limits.columns + 1);
  fields = 0;
  /** Line breaks inside quotes. */
  breaks = 0;
  fault: 'unclosed_quote' | 'stray_quote' | 'nul_byte' | undefined;
  /** A row that spans lines is given up past this many fields, so that one open quote cannot make the reading quadratic. */
  width: number = limits.columns;

  /** Where the next row starts. */
  next = 0;
  nextLine = 1;
  private last = false;
  /** Its bytes in UTF-8: two for `§`. */
  private readonly delimiter: Buffer;
  private readonly quoting: boolean;
  private readonly escaped: RegExp;
  private readonly stops = new Uint8Array(256);

  constructor({ delimiter = '', quoting, backslashes }: Dialect) {
    this.delimiter = Buffer.from(delimiter);
    this.quoting = quoting;
    this.escaped = backslashes ? /"(")|\\(["\\])/g : /"(")()/g;
    for (const byte of [0, lineFeed, carriageReturn, quote, this.delimiter[0] ?? 0]) this.stops[byte] = 1;
    if (backslashes) this.stops[backslash] = 1;
  }

  /** Takes more whole lines, after what is left of the previous ones. */
  feed(chunk: Buffer, last: boolean): void {
    this.bytes = this.next < this.bytes.length ? Buffer.concat([this.bytes.subarray(this.next), chunk]) : chunk;
    this.next = 0;
    this.last = last;
  }

  /** Moves to the next row. False when that needs more text. */
  advance(): boolean {
    const { bytes } = this;
    let at = this.next;
    if (at >= bytes.length) return false;
    // Files that were joined end to end have a byte-order mark in the middle.
    while (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
    this.start = at;
    this.line = this.nextLine;
    this.breaks = 0;
    this.fault = undefined;
    return this.readRow();
  }

  private readRow(): boolean {
    const { bytes, stops, ends, delimiter } = this;
    let at = this.start;
    let fields = 0;
    for (let fieldStart = at; ; ) {
      let byte = bytes[at] ?? lineFeed;
      while (stops[byte] === 0) byte = bytes[++at] ?? lineFeed;
      if (this.isDelimiter(at)) {
        if (fields < limits.columns) ends[fields] = at;
        fields++;
        at += delimiter.length;
        fieldStart = at;
      } else if (byte === lineFeed || byte === carriageReturn) {
        break;
      } else if (byte === quote && this.quoting && (at === fieldStart || this.onlySpaces(fieldStart, at))) {
        at = this.pastQuoted(at + 1);
        const isOpen = at < 0 && (this.fault ?? 'nul_byte') === 'nul_byte';
        if (isOpen && !this.last && bytes.length - this.start <= limits.rowBytes) return false;
        if (at < 0 || (this.breaks > 0 && (fields >= this.width || at - this.start > limits.rowBytes))) {
          return this.keepFirstLine(this.fault ?? 'unclosed_quote');
        }
      } else {
        if (byte === 0) this.fault = 'nul_byte';
        at++;
      }
    }
    if (fields <= limits.columns) ends[fields] = at;
    this.fields = fields + 1;
    return this.endAt(at);
  }

  /** Gives up a row at the end of its first line, so that the lines after it are read on their own. */
  keepFirstLine(fault: NonNullable<Cursor['fault']>): true {
    let at = this.start;
    while (this.bytes[at] !== lineFeed && this.bytes[at] !== carriageReturn) at++;
    this.fault = fault;
    this.breaks = 0;
    this.fields = 0;
    return this.endAt(at);
  }

  text(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }

  private fieldStart(index: number): number {
    return index === 0 ? this.start : (this.ends[index - 1] ?? 0) + this.delimiter.length;
  }

  cells(): string[] {
    const cells: string[] = [];
    for (let index = 0; index < Math.min(this.fields, limits.columns + 1); index++) {
      const cell = this.bytes.toString(
        'utf8',
        this.fieldStart(index),
        index < limits.columns ? this.ends[index] : this.end,
      );
      const quoted = this.quoting && /^ *"/.test(cell);
      cells.push(quoted ? cell.trim().slice(1, -1).replace(this.escaped, '$1$2').replace(/\r\n?/g, '\n') : cell);
    }
    return cells;
  }

  private endAt(at: number): true {
    if (at - this.start > limits.rowBytes) throw rowTooLong(this.line);
    this.end = at;
    this.next = this.bytes[at] === carriageReturn && this.bytes[at + 1] === lineFeed ? at + 2 : at + 1;
    this.nextLine = this.line + this.breaks + 1;
    return true;
  }

  private isDelimiter(at: number): boolean {
    const { bytes, delimiter } = this;
    if (bytes[at] !== delimiter[0]) return false;
    for (let index = 1; index < delimiter.length; index++) if (bytes[at + index] !== delimiter[index]) return false;
    return true;
  }

  private onlySpaces(from: number, to: number): boolean {
    let at = to;
    while (at > from && this.bytes[at - 1] === space) at--;
    return at === from;
  }

  /** The end of a quoted field, or -1 when it has none. */
  private pastQuoted(from: number): number {
    const { bytes, stops, delimiter } = this;
    for (let at = from; at < bytes.length; at++) {
      let byte = bytes[at] ?? lineFeed;
      while (stops[byte] === 0) byte = bytes[++at] ?? lineFeed;
      if (byte === quote) {
        if (bytes[++at] === quote) continue;
        while (bytes[at] === space && delimiter[0] !== space) at++;
        const after = bytes[at];
        if (this.isDelimiter(at) || after === lineFeed || after === carriageReturn) return at;
        this.fault = this.breaks > 0 ? 'unclosed_quote' : 'stray_quote';
        return -1;
      }
      if (byte === backslash && (bytes[at + 1] === quote || bytes[at + 1] === backslash)) at++;
      else if (byte === 0) this.fault = 'nul_byte';
      else if (byte === lineFeed || (byte === carriageReturn && bytes[at + 1] !== lineFeed)) this.breaks++;
    }
    return -1;
  }
}

/** Calls `visit` with the cursor on each row in turn, except those that `fastPath` moves it past. */
export async function walk(
  cursor: Cursor,
  chunks: AsyncIterable<Buffer>,
  visit: () => void,
  fastPath: () => void = () => {},
): Promise<void> {
  const take = (chunk: Buffer, last: boolean): void => {
    cursor.feed(chunk, last);
    for (fastPath(); cursor.advance(); fastPath()) visit();
  };
  for await (const chunk of chunks) take(chunk, false);
  take(Buffer.alloc(0), true);
}
