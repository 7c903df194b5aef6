// Turns Windows-1252 into UTF-8. It stops at bytes that may be of another encoding, which
// lib/bronze/files/text/encoding.ts then examines.
import { reach } from '../memory';
import { carriageReturn, lineFeed } from './bytes';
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
  return byte >= 0xc0 && byte <= 0xfc;
}

/** Whether the bytes here could open a UTF-8 character, or are four past ASCII in a row, as in another alphabet. */
function isDoubtful(at: usize): bool {
  const four = load<u32>(at);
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
  let at = from;
  let end = output;
  letters = 0;
  while (at < to) {
    const bytes = v128.load(at);
    v128.store(end, bytes);
    const high = i8x16.bitmask(bytes);
    const ascii: usize = high === 0 ? 16 : ctz(high);
    at += ascii;
    end += ascii;
    if (high === 0 || at >= to) continue;
    const byte = load<u8>(at);
    const character = load<u32>(characters + (i32(byte) - 0x80) * 4);
    if (character === 0 || isDoubtful(at)) {
      outputEnd = end;
      return backToLineStart(from, at);
    }
    store<u32>(end, character);
    end += character >> 24;
    letters += i32(isLetter(byte));
    at++;
  }
  outputEnd = end - (at - to);
  return to;
}
