import { matches, replaced, using } from './sql.js';

const canonical = String.raw`([01]\d|2[0-3]):[0-5]\d:[0-5]\d`;

/** A time of day as people write it: `8:30`, `08:30:15.25`, `8h30`, `8:30 PM`. */
export const timeOfDay = String.raw`(?:(?:[01]?\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?|[hH](?:[0-5]\d)?)|(?:0?[1-9]|1[0-2]):[0-5]\d(?::[0-5]\d)?\pZ?[AaPp][Mm]|24:00(?::00(?:\.0+)?)?)`;

/** An offset can have seconds: Paris was at +00:09:21 until 1911. */
export const offset = String.raw`(?:\pZ?(?:[Zz]|UTC|[+-](?:0\d|1[0-5])(?::?[0-5]\d(?::[0-5]\d)?)?))`;

function part(text: string, pattern: string): string {
  return `coalesce(TRY_CAST(nullif(regexp_extract(${text}, '${pattern}', 1), '') AS BIGINT), 0)`;
}

/** Microseconds since midnight in UTC, of a time of day with or without an offset. 0 for the empty text. */
export function microseconds(time: string): string {
  const written = part(time, String.raw`^(\d+)`);
  const hour = `CASE WHEN ${time} ILIKE '%m%' THEN ${written} % 12 + 12 * CAST(${time} ILIKE '%pm%' AS INTEGER) ELSE ${written} END`;
  const minute = part(time, String.raw`^\d+[:hH](\d\d)`);
  const second = part(time, String.raw`^\d+:\d\d:(\d\d)`);
  const fraction = String.raw`CAST(rpad(regexp_extract(${time}, '[.,](\d+)', 1), 6, '0') AS BIGINT)`;
  const shift = `(${part(time, String.raw`[+-](\d\d)`)} * 3600 + ${part(time, String.raw`[+-]\d\d:?(\d\d)`)} * 60
    + ${part(time, String.raw`[+-]\d\d:?\d\d:(\d\d)`)}) * CASE WHEN contains(${time}, '-') THEN -1 ELSE 1 END`;
  return `((${hour}) * 3600 + ${minute} * 60 + ${second} - ${shift}) * 1000000 + ${fraction}`;
}

/** `HH:mm:ss`. A fraction of a second is dropped, and PostgreSQL's 24:00:00 is midnight. */
export function parseTime(text: string, formats: readonly string[]): string {
  const compact = formats.some((format) => /^HHmm(ss)?$/.test(format));
  const dotted = formats.some((format) => /^HH?[^\w:]mm/.test(format));
  let written = text;
  if (compact) written = replaced(replaced(written, String.raw`^(\d\d)(\d\d)(\d\d)?$`, String.raw`\1:\2:\3`), ':$', '');
  if (dotted) written = replaced(written, '[^0-9hH]', ':');
  const rest = using(
    written,
    'typed_time',
    (time) =>
      `CASE WHEN ${matches(time, timeOfDay)} THEN strftime(make_timestamp(${microseconds(time)}), '%H:%M:%S') END`,
  );
  return `CASE WHEN ${matches(text, canonical)} THEN ${text} WHEN ${text} IS NOT NULL THEN ${rest} END`;
}
