import { literal } from '../../pipeline/quote.js';
import type { ValueSpec } from '../../pipeline/source.js';
import { dateFormat, numericFormats } from './date-formats.js';
import { matches, replaced, using } from './sql.js';
import { microseconds, offset, timeOfDay } from './times.js';

const year = String.raw`[1-9]\d{3}`;
const isoDate = String.raw`${year}-\d\d-\d\d`;
const isoTime = String.raw`([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?`;
const isoOffset = String.raw`(Z|[+-](0\d|1[0-5])(:[0-5]\d){0,2})`;

/** In a file, the year 0019 is a typing slip. In a column of dates, it is what the database holds. */
const isoDateOf = ({ exact }: ValueSpec): string => (exact ? String.raw`\d{4}-\d\d-\d\d` : isoDate);

/** SAS puts a colon between the date and the time. */
const timeAfterDate = String.raw`(?:(?:[Tt:]|,?\pZ+)(${timeOfDay}${offset}?))?`;

// A month's name leaves no doubt about the order, so it needs no declared format.
const months = [
  'jan|janv|january|janvier',
  'feb|february|fev|fevr|fevrier',
  'mar|march|mars',
  'apr|april|avr|avril',
  'may|mai',
  'jun|june|juin',
  'jul|july|juil|juillet',
  'aug|august|aou|aout',
  'sep|sept|september|septembre',
  'oct|october|octobre',
  'nov|november|novembre',
  'dec|december|decembre',
];

function monthNumber(name: string): string {
  const names = months.flatMap((spellings, index) => spellings.split('|').map((word) => ` ${word}=${index + 1}`));
  const table = literal(`${names.join('')} `);
  return `split_part(split_part(${table}, ' ' || lower(strip_accents(${name})) || '=', 2), ' ', 1)`;
}

/** A list of texts: an empty one, the year, the month, the day and the time. Shorter, or NULL, when no shape fits. */
function dateParts(text: string, formats: readonly string[]): string {
  const gap = String.raw`\.?[-/\pZ]`;
  // The gaps are optional here for SAS's 04JUN2019.
  const dayFirst = String.raw`(\d\d?)(?:er)?(?:${gap})?(\pL+)(?:${gap})?(${year})`;
  const shapes = [
    ...formats.map(dateFormat).filter((format) => format.order),
    { loose: String.raw`(${year})[-/.](\d\d?)[-/.](\d\d?)`, order: 'yMd' },
    { loose: dayFirst, order: 'dMy' },
    { loose: String.raw`(\pL+)${gap}(\d\d?),?\pZ(${year})`, order: 'Mdy' },
  ];
  const branches = shapes.map(({ loose, order }) => {
    // A data frame writes a column of yyyyMMdd that has a gap as 20190604.0.
    const pattern = `^${loose}(?:[.,]0{1,2}|${timeAfterDate})$`;
    const group = (letter: string) => `\\${order.indexOf(letter) + 1}`;
    const parts = `${group('y')}|${group('M')}|${group('d')}|\\4`;
    return `WHEN ${matches(text, `${loose}(\\D.*)?`)} THEN ${replaced(text, pattern, `|${parts}`)}`;
  });
  return `string_split(CASE WHEN contains(${text}, '|') THEN NULL ${branches.join(' ')} END, '|')`;
}

function dayOf(parts: string): string {
  const month = `CASE WHEN ${parts}[3] < 'A' THEN ${parts}[3] ELSE ${monthNumber(`${parts}[3]`)} END`;
  return `TRY_CAST(${parts}[2] || '-' || ${month} || '-' || ${parts}[4] AS DATE)`;
}

function declared(text: string, formats: readonly string[]): string[] {
  return formats
    .map(dateFormat)
    .map(
      ({ exact, strptime }) => `CASE WHEN ${matches(text, exact)} THEN try_strptime(${text}, ${literal(strptime)}) END`,
    );
}

