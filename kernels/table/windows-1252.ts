// Turns Windows-1252 into UTF-8. It stops at bytes that may be of another encoding, which
// lib/bronze/files/text/encoding.ts then examines.
import { copyShort, reach } from '../memory';
import { carriageReturn, highBits, lineFeed } from './bytes';
import { windowAt } from './group';

/** For each byte past ASCII: up to three bytes of UTF-8, then their number. 0 for a byte to stop at. */
const characters = memory.data(128 * 4);

let output: usize = 0;
let outputEnd: usize = 0;
let letters: i32 = 0;

export function setCharacter(byte: i32, utf8: u32, length: u32): void {
  store<u32>(characters + (byte - 0x80) * 4, utf8 | (length << 24));
}

/** Where to put so many bytes of whole lines. */
export function encodedAt(bytes: usize): usize {
  output = windowAt() + bytes + 64;
  reach(output + 3 * bytes);
  return windowAt();
}

export function decodedAt(): usize {
  return output;
}

export function decodedEnd(): usize {
  return outputEnd;
}

/** The accented letters among the lines that were last decoded. */
export function lettersSeen(): i32 {
  return letters;
}

function isLetter(byte: u8): bool {
  return u32(byte) - 0xc0 <= 0xfc - 0xc0;
}

/** Whether the bytes here could open a UTF-8 character, or are four past ASCII in a row, as in another alphabet. */
function isDoubtful(at: usize): bool {
  const four = load<u32>(at);
  if ((four & 0x8000) === 0) return false;
  const mayBeUtf8 = u8(four) >= 0xc2 && (four & 0xc000) === 0x8000;
  return mayBeUtf8 || (four & 0x80808080) === 0x80808080;
}

/** Takes back what was decoded of the line that `stop` is in, and returns the line's start. */
function backToLineStart(from: usize, stop: usize): usize {
  let at = stop;
  for (; at > from && load<u8>(at - 1) !== lineFeed && load<u8>(at - 1) !== carriageReturn; at--) {
    const byte = load<u8>(at - 1);
    outputEnd -= byte < 0x80 ? 1 : load<u8>(characters + (i32(byte) - 0x80) * 4, 3);
    if (isLetter(byte)) letters--;
  }
  return at;
}

/** Decodes lines up to the first doubtful one, and returns where that one starts, or `to`. */
export function decodeWindows1252(from: usize, to: usize): usize {
  let done = from;
  let end = output;
  letters = 0;
  for (let block = from; block < to; block += 64) {
    for (let high = highBits(block); high !== 0; high &= high - 1) {
      const at = block + usize(ctz(high));
      if (at >= to) break;
      copyShort(end, done, at - done);
      end += at - done;
      const byte = load<u8>(at);
      const character = load<u32>(characters + (i32(byte) - 0x80) * 4);
      if (character === 0 || isDoubtful(at)) {
        outputEnd = end;
        return backToLineStart(from, at);
      }
      store<u32>(end, character);
      end += character >> 24;
      letters += i32(isLetter(byte));
      done = at + 1;
    }
  }
  copyShort(end, done, to - done);
  outputEnd = end + (to - done);
  return to;
}
