import { describe, expect, it } from 'vitest';
import { describeExpected } from '../../../lib/engine/values/index.js';
import { errorCellMark } from '../../../lib/pipeline/file-source.js';
import type { ValueSpec } from '../../../lib/pipeline/source.js';
import { causesOf, readColumn } from './read.js';

async function expectValues(
  spec: ValueSpec,
  readable: Record<string, string>,
  unreadable: string[] = [],
  alone = true,
) {
  const expected = { ...readable, ...Object.fromEntries(unreadable.map((text) => [text, null])) };
  const texts = Object.keys(expected);
  const values = await readColumn(texts, spec, alone);
  expect(Object.fromEntries(texts.map((text, index) => [text, values[index]]))).toEqual(expected);
}

describe('text', () => {
  it('is trimmed and composed, and null when empty or declared so', () =>
    expectValues(
      { type: 'text', nulls: ['N/A'] },
      { ' a b\t': 'a b', '\u00a0é\u202f\r\n': 'é', 'e\u0301t\u200b': 'ét', NaN: 'NaN', null: 'null', '=1+1': '=1+1' },
      ['', ' \u00a0', ' n/a '],
    ));

  it('keeps a code at full width, and gives back the zeros that a spreadsheet dropped', async () => {
    const same = { '01001': '01001', '2A004': '2A004', '2A4': '2A4', '123456': '123456' };
    const mended = { '1001': '01001', '1001.0': '01001', '="01001"': '01001', "'01001": '01001', '1 001': '01001' };
    await expectValues({ type: 'text', pad: 5 }, { ...same, ...mended });
    await expectValues({ type: 'text', pad: 9 }, { '010000024': '010000024', '10000024': '010000024' });
  });

  it("is unreadable when it is a spreadsheet's error, unless that is declared as no value", async () => {
    const [missing, broken] = [`${errorCellMark}#N/A`, `${errorCellMark}#REF!`];
    await expectValues({ type: 'text', errorCells: true }, { '#N/A': '#N/A' }, [missing]);
    await expectValues({ type: 'text', errorCells: true, code: true }, { '#12': '#12' }, [missing, '#N/A', '#VALEUR!']);
    expect(await causesOf([missing, broken], { type: 'text', errorCells: true, nulls: ['#N/A'] })).toEqual([
      null,
      "a spreadsheet's error cell",
    ]);
  });

  it('never guesses a code that a spreadsheet rounded', () =>
    expectValues({ type: 'text', code: true }, { '9E1234567': '9E1234567', 'S02.8': 'S02.8' }, [
      '9,00E+34',
      '1.2e10',
      '1E+15',
    ]));
});

