// Random tables, written as CSV and as workbooks: what `profile` prints must run, and give back every value.
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { type Cell, styled, workbook } from '../bronze/files/workbook.js';
import { runs } from '../engine/values/fuzzing.js';
import { pasted } from './paste.js';

/** A value as it is written, with what it means. One with no meaning can only come back as the same text. */
interface Value {
  readonly text: string;
  readonly cell?: Cell;
  readonly number?: number;
  readonly instant?: string;
  readonly truth?: boolean;
  readonly isMarker?: boolean;
}

const oneOf = fc.constantFrom;
const digits = (length: number) => fc.string({ unit: oneOf(...'0123456789'), minLength: length, maxLength: length });
const asText = (text: string): Value => ({ text });
const asNumber = (number: number, text = String(number)): Value => ({ text, number, cell: number });

const instant = fc.date({ min: new Date('1901-01-01'), max: new Date('2099-12-31'), noInvalidDate: true });
const day = (write: (year: string, month: string, day: string) => string) =>
  fc.oneof({ arbitrary: instant, weight: 9 }, fc.constant(new Date('9999-12-31'))).map((date): Value => {
    const iso = date.toISOString().slice(0, 10);
    const [year, month, dayOfMonth] = iso.split('-');
    const cell = styled(Date.parse(iso) / 86_400_000 + 25_569, 'date');
    return { text: write(year, month, dayOfMonth), instant: `${iso} 00:00:00`, cell };
  });
const isoDay = day((...parts) => parts.join('-'));
const timestamp = instant.map((date): Value => {
  const text = date.toISOString().slice(0, 19).replace('T', ' ');
  return { text, instant: text, cell: styled(Date.parse(`${text}Z`) / 86_400_000 + 25_569, 'custom date') };
});
const monthNames = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const cents = fc.integer({ min: -1e8, max: 1e8 }).map((whole) => whole / 100);
const count = fc.integer({ min: -99, max: 1799 }).map((number) => asNumber(number));

/** Each kind of column, with the type that it must get when nothing else is mixed in. */
const kinds: [RegExp, fc.Arbitrary<Value>][] = [
  [/integer/, count],
  [/integer|bigint/, fc.maxSafeInteger().map((number) => ({ text: String(number), number }))],
  [/double|integer/, cents.map((number) => asNumber(number, number.toFixed(2)))],
  [
    /double|integer/,
    cents.map((number) =>
      asNumber(
        number,
        number
          .toFixed(2)
          .replace('.', ',')
          .replace(/\B(?=(\d{3})+,)/g, '\u00a0'),
      ),
    ),
  ],
  [/./, fc.double({ min: 1e-9, max: 1e9, noNaN: true }).map((number) => ({ text: String(number), number }))],
  [
    /double/,
    cents
      .map((number) =>
        number
          .toExponential(5)
          .toUpperCase()
          .replace(/[-+](?=\d$)/, '$&0'),
      )
      .map((text) => ({ text, number: Number(text) })),
  ],
  [/date/, isoDay],
  [/date/, day((year, month, date) => `${date}/${month}/${year}`)],
  [/date/, day((year, month, date) => `${date}${monthNames[Number(month) - 1]}${year}`)],
  [/timestamp|date/, timestamp],
  [/timestamp|date/, fc.oneof(isoDay, timestamp)],
  [/boolean/, fc.boolean().map((truth) => ({ text: truth ? 'Oui' : 'Non', truth }))],
  [/text/, digits(4).map((rest) => asText(`0${rest}`))],
  [/text/, digits(22).map((rest) => asText(`1${rest}`))],
  [/text/, fc.tuple(digits(2), oneOf('1', '10', '0', '00')).map(([whole, part]) => asText(`0${whole}.${part}`))],
  [
    /text/,
    fc.nat({ max: 9999 }).map((minutes) => {
      const text = `${24 + Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:00`;
      return { text, cell: styled(1 + minutes / 1440, 'duration') };
    }),
  ],
  [/text/, fc.string({ unit: oneOf(...'xyzé’œ ;,|§\t"\\\'=<&%'), maxLength: 8 }).map((text) => asText(`w${text}w`))],
];

const marker = fc.oneof(
  oneOf('NA', 'N/A', '.', '.c', 'NULL', '-', '\\N').map((text): Value => ({ text, isMarker: true })),
  fc.constant<Value>({ text: '#N/A', isMarker: true, cell: { xml: 't="e"><v>#N/A</v>' } }),
);
const stranger = oneOf('2A', '<5', '007', '1E5', '12%', '31/02/2020', '04/06/19', '+33', 'voir\nsuite', '25:61').map(
  asText,
);

const headers =
  `Service|service|SERVICE|age<18|age>=18|Décès|Décès (%)|total|total||source_system|_line|file_index|select
  |constructor|__proto__|Année, mois|l'unité|"brut"|Prix (€)|a: b #c|line|rule|bronze|true|x\ny`.split(/\s*\|/);

