import iconv from 'iconv-lite';
import { startKernel } from '../../../engine/kernel.js';
import type { TableKernel } from '../../parquet/kernel.js';
import { totalLength } from '../bytes.js';
import { carriageReturn, lineFeed } from './lines.js';

/** The bytes that may show another code page: see `foreignAccent` and `foreignWord` in encoding.ts. */
const doubtful = /[\x81-\x83\x87-\x8a\x8d-\x90\x9d\xa8]/;

function startDecoder(): TableKernel {
  const decoder: TableKernel = startKernel('table');
  for (let byte = 0x80; byte <= 0xff; byte++) {
    const utf8 = Buffer.from(iconv.decode(Buffer.of(byte), 'windows-1252'));
    if (!doubtful.test(String.fromCharCode(byte)))
      decoder.calls.setCharacter(byte, utf8.readUIntLE(0, utf8.length), utf8.length);
  }
  return decoder;
}

let decoder: TableKernel | undefined;

/** A reader holds on to at most 256 KiB of earlier chunks, so the memory of larger ones can be used again in turn. */
const reused = { leastBytes: 2 ** 17, mostBytes: 2 ** 19, chunks: 6 } as const;

/** Gives a function that joins pieces as `Buffer.concat` does. New memory would cost as much as the decoding. */
function joiner(): (pieces: readonly Buffer[]) => Buffer {
  const buffers: Buffer[] = [];
  let turn = 0;
  return (pieces) => {
    const length = totalLength(pieces);
    if (length < reused.leastBytes || length > reused.mostBytes) return Buffer.concat(pieces);
    turn = (turn + 1) % reused.chunks;
    const buffer = buffers[turn] ?? Buffer.allocUnsafe(reused.mostBytes);
    buffers[turn] = buffer;
    pieces.reduce((at, piece) => at + piece.copy(buffer, at), 0);
    return buffer.subarray(0, length);
  };
}

/**
 * Gives a function that turns whole lines of one file into UTF-8. A line that may be in another encoding goes to
 * `examine` instead, one character a byte. `letters` counts the accented letters of the other lines.
 */
export function windows1252Decoder(
  examine: (line: string) => string,
): (lines: Buffer) => { utf8: Buffer; letters: number } {
  decoder ??= startDecoder();
  const { calls, bytes } = decoder;
  const join = joiner();
  return (lines) => {
    const first = calls.encodedAt(lines.length);
    bytes().set(lines, first);
    const pieces: Buffer[] = [];
    let letters = 0;
    for (let at = 0; ; ) {
      const start = calls.decodeWindows1252(first + at, first + lines.length) - first;
      const decoded = bytes().subarray(calls.decodedAt(), calls.decodedEnd());
      letters += calls.lettersSeen();
      if (start === lines.length) return { utf8: join([...pieces, decoded]), letters };
      for (at = start; at < lines.length && lines[at] !== lineFeed && lines[at] !== carriageReturn; ) at++;
      pieces.push(Buffer.from(decoded), Buffer.from(examine(lines.toString('latin1', start, at))));
    }
  };
}