/** A value that also has a time gives the day that is written, whatever its offset. */
export function parseDate(text: string, spec: ValueSpec): string {
  const formats = numericFormats(spec);
  const shape = `${isoDateOf(spec)}([T ]${isoTime}${isoOffset}?)?`;
  const iso = `CASE WHEN ${matches(text, shape)} THEN TRY_CAST(${text}[:10] AS DATE) END`;
  const exact = declared(text, formats).map((value) => `CAST(${value} AS DATE)`);
  return `coalesce(${[iso, ...exact, using(dateParts(text, formats), 'date_parts', dayOf)].join(', ')})`;
}

/** A value with an offset is moved to the spec's time zone. One without stays as it is written. */
export function parseTimestamp(text: string, spec: ValueSpec): string {
  const formats = numericFormats(spec);
  const inZone = (instant: string) => `timezone(${literal(spec.timeZone ?? 'UTC')}, ${instant})`;
  const iso = `CASE WHEN ${matches(text, `${isoDateOf(spec)}([T ]${isoTime})?`)} THEN TRY_CAST(${text} AS TIMESTAMP)
    WHEN ${matches(text, `${isoDateOf(spec)}[T ]${isoTime}${isoOffset}`)} THEN ${inZone(`TRY_CAST(${text} AS TIMESTAMPTZ)`)} END`;
  const rest = using(dateParts(text, formats), 'date_parts', (parts) => {
    const value = `${dayOf(parts)} + to_microseconds(${microseconds(`${parts}[5]`)})`;
    if (!spec.timeZone) return value;
    const moved = (utc: string) =>
      `CASE WHEN ${matches(`${parts}[5]`, `.*${offset}`)} THEN ${inZone(`timezone('UTC', ${utc})`)} ELSE ${utc} END`;
    return using(value, 'in_utc', moved);
  });
  return `coalesce(${[iso, ...declared(text, formats), rest].join(', ')})`;
}

/** Why a text is not a date. */
export function dateCause(text: string, spec: ValueSpec): string {
  const parts = dateParts(text, numericFormats(spec));
  return `CASE WHEN ${matches(text, '(?i)[+-]?infinity')} THEN 'an infinite date'
    WHEN ${matches(text, String.raw`.* BC|(0\d{3}|\d{5,})-\d\d-\d\d.*`)} THEN 'a year that is out of range'
    WHEN ${matches(text, String.raw`\d\d?([-/. ]\d\d?[-/. ]|[-/. ]?\pL+[-/. ]?)\d\d(\D.*)?`)} THEN 'a year of two digits'
    WHEN len(${parts}) > 1 THEN 'a day that is not in the calendar' ELSE 'text in another format' END`;
}

/** `yyyy`, `yyyy-MM` or `yyyy-MM-dd`. Zeros stand for an unknown month or day, and a day without its month is dropped. */
export function parsePartialDate(text: string, spec: ValueSpec): string {
  const formats = numericFormats(spec);
  const compact = formats.some((format) => /^[yMd]+$/.test(format)) ? [] : ['yyyyMMdd'];
  const all = [...formats, ...compact];
  const rest = using(dateParts(text, all), 'date_parts', (parts) => {
    const [month, day] = [`TRY_CAST(${parts}[3] AS INTEGER)`, `TRY_CAST(${parts}[4] AS INTEGER)`];
    return `CASE WHEN ${month} = 0 AND ${day} <= 31 THEN ${parts}[2]
      WHEN ${month} <= 12 AND ${day} = 0 THEN ${parts}[2] || '-' || lpad(${parts}[3], 2, '0')
      ELSE CAST(${dayOf(parts)} AS VARCHAR) END`;
  });
  const exact = declared(
    text,
    all.filter((format) => dateFormat(format).order),
  );
  return `coalesce(CASE WHEN ${matches(text, isoDate)} AND TRY_CAST(${text} AS DATE) IS NOT NULL THEN ${text} END,
    ${exact.map((value) => `strftime(${value}, '%Y-%m-%d'), `).join('')}
    CASE WHEN ${matches(text, `${year}(-(0[1-9]|1[0-2]))?`)} THEN ${text}
      WHEN ${matches(text, `${year}-00`)} THEN left(${text}, 4) ELSE ${rest} END)`;
}