const column = (rows: number) =>
  fc
    .tuple(oneOf(...kinds), oneOf(...headers), oneOf('clean', 'clean', 'markers', 'stranger', 'empty'))
    .chain(([[type, value], header, dirt]) => {
      const cell = fc.oneof(
        { arbitrary: value, weight: 8 },
        fc.constant(asText('')),
        dirt === 'markers' ? marker : value,
      );
      const values = fc.array(dirt === 'empty' ? fc.constant(asText('')) : cell, { minLength: rows, maxLength: rows });
      return fc.tuple(values, stranger).map(([all, last]) => ({
        header,
        values: dirt === 'stranger' ? all.with(-1, last) : all,
        type: dirt === 'stranger' || all.every(({ text, isMarker }) => !text || isMarker) ? /text/ : type,
      }));
    });

/** The first column numbers the rows, with repeats. A row of empty cells alone would not be data. */
const table = oneOf(1, 2, 5, 30, 260).chain((rows) =>
  fc
    .tuple(
      fc.array(count, { minLength: rows, maxLength: rows }),
      fc.array(column(rows), { minLength: 1, maxLength: 7 }),
    )
    .map(([values, others]) => [{ header: 'rang', values, type: /integer/ }, ...others]),
);

const form = fc.record({
  delimiter: oneOf(';', ',', '\t', '|', '§', 'xlsx', 'xlsx'),
  encoding: oneOf('utf-8', 'windows-1252', 'utf-16'),
  end: oneOf('\n', '\r\n'),
  quoteAll: fc.boolean(),
  title: fc.boolean(),
});

function fileOf(columns, { delimiter, encoding, end, quoteAll, title }): Uint8Array {
  const lines: Value[][] = [
    ...(title ? [[asText('Activité du mois')], []] : []),
    columns.map(({ header }) => asText(header)),
    ...columns[0].values.map((_, row) => columns.map(({ values }) => values[row])),
  ];
  if (delimiter === 'xlsx')
    return workbook({ Feuil1: lines.map((line) => line.map(({ cell, text }) => cell ?? (text || null))) });
  const field = ({ text }: Value) =>
    quoteAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  return iconv.encode(lines.map((line) => line.map(field).join(delimiter) + end).join(''), encoding);
}

/** What silver may hold for a value, given the type that its column got. */
function meaning(value: Value, { type = 'text', nulls = [] as string[] }, isSheet: boolean): unknown {
  if (value.text === '' || (value.isMarker && nulls.includes(value.text))) return null;
  if (type === 'date') return value.instant?.replace(' 00:00:00', '') ?? `no date: ${value.text}`;
  if (type === 'timestamp') return value.instant ?? `no instant: ${value.text}`;
  if (type === 'boolean') return String(value.truth);
  if (type !== 'text') return value.number ?? `no number: ${value.text}`;
  // A sheet stores a number or a date, not the way it is written.
  if (isSheet && value.instant) return value.instant.replace(' 00:00:00', '');
  return isSheet && typeof value.cell === 'number' ? String(value.cell) : value.text;
}

it('a pasted profile rejects no row of any table, and gives back every value', () => {
  const property = fc.asyncProperty(table, form, async (all, chosen) => {
    // A last column with neither a header nor a value cannot be told from a trailing separator.
    const columns = all.slice(
      0,
      all.findLastIndex(({ header, values }) => header || values.some(({ text }) => text)) + 1,
    );
    // A header that names at most half of the columns cannot be told from a title.
    fc.pre(columns.filter(({ header }) => header).length * 2 > columns.length);
    const isSheet = chosen.delimiter === 'xlsx';
    const result = await pasted(isSheet ? 't.xlsx' : 't.csv', fileOf(columns, chosen));
    const specs = Object.values<{ type?: string }>(result.columns);
    const rowCount = columns[0].values.length;
    expect(result.counts).toMatchObject({ read: rowCount, written: rowCount });
    expect(specs.map(({ type = 'text' }) => type)).toEqual(columns.map(({ type }) => expect.stringMatching(type)));

    const expected = columns[0].values.map((_, row) =>
      columns.map(({ values }, at) => meaning(values[row], specs[at], isSheet)),
    );
    const isNumeric = specs.map(({ type = 'text' }) => /integer|bigint|double|decimal/.test(type));
    const found = (await result.rows()).map((row) =>
      row.map((text, at) => (text !== null && isNumeric[at] ? Number(text) : text)),
    );
    expect(found.map((row) => JSON.stringify(row)).sort()).toEqual(expected.map((row) => JSON.stringify(row)).sort());
  });
  return fc.assert(property, { ...runs(10), endOnFailure: true });
});
