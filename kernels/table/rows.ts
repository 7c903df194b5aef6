// Takes the plainly well-formed rows of a file. It stops at any other, which lib/bronze/files/text then examines.
import { copyShort } from '../memory';
import {
  backslash,
  carriageReturn,
  equalBits,
  lineFeed,
  nextStop,
  nextUnprintable,
  quote,
  space,
  stopBits,
} from './bytes';
import { absent, endRow, isFull, reserve, setCell } from './group';
import { forgetHeaders, isSurelyData } from './headers';
import { isSurelyOutside, setYears } from './years';

const mostFields = 1024;
/** For each field of the row at hand, a start and an end. */
const bounds = memory.data(mostFields * 8);
/** For each field of a fixed-width line, the same, from the line's start. */
const positions = memory.data(mostFields * 8);
/** For each column, its field. */
const places = memory.data(mostFields * 4);

let columns: i32 = 0;
let width: i32 = 0;
let stored: i32 = 0;
let fixed: bool = false;
let delimiter: u8 = 0;
let quoting: bool = false;
/** The byte that, like a quote, stops the scan of a quoted field. */
let escapeByte: u8 = 0;
let shortest: usize = 0;
let longest: usize = 0;
let line: f64 = 0;
let filtered: f64 = 0;

/** Forgets the previous file, so that one instance can read many. */
export function startFile(): void {
  columns = 0;
  fixed = false;
  filtered = 0;
  setYears(-1, 0, 0, false);
  forgetHeaders();
}

export function setColumn(column: i32, field: i32): void {
  store<i32>(places + column * 4, field);
  columns = column + 1;
}

/** A row has `fields` fields, and those past `storedFields` are empty. */
export function setDelimited(
  byte: u8,
  quotes: bool,
  backslashes: bool,
  fields: i32,
  storedFields: i32,
  mostBytes: usize,
): void {
  delimiter = byte;
  quoting = quotes;
  escapeByte = backslashes ? backslash : quote;
  width = fields;
  stored = storedFields;
  longest = mostBytes;
}

export function setFixed(leastBytes: usize, mostBytes: usize): void {
  fixed = true;
  shortest = leastBytes;
  longest = mostBytes;
}

export function setPosition(field: i32, start: u32, end: u32): void {
  store<u32>(positions + field * 8, start);
  store<u32>(positions + field * 8, end, 4);
  width = field + 1;
}

export function nextLine(): f64 {
  return line;
}

export function filteredCount(): f64 {
  return filtered;
}

function setBounds(field: i32, start: usize, end: usize): void {
  store<u32>(bounds + field * 8, start);
  store<u32>(bounds + field * 8, end, 4);
}

function isLineEnd(at: usize): bool {
  return load<u8>(at) === lineFeed || load<u8>(at) === carriageReturn;
}

/** The end of a row on one line, of the right width, with quotes only around whole fields. 0 for any other. */
function splitDelimited(first: usize): usize {
  const delimiters = i8x16.splat(delimiter);
  const quotes = quoting ? i8x16.splat(quote) : delimiters;
  let end = first - 1;
  for (let field = 0; field < width; field++) {
    if (field > 0 && load<u8>(end) !== delimiter) return 0;
    let start = end + 1;
    end = nextStop(start, delimiters, quotes);
    let valueEnd = end;
    if (quoting && load<u8>(start) === quote) {
      valueEnd = nextStop(++start, quotes, i8x16.splat(escapeByte));
      if (load<u8>(valueEnd) !== quote) return 0;
      end = valueEnd + 1;
    }
    if (field >= stored && valueEnd > start) return 0;
    setBounds(field, start, valueEnd);
  }
  return isLineEnd(end) ? end : 0;
}

/** The same, sooner, for a row with no quote at all: 64 bytes are compared at a time. */
function splitUnquoted(first: usize): usize {
  const delimiters = i8x16.splat(delimiter);
  const quotes = i8x16.splat(quoting ? quote : lineFeed);
  let field = 0;
  let start = first;
  let end: usize = 0;
  for (let block = first; end === 0; block += 64) {
    let separators = equalBits(block, delimiters);
    const stops = stopBits(block, quotes) & ~separators;
    if (stops !== 0) end = block + usize(ctz(stops));
    for (separators &= (stops - 1) & ~stops; separators !== 0 && field < width; separators &= separators - 1) {
      const at = block + usize(ctz(separators));
      setBounds(field++, start, at);
      start = at + 1;
    }
  }
  if (field !== width - 1 || !isLineEnd(end)) return 0;
  setBounds(field, start, end);
  return end;
}

/** The end of a line of ASCII that is long enough and starts with no blank. 0 for any other. */
function splitFixed(first: usize): usize {
  const end = nextUnprintable(first);
  if (!isLineEnd(end) || end - first < shortest || load<u8>(first) <= space) return 0;
  for (let field = 0; field < width; field++) {
    const position = positions + field * 8;
    setBounds(field, min(first + load<u32>(position), end), min(first + load<u32>(position, 4), end));
  }
  return end;
}

/** An empty field is NULL. Fixed-width ones lose the padding on their right. */
function keep(first: usize, bytes: usize): void {
  const copy = reserve(bytes);
  copyShort(copy, first, bytes);
  for (let column = 0; column < columns; column++) {
    const field = bounds + load<i32>(places + column * 4) * 8;
    const start = usize(load<u32>(field));
    let end = usize(load<u32>(field, 4));
    if (fixed) while (end > start && load<u8>(end - 1) === space) end--;
    setCell(column, copy + start - first, end > start ? i32(end - start) : absent);
  }
  endRow(bytes, line);
}

/** Goes over whole lines of UTF-8 until one needs examining or the row group is full. Returns where it stopped. */
export function takeRows(from: usize, to: usize, firstLine: f64): usize {
  let at = from;
  // 0xEF may open a byte-order mark.
  for (line = firstLine; at < to && !isFull() && load<u8>(at) !== 0xef; line++) {
    let end = fixed ? splitFixed(at) : stored === width ? splitUnquoted(at) : 0;
    if (end === 0 && !fixed) end = splitDelimited(at);
    if (end === 0 || end - at > longest) break;
    if (isSurelyOutside(bounds)) filtered++;
    else if (fixed || isSurelyData(bounds, stored)) keep(at, end - at);
    else break;
    at = end + (load<u8>(end) === carriageReturn && end + 1 < to && load<u8>(end, 1) === lineFeed ? 2 : 1);
  }
  return at;
}
