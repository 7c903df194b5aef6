import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from './fuzzing.js';
import { readColumn } from './read.js';

const many = <T>(each: fc.Arbitrary<T>) => fc.array(each, { minLength: 200, maxLength: 200 });
const textOf = (units: string[], maxLength: number) => fc.string({ unit: fc.constantFrom(...units), maxLength });

it('reads back any amount, however it is grouped', () => {
  const style = fc.constantFrom(['', '.'], ['', ','], [' ', ','], ['\u202f', ','], ['.', ','], [',', '.'], ["'", '.']);
  const amount = fc.tuple(
    fc.constantFrom('', '-'),
    fc.bigInt({ min: 1n, max: 10n ** 15n }),
    fc.integer({ min: 10, max: 99 }),
    style,
  );
  const property = fc.asyncProperty(many(amount), async (amounts) => {
    const texts = amounts.map(
      ([sign, units, cents, [group, mark]]) =>
        `${sign}${String(units).replace(/\B(?=(\d{3})+$)/g, group)}${mark}${cents}`,
    );
    expect(await readColumn(texts, { type: 'decimal(20,2)' })).toEqual(
      amounts.map(([sign, units, cents]) => `${sign}${units}.${cents}`),
    );
  });
  return fc.assert(property, runs(3));
});

it('never changes the digits of a number, nor rounds it to a whole one', () => {
  const digits = (text: string) => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  const property = fc.asyncProperty(
    many(textOf([...'0011259.,- +_ex'], 8)),
    fc.constantFrom('integer', 'decimal(12,2)'),
    async (texts, type) => {
      (await readColumn(texts, { type })).forEach((value, index) => {
        const text = texts[index]?.trim() ?? '';
        if (value === null) return;
        if (type !== 'integer' && text.includes('e')) {
          expect(Number(value) + 0).toBe(Number(text.replace(',', '.')) + 0);
          return;
        }
        expect([text, digits(value)]).toEqual([text, digits(text)]);
        expect(text).toMatch(/^[-+]?[\d., ]+$/);
        if (/^-?\d+(\.\d\d?)?$/.test(text)) expect(Number(value) + 0).toBeCloseTo(Number(text), 9);
      });
    },
  );
  return fc.assert(property, runs(6));
});

it("reads a database's number if and only if its type holds it exactly, wherever the exponent puts the point", () => {
  const number = fc.tuple(
    fc.bigInt({ min: -(10n ** 17n), max: 10n ** 17n }),
    fc.nat(17),
    fc.integer({ min: -25, max: 8 }),
  );
  const property = fc.asyncProperty(many(number), fc.nat(6), async (numbers, scale) => {
    const cases = numbers.map(([given, zeros, power]) => {
      const units = given - (given % 10n ** BigInt(zeros));
      const [, sign, first, rest = ''] = /^(-?)(\d)(\d*)$/.exec(String(units)) ?? [];
      const shift = power + scale;
      const [up, down] = [10n ** BigInt(Math.max(shift, 0)), 10n ** BigInt(Math.max(-shift, 0))];
      const scaled = (units * up) / down;
      const fits = scaled * down === units * up && scaled < 10n ** 20n && -scaled < 10n ** 20n;
      return { text: `${sign}${first}${rest && '.'}${rest}e${power + rest.length}`, expected: fits ? scaled : null };
    });
    const values = await readColumn(
      cases.map(({ text }) => text),
      { type: `decimal(20,${scale})`, exact: true },
    );
    expect(values.map((value) => (value === null ? null : BigInt(value.replace('.', ''))))).toEqual(
      cases.map(({ expected }) => expected),
    );
  });
  return fc.assert(property, runs(3));
});

it('reads a date if and only if the calendar has it', () => {
  const parts = fc.tuple(fc.integer({ min: 1850, max: 2100 }), fc.nat(13), fc.nat(32));
  const format = fc.constantFrom('yyyy-MM-dd', 'yyyyMMdd', 'dd/MM/yyyy', 'M/d/yyyy', 'd.M.yyyy', 'ddMMyyyy');
  const written = (pattern: string, [y, M, d]: [number, number, number]) =>
    pattern.replace(/y+|M+|d+/g, (token) => String({ y, M, d }[token.charAt(0)]).padStart(token.length, '0'));
  const property = fc.asyncProperty(many(parts), format, async (dates, pattern) => {
    const exists = ([year, month, day]: [number, number, number]) =>
      new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1;
    const values = await readColumn(
      dates.map((date) => written(pattern, date)),
      { type: 'date', formats: [pattern] },
      true,
    );
    expect(values).toEqual(dates.map((date) => (exists(date) ? written('yyyy-MM-dd', date) : null)));
  });
  return fc.assert(property, runs(6));
});

it("moves any instant to the time zone, as Node's own calendar does", () => {
  const instant = fc.tuple(fc.integer({ min: 0, max: 2 ** 31 - 1 }), fc.integer({ min: -48, max: 56 }), fc.boolean());
  const zone = fc.constantFrom('Europe/Paris', undefined, 'America/St_Johns', 'Indian/Reunion');
  const iso = (seconds: number) => new Date(seconds * 1000).toISOString().slice(0, 19);
  const property = fc.asyncProperty(many(instant), zone, async (instants, timeZone) => {
    const texts = instants.map(([at, quarters, compact]) => {
      const offset = iso(Math.abs(quarters) * 900).slice(11, 16);
      return `${iso(at + quarters * 900)}${quarters < 0 ? '-' : '+'}${compact ? offset.replace(':', '') : offset}`;
    });
    const local = new Intl.DateTimeFormat('sv', {
      timeZone: timeZone ?? 'UTC',
      dateStyle: 'short',
      timeStyle: 'medium',
    });
    expect(await readColumn(texts, { type: 'timestamp', timeZone })).toEqual(
      instants.map(([at]) => local.format(at * 1000)),
    );
  });
  return fc.assert(property, runs(4));
});

it('gives a value of the right shape or none, and no error, for any text', () => {
  const shapes = {
    date: /^[1-9]\d{3}-\d\d-\d\d$/,
    partial_date: /^[1-9]\d{3}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?$/,
    timestamp: /^\d{4,5}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/,
    time: /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/,
    double: /^-?\d[\d.e+-]*$/,
  };
  const junk = textOf(
    [...'0129-/.:, T|+eh€\n٣', '2019', '00', '12', '2019-01-02', '02/01/2019', ' 10:30', 'mai', 'PM', 'inf', '999'],
    6,
  );
  const property = fc.asyncProperty(
    many(junk),
    fc.constantFrom(...Object.entries(shapes)),
    async (texts, [type, shape]) => {
      const values = await readColumn(texts, { type, formats: ['dd/MM/yyyy', 'yyyyMMdd'] }, true);
      expect(texts.filter((_, index) => values[index] !== null && !shape.test(values[index] ?? ''))).toEqual([]);
    },
  );
  return fc.assert(property, runs(15));
});