describe('numbers', () => {
  it('take either decimal mark and any grouping', () =>
    expectValues(
      { type: 'double' },
      {
        ...{ '75,09': '75.09', '71.36': '71.36', '1\u00a0234,5': '1234.5', '1.234,50': '1234.5', '1,234.50': '1234.5' },
        ...{ '1,234,567': '1234567.0', "1'234.5": '1234.5', '−3': '-3.0', '+.5': '0.5', '0,125': '0.125' },
        ...{ '1.234': '1.234', '1,5E-03': '0.0015', '12,50 €': '12.5', '-$3': '-3.0' },
      },
      [
        '1,234',
        'NaN',
        'infinity',
        '1e999',
        '1_000',
        '0x10',
        '12 34',
        '1,23,4',
        '1.2.3',
        '12%',
        '-',
        '.',
        '12abc',
        '+-1',
      ],
    ));

  it('are whole only when nothing is rounded', () =>
    expectValues(
      { type: 'integer' },
      { '12': '12', '-7': '-7', '12.0': '12', '12,00': '12', '007': '7', '1 234': '1234', '2.9999999999999996': '3' },
      ['1.5', '1e3', '2147483648', '0x1F', '0b1', '1_0', '1,000', '1.000', 'true'],
    ));

  it('keep every digit of a bigint', () =>
    expectValues(
      { type: 'bigint' },
      { '9007199254740993': '9007199254740993', '9007199254740993.00': '9007199254740993' },
      ['9007199254740993.5', '9,00E+15'],
    ));

  it('fit a decimal exactly, but for the noise of a spreadsheet', async () => {
    const readable = {
      '19.99': '19.99',
      '5': '5.00',
      '1.2500': '1.25',
      '19.989999999999998': '19.99',
      '0.30000000000000004': '0.30',
    };
    await expectValues({ type: 'decimal(10,2)' }, readable, ['1.255', '0.001', '1.2500001', '123456789.00']);
    const long = '12345678901234567890123456789.123456789';
    await expectValues({ type: 'decimal(38,9)' }, { [long]: long }, [`${long}0001`]);
  });

  it('in scientific notation are decimals when no digit is lost', async () => {
    await expectValues(
      { type: 'decimal(20,2)' },
      { '1.23450E+03': '1234.50', '1,5e3': '1500.00', '-25E-2': '-0.25', '0E+00': '0.00', '.5e1': '5.00' },
      ['1.23456E+02', '1e-3', '1.234567890123456E+15', '1e999', 'e3'],
    );
    await expectValues({ type: 'decimal(20,0)', code: true }, {}, ['1.23457E+11']);
  });

  it('that a database printed are never guessed at', async () => {
    const special = ['NaN', 'Infinity', '-Infinity'];
    await expectValues(
      { type: 'integer', exact: true, decimal: ',' },
      { '1.000': '1', '-2.000': '-2', '4.5e+06': '4500000', '-0': '0' },
      [...special, '1.250', '2.375', '2.9999999999999996', '5e-05', '1e+10'],
      false,
    );
    await expectValues({ type: 'bigint', exact: true }, { '9.007199254740993e+15': '9007199254740993' }, ['1e+300']);
    await expectValues({ type: 'decimal(12,6)', exact: true }, { '5e-05': '0.000050' }, [...special, '5e-07']);
    await expectValues({ type: 'double', exact: true }, { '1.250': '1.25', '1e-300': '1e-300', '0.0': '0.0' }, [
      ...special,
      `0.${'0'.repeat(400)}1`,
      '9'.repeat(400),
    ]);
  });

  it('follow the declared decimal mark', async () => {
    await expectValues({ type: 'double', decimal: ',' }, { '1,234': '1.234', '1.234': '1234.0', '71.36': '71.36' });
    await expectValues({ type: 'double', decimal: '.' }, { '1,234': '1234.0', '1.234': '1.234' });
  });

  it.each([
    ['double', ['1,234', '75,09'], '1.234'],
    ['double', ['1,234', '2,000.5'], '1234.0'],
    ['double', ['1.234', '2.000,5'], '1234.0'],
    ['double', ['1.234', '2.000.000'], '1234.0'],
    ['double', ['1.234', '7'], '1.234'],
    ['double', ['71.365', '75,09'], null],
    ['double', ['1,234', '75,09', '2,000.5'], null],
    ['double', ['1,234', '2,345'], null],
    ['integer', ['1,000', '10,546', '52,968', '12'], '1000'],
    ['integer', ['1.000', '2.000'], null],
    ['integer', ['1.000', '1234.000'], '1'],
  ])('of type %s in the column %j start with %s', async (type, texts, first) => {
    expect((await readColumn(texts, { type }))[0]).toBe(first);
  });
});

