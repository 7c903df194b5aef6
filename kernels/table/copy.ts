// PostgreSQL's COPY, as text: fields between tabs, \N for NULL, and a backslash before a few bytes.
import { backslash, lineFeed, nextStop, tab } from './bytes';
import { absent, endRow, reserve, setCell } from './group';

/** The letters that stand for the bytes 8 to 13. */
const letters = memory.data<u8>([0x62, 0x74, 0x6e, 0x76, 0x66, 0x72]); // b t n v f r

function meaningOf(sign: u8): u8 {
  for (let index: u8 = 0; index < 6; index++) if (load<u8>(letters + index) === sign) return 8 + index;
  return sign;
}

/** Rewrites a field in place, and returns its length. */
function withoutEscapes(start: usize, end: usize): i32 {
  if (end - start === 2 && load<u8>(start) === backslash && load<u8>(start, 1) === 0x4e) return absent;
  let to = start;
  for (let from = start; from < end; from++) {
    const byte = load<u8>(from);
    store<u8>(to++, byte === backslash ? meaningOf(load<u8>(++from)) : byte);
  }
  return i32(to - start);
}

/** Takes the line that has been put in the reserved room. False when it has not so many fields. */
export function takeCopyRow(bytes: usize, columns: i32): bool {
  const first = reserve(bytes);
  const last = first + bytes - 1;
  if (bytes === 0 || load<u8>(last) !== lineFeed) return false;
  const backslashes = i8x16.splat(backslash);
  let start = first;
  for (let column = 0; column < columns; column++) {
    if (start > last) return false;
    let end = nextStop(start, backslashes, backslashes);
    let escaped = false;
    for (; end < last && load<u8>(end) !== tab; end = nextStop(end + 1, backslashes, backslashes)) escaped = true;
    setCell(column, start, escaped ? withoutEscapes(start, end) : i32(end - start));
    start = end + 1;
  }
  if (columns > 0 && start <= last) return false;
  endRow(bytes, 0);
  return true;
}
