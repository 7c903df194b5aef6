import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { DataError, UsageError } from '../../../pipeline/errors.js';
import { peek, totalLength } from '../bytes.js';
import { wholeLines } from './lines.js';
import { windows1252Decoder } from './windows-1252.js';

/** UTF-16 or UTF-32, by its byte-order mark or by where its zeros fall. */
function wideEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const sample = head.subarray(0, 512);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function* transcoded(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  if (!iconv.encodingExists(encoding)) throw new UsageError(`unknown encoding ${encoding}`);
  const decoder = iconv.getDecoder(encoding);
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    yield Buffer.from(decoder.write(chunk));
  }
  if (bytes % 2 === 1)
    throw new DataError(`it is in ${encoding.toUpperCase()} and ends inside a character. Copy it again.`);
  yield Buffer.from(decoder.end() ?? '');
}

// These patterns read bytes, one a character.
const anySequence = /[\xc2-\xf4][\x80-\xbf]/;
/** The UTF-8 of Western letters and punctuation, which Windows-1252 text never spells by chance. */
const westernSequence = /((?:[\xc2\xc3][\x80-\xbf]|\xc5[\x92\x93]|\xe2[\x80-\x82][\x80-\xbf]|\xef\xbb\xbf)+)/;
/** What follows an accented letter in French: `€ … Œ ‘ ’ “ ” – — œ § « ° »` and the no-break space. */
const frenchSign = String.raw`[\x80\x85\x8c\x91-\x94\x96\x97\x9c\xa0\xa7\xab\xb0\xbb]`;
/** `É’`, `é…»` and the like are valid UTF-8 by chance, for phonetic signs and Chinese characters. */
const chanceSequence = new RegExp(String.raw`[\xc8-\xcb]${frenchSign}|[\xe0\xe7-\xea]${frenchSign}{2}`, 'g');
/** Where MS-DOS and Mac OS Roman keep their accented letters, Windows-1252 has `‚ ƒ ˆ ‰ Ž` or nothing. */
const foreignAccent = /[a-z][\x82\x83\x87-\x8a\x8e]|[\x82\x83\x8e][a-z]{2}|[A-Z]\x82|[\x81\x8d\x8f\x90\x9d]/g;
/** Other alphabets come out as runs of accents and symbols. */
const foreignWord = /([\xa1-\xff])(?!\1)[\xa1-\xff]{3,}|[a-z]\xa8[\xa1-\xbf]|(?:[\x82\x83].){2}/g;

/** So many accented letters of Windows-1252 make up for one sign of another code page. */
const lettersPerDoubt = 4;

/** Above zero when the bytes look more like another code page than like Windows-1252. */
function strangeness(bytes: string): number {
  // `§` separates the fields of some files, so several in a row are no word.
  const rest = bytes.replaceAll('§', ';').replace(foreignWord, '\x81');
  return (rest.match(foreignAccent)?.length ?? 0) - (rest.match(/[\xc0-\xfc]/g)?.length ?? 0) / lettersPerDoubt;
}

/** Decodes the lines that are not UTF-8, and keeps track of whether Windows-1252 is a credible reading. */
function legacyDecoder(declared: string | undefined) {
  const encoding =
    !declared || /^(latin-?1|iso-?8859-?1|(windows|win|cp)-?1252)$/i.test(declared) ? 'windows-1252' : declared;
  if (!iconv.encodingExists(encoding)) throw new UsageError(`unknown encoding ${encoding}`);
  let doubt = 0;
  let hasUtf8 = false;
  const legacy = (bytes: string) => {
    if (/^utf-?8$/i.test(encoding))
      throw new DataError('it is declared as UTF-8 but is not. Remove `encoding` to have it detected.');
    if (!declared) doubt += strangeness(bytes);
    return iconv.decode(Buffer.from(bytes, 'latin1'), encoding);
  };
  const utf8 = (bytes: string) => {
    hasUtf8 = true;
    return Buffer.from(bytes, 'latin1').toString();
  };
  const line = (bytes: string) => {
    if (!/[\x80-\xff]/.test(bytes)) return bytes;
    if (isUtf8(Buffer.from(bytes, 'latin1')) && anySequence.test(bytes.replace(chanceSequence, ''))) return utf8(bytes);
    if (encoding !== 'windows-1252') return legacy(bytes);
    return bytes
      .split(westernSequence)
      .map((part, index) => (index % 2 ? utf8(part) : legacy(part)))
      .join('');
  };
  const decodeWindows = encoding === 'windows-1252' ? windows1252Decoder(line) : undefined;
  return {
    decode(chunk: Buffer): Buffer {
      if (decodeWindows) {
        const decoded = decodeWindows(chunk);
        doubt -= decoded.letters / lettersPerDoubt;
        return decoded.utf8;
      }
      const bytes = chunk.toString('latin1');
      return Buffer.from(anySequence.test(bytes) ? bytes.replace(/[^\r\n]+/g, line) : legacy(bytes));
    },
    finish(utf8Elsewhere: boolean): void {
      // A few stray bytes in a UTF-8 file do not make it a file of another code page.
      if (doubt <= (hasUtf8 || utf8Elsewhere ? 10 : 0)) return;
      throw new DataError(
        'its accents are neither UTF-8 nor Windows-1252. Save it as CSV UTF-8, or declare its `encoding` (cp850 for MS-DOS, macintosh for Mac OS).',
      );
    },
  };
}

/** The text as UTF-8, in chunks of whole lines. `declared` is the encoding of the lines that are not UTF-8. */
export async function* utf8Lines(chunks: AsyncIterable<Buffer>, declared: string | undefined): AsyncGenerator<Buffer> {
  const { head, all, close } = await peek(chunks, (seen) => totalLength(seen) >= 512);
  try {
    const start = Buffer.concat(head, Math.min(512, totalLength(head)));
    const wide = wideEncoding(start) ?? (/^(utf-?(16|32)|ucs)/i.test(declared ?? '') ? declared : undefined);
    if (wide) return yield* wholeLines(transcoded(all, wide));
    let decoder: ReturnType<typeof legacyDecoder> | undefined;
    let hasUtf8 = false;
    for await (const chunk of wholeLines(all)) {
      if (isAscii(chunk)) yield chunk;
      else if (isUtf8(chunk) && !(decoder && chunk.toString('latin1').search(chanceSequence) >= 0)) {
        hasUtf8 = true;
        yield chunk;
      } else {
        decoder ??= legacyDecoder(declared);
        yield decoder.decode(chunk);
      }
    }
    decoder?.finish(hasUtf8);
  } finally {
    await close();
  }
}