describe('dates', () => {
  it('follow the declared order, and ISO is always accepted', async () => {
    await expectValues(
      { type: 'date', formats: ['M/d/yyyy'] },
      { '4/6/1980': '1980-04-06', '1891-02-03': '1891-02-03' },
    );
    await expectValues(
      { type: 'date', formats: ['dd/MM/yyyy'] },
      Object.fromEntries(
        [
          ...['04/06/2019', '4/6/2019', '04.06.2019', '04-06-2019', '04/06/2019 00:00', '2019/6/4', '4 juin 2019'],
          ...['2019-06-04T23:30:00-05:00', '2019-06-04 10:00:00.123', '04-Jun-2019', 'June 4, 2019'],
        ].map((text) => [text, '2019-06-04']),
      ),
      ['04/06/19', '31/02/2019', '06/25/2019', '04/06/2019x', '04/06/2019 25:00', '43620', '20190604', '4 jui 2019'],
    );
  });

  it.each([undefined, ['ddMMMyyyy']])('are read as SAS writes them, with the formats %j', async (formats) => {
    await expectValues({ type: 'date', formats }, { '04JUN2019': '2019-06-04', '5dec2020:08:00:00': '2020-12-05' }, [
      ...['31JUN2019', '04JUN19', '04XYZ2019', '040662019'],
    ]);
    await expectValues({ type: 'timestamp', formats }, { '04JUN2019:14:30:00': '2019-06-04 14:30:00' });
  });

  it('that a database printed are its own days, or unreadable', async () => {
    const beyond = ['infinity', '-infinity', '0044-03-15 BC', '0044-03-15 12:00:00+00:09:21 BC', '10000-01-01'];
    await expectValues(
      { type: 'date', exact: true, timeZone: 'America/Cayenne' },
      {
        '2019-01-01 00:30:00+01': '2019-01-01',
        '1900-01-01 00:00:00+00:09:21': '1900-01-01',
        '0001-01-01': '0001-01-01',
      },
      beyond,
    );
    await expectValues(
      { type: 'timestamp', exact: true },
      { '1900-01-01 00:00:00+00:09:21': '1899-12-31 23:50:39', '0900-01-01 10:00:00+01': '0900-01-01 09:00:00' },
      beyond,
    );
  });

  it('with an offset go to the time zone, and those without one stay as they are', () =>
    expectValues(
      { type: 'timestamp', timeZone: 'Europe/Paris', formats: ['dd/MM/yyyy'] },
      {
        '2018-12-31T23:30:00Z': '2019-01-01 00:30:00',
        '2019-07-01 08:00:00-04': '2019-07-01 14:00:00',
        '01/07/2019 8:00 PM UTC': '2019-07-01 22:00:00',
        '1900-01-01 00:00:00+00:09:21': '1900-01-01 00:00:00',
        '01/01/1900 00:00+00:09:21': '1900-01-01 00:00:00',
        '2019-03-31 02:30:00': '2019-03-31 02:30:00',
        '01/07/2019 08:00': '2019-07-01 08:00:00',
      },
    ));

  it('are never invented', () =>
    expectValues({ type: 'date', formats: ['yyyyMMdd'] }, { '20190228': '2019-02-28', '20190228.0': '2019-02-28' }, [
      ...['00000000', '20190230', '2019-02-30', '19350000', '2019011', '1983', '1950-05', 'infinity', 'epoch'],
      ...['0000-01-01', '19-01-01', '2019-01-01 junk', '2019-01-01 (BC)', '4/6/1980', '|2019|1|1|'],
    ]));

  it('may be partial, with no invented day', () =>
    expectValues(
      { type: 'partial_date' },
      {
        ...{ '19350000': '1935', '1950-05': '1950-05', '1983': '1983', '1950-00-00': '1950', '19151000': '1915-10' },
        ...{ '19500015': '1950', '18910203': '1891-02-03', '1891-02-03': '1891-02-03', '1950-05-00': '1950-05' },
      },
      ['00000000', '20190230', '1950-13', '19501300', '0000', '83'],
    ));

  it('stop the file when day and month are evidently exchanged', async () => {
    const spec = { type: 'date', formats: ['dd/MM/yyyy'] };
    await expect(readColumn(['06/04/2019', '06/25/2019', '07/13/2019'], spec)).rejects.toThrow(
      /declared as dd\/MM\/yyyy, but 2 of its dates can only be MM\/dd\/yyyy/,
    );
    expect(await readColumn(['25/06/2019', '06/25/2019'], spec)).toEqual(['2019-06-25', null]);
  });

  it('with a time go to UTC', () =>
    expectValues(
      { type: 'timestamp', formats: ['dd/MM/yyyy HH:mm'] },
      {
        ...{ '2025-01-01T08:00:10': '2025-01-01 08:00:10', '2025-01-01': '2025-01-01 00:00:00' },
        ...{ '2025-01-01 00:30:00.25+01': '2024-12-31 23:30:00.25', '2025-01-01T08:00-05:30': '2025-01-01 13:30:00' },
        ...{
          '2025-01-01T08:00:00.123456789Z': '2025-01-01 08:00:00.123456',
          '02/01/2025 08:05': '2025-01-02 08:05:00',
        },
        ...{ '2/1/2025 12:05:09 AM': '2025-01-02 00:05:09', '02/01/2025': '2025-01-02 00:00:00' },
      },
      ['infinity', '2025-01-01T25:00:00', '2025-01-01 08:00:00 Europe/Paris', '2025-02-30 08:00:00'],
    ));
});

it('reads times of day', () =>
  expectValues(
    { type: 'time' },
    {
      '20:00:00': '20:00:00',
      '2:00': '02:00:00',
      '24:00:00': '00:00:00',
      '08:15:30.9': '08:15:30',
      '8h30': '08:30:00',
      '8:30 PM': '20:30:00',
    },
    ['25:00', '8', '08:60', '13:00 PM', '0.5'],
  ));

it('reads booleans', () =>
  expectValues({ type: 'boolean' }, { '1.0': 'true', '0': 'false', t: 'true', VRAI: 'true', Non: 'false' }, [
    '2',
    'peut-être',
  ]));

it('says what was expected', () => {
  expect(describeExpected({ type: 'date', formats: ['M/d/yyyy'] })).toBe('a date as M/d/yyyy or ISO');
});

it.each([
  ['decimal(5,2)', 'NaN', /^a value that is not a finite number$/],
  ['decimal(5,2)', '1.2345', /^more decimals than the type has$/],
  ['decimal(5,2)', '12345', /out of range/],
  ['decimal(5,2)', '1,234', /the option `decimal`/],
  ['double', '1e999', /out of range/],
  ['integer', '1.5', /^a fraction$/],
  ['bigint', '9,00E+15', /scientific notation/],
  ['integer', 'douze', /^text that is not a number$/],
  ['date', '2019-02-30', /not in the calendar/],
  ['date', '04/06/19', /two digits/],
  ['timestamp', 'infinity', /infinite/],
  ['date', '0044-03-15 BC', /out of range/],
  ['date', '04/06/2019', /another format/],
])('says why the %s %s is unreadable', async (type, text, cause) => {
  expect(await causesOf([text], { type })).toEqual([expect.stringMatching(cause)]);
});
