// Translates Athena's regular expressions (Joni, with Java's syntax) into DuckDB's (RE2).

/** On Athena these classes cover all of Unicode, while \w, \d and \s are ASCII. In RE2 all of them are ASCII. */
const namedClasses = new Map(
  Object.entries({
    alpha: '\\p{L}\\p{Nl}',
    alnum: '\\p{L}\\p{Nl}\\p{Nd}',
    digit: '\\p{Nd}',
    upper: '\\p{Lu}',
    lower: '\\p{Ll}ªº',
    punct: '\\p{P}',
    space: '\\t-\\r\\x{85}\\p{Z}',
    blank: '\\t\\p{Zs}',
    cntrl: '\\p{Cc}',
  }),
);

/** An escape, a named class, the opening of a class or of a named group, or one character. */
const pieces = /\\Q.*?(?:\\E|$)|\\[pP]\{\w+\}|\\u[\da-fA-F]{4}|\\.|\[:\^?\w+:\]|\[\^?\]?|\(\?<(?=\w)|&&|./gsu;

/** What the engines read differently, in a way that cannot be translated. */
const untranslatable = /^(\\[bBvhC]|\[:\^?(?!ascii|xdigit)\w+:\])$/;

export interface Pattern {
  readonly text: string;
  /** The first piece that has another meaning on Athena. */
  readonly differs: string | undefined;
}

/** `forTest` is for a pattern that is only tested: there, `$` can be made to match before a last line feed too. */
export function fromJavaPattern(pattern: string, forTest = false): Pattern {
  let inClass = false;
  let differs: string | undefined;
  const text = pattern.replace(pieces, (piece) => {
    const [, posix, java] = /^\[:(\w+):\]$|^\\p\{(\w+)\}$/.exec(piece) ?? [];
    const members = namedClasses.get((java ?? (inClass ? posix : undefined))?.toLowerCase() ?? '');
    if (members) return inClass ? members : `[${members}]`;
    if (piece === '\\s') return inClass ? '[:space:]' : '[[:space:]]';
    if (piece === '\\S') return inClass ? '[:^space:]' : '[[:^space:]]';
    if (/^\\u./.test(piece)) return `\\x{${piece.slice(2)}}`;
    if (piece === '(?<' && !inClass) return '(?P<';
    if (piece === '$' && forTest && !inClass) return '\\n?$';
    if (untranslatable.test(piece) || (inClass && /^(\[\^?\]?|&&)$/.test(piece))) differs ??= piece;
    if (!posix && piece.startsWith('[')) inClass = true;
    else if (piece === ']') inClass = false;
    return piece;
  });
  return { text, differs };
}
