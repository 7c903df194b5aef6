import iconv from 'iconv-lite';
import { startKernel } from '../../../engine/kernel.js';
import type { TableKernel } from '../../parquet/kernel.js';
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

/**
 * Turns whole lines of Windows-1252 into UTF-8. A line that may be in another encoding goes to `examine` instead, one
 * character a byte. `letters` counts the accented letters of the other lines.
 */
export function decodeWindows1252(lines: Buffer, examine: (line: string) => string): { utf8: Buffer; letters: number } {
  decoder ??= startDecoder();
  const { calls, bytes } = decoder;
  const first = calls.encodedAt(lines.length);
  bytes().set(lines, first);
  const pieces: Buffer[] = [];
  let letters = 0;
  for (let at = 0; at < lines.length; ) {
    const start = calls.decodeWindows1252(first + at, first + lines.length) - first;
    letters += calls.lettersSeen();
    pieces.push(Buffer.from(bytes().subarray(calls.decodedAt(), calls.decodedEnd())));
    if (start === lines.length) break;
    for (at = start; at < lines.length && lines[at] !== lineFeed && lines[at] !== carriageReturn; ) at++;
    pieces.push(Buffer.from(examine(lines.toString('latin1', start, at))));
  }
  return { utf8: pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces), letters };
}
