// Translates the format strings of Athena's functions. Each gives undefined for a format that DuckDB cannot follow.
import { literal } from '../../pipeline/quote.js';

/** MySQL's codes, which Athena uses, and DuckDB's for the same. In this order, no replacement is replaced again. */
export const changedDateCodes = {
  '%M': '%B',
  '%W': '%A',
  '%c': '%-m',
  '%e': '%-d',
  '%h': '%I',
  '%k': '%-H',
  '%l': '%-I',
  '%s': '%S',
  '%T': '%H:%M:%S',
  '%r': '%I:%M:%S %p',
  '%v': '%V',
  '%x': '%G',
  '%i': '%M',
};
const dateCodes = new Map([
  ...Object.entries(changedDateCodes),
  ...[...'abdfHIjmpSYy%'].map((code) => [`%${code}`, `%${code}`] as const),
]);

const jodaCodes = new Map(
  Object.entries({
    yyyy: '%Y',
    YYYY: '%Y',
    yy: '%y',
    YY: '%y',
    xxxx: '%G',
    ww: '%V',
    DDD: '%j',
    D: '%-j',
    e: '%u',
    MMMM: '%B',
    MMM: '%b',
    MM: '%m',
    M: '%-m',
    dd: '%d',
    d: '%-d',
    EEEE: '%A',
    EEE: '%a',
    E: '%a',
    HH: '%H',
    H: '%-H',
    hh: '%I',
    h: '%-I',
    mm: '%M',
    m: '%-M',
    ss: '%S',
    s: '%-S',
    SSS: '%g',
    a: '%p',
  }),
);

function translate(format: string, pieces: RegExp, piece: (text: string) => string | undefined): string[] | undefined {
  const translated = (format.match(pieces) ?? []).map(piece);
  return translated.every((each) => each !== undefined) ? translated : undefined;
}

/** The format of `date_format` and `date_parse`, for `strftime` and `strptime`. */
export function fromMySqlFormat(format: string): string | undefined {
  return translate(format, /%.?|[^%]+/gs, (text) => (text.startsWith('%') ? dateCodes.get(text) : text))?.join('');
}

/** The format of `format_datetime`, for `strftime`. */
export function fromJodaFormat(format: string): string | undefined {
  return translate(format, /'[^']*'|([a-zA-Z])\1*|./gs, (text) => {
    if (/^[a-z]/i.test(text)) return jodaCodes.get(text);
    return (text === "''" ? "'" : text.replaceAll("'", '')).replaceAll('%', '%%');
  })?.join('');
}

/**
 * A number as a text that can be cast to a decimal. DuckDB rounds a text with a negative exponent by its first digit,
 * however small the number is: '5e-17' gives 0.01 in a DECIMAL(10, 2). So a small number is first written out in full.
 */
export const textForDecimal = (number: string): string =>
  `CASE WHEN abs(TRY_CAST(${number} AS DOUBLE)) < 0.1 AND contains(lower(${number}::VARCHAR), 'e')
    THEN TRY_CAST(${number}::VARCHAR AS DECIMAL(38, 37))::VARCHAR ELSE ${number}::VARCHAR END`.replace(/\s+/g, ' ');

/** `format(pattern, values…)` as a concatenation. Java writes NULL as `null`, and rounds halves away from zero. */
export function fromJavaFormat(pattern: string, values: readonly string[]): string | undefined {
  let used = 0;
  const pieces = translate(pattern, /%[^a-zA-Z%]*.?|[^%]+/gs, (text) => {
    if (text === '%%') return "'%'";
    if (!text.startsWith('%')) return literal(text);
    const [, flags = '', width = '', digits, code] = /^%([-+0,]*)(\d*)(?:\.(\d))?([sdf])$/.exec(text) ?? [];
    const value = values[used++];
    if (!code || value === undefined || (flags.includes(',') && width) || (digits && code === 'd')) return undefined;
    const asText = `%${flags.includes('-') ? '-' : ''}${width}${digits ? `.${digits}` : ''}s`;
    if (code === 's') return `printf('${asText}', coalesce(CAST(${value} AS VARCHAR), 'null'))`;
    // A negative number that is rounded to zero keeps its sign.
    const rounded = `abs(CAST(${textForDecimal('_n')} AS DECIMAL(38, ${digits ?? 6}))) * if(_n < 0, -1e0, 1e0)`;
    const number = code === 'd' ? value : `list_transform([${value}], lambda _n: ${rounded})[1]`;
    return `coalesce(printf('${text}', ${number}), printf('${asText}', 'null'))`;
  });
  // A pattern that uses no value is DuckDB's own: format('{} {}', a, b).
  return pieces && used > 0 && !/\{\d*(:[^{}]*)?\}/.test(pattern) ? `(${pieces.join(' || ')})` : undefined;
}
