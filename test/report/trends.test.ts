// A reader writes every shown number as a sum of months, and solves the equations. No small month may come out.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reportSchema } from '../../lib/pipeline/schema/report.js';
import { spanOf } from '../../lib/report/periods.js';
import { showAll } from '../../lib/report/shown.js';

const years = ['2018', '2019', '2020'];
const months = years.flatMap((year) => ['01', '02', '03'].map((month) => `${year}-${month}`));

const figure = { title: 'F', query: 'q', column: 'n', people: 'n' };
const chart = { title: 'C', type: 'line', query: 'q', people: 'n', label: { title: 'L', column: 'at' } };
const declared = { ...chart, value: { title: 'V', column: 'n' } };
const report = reportSchema.parse({
  figures: [figure, figure, figure],
  sections: [{ title: 'S', charts: [declared, declared] }],
});

/** The periods whose count the page shows, as prefixes of the months. */
function shownPeriods(counts: number[], withYears: boolean, figurePeriods: string[]): string[] {
  const sum = (prefix) => counts.reduce((total, n, index) => total + (months[index].startsWith(prefix) ? n : 0), 0);
  const answer = (labels, period = {}) => ({
    tables: ['facts'],
    rows: labels.map((at) => ({ at, n: sum(at) })),
    period: { chosen: false, ...period },
  });
  const [byMonth, byYear] = report.sections[0].charts;
  const periods = ['', ...figurePeriods];
  const answers = new Map([
    ...periods.map((period, index) => [report.figures[index], answer([period], spanOf(period))]),
    [byMonth, answer(months)],
    ...(withYears ? [[byYear, answer(years)]] : []),
  ]);
  const shown = showAll(answers, true);
  return [
    ...periods.filter((_, index) => !shown.figure(report.figures[index]).hidden),
    ...[byMonth, ...(withYears ? [byYear] : [])].flatMap((each) => shown.chart(each).rows.map(({ label }) => label)),
  ];
}

function rank(vectors: number[][]): number {
  const basis: number[][] = [];
  for (let vector of vectors) {
    for (const row of basis) {
      const pivot = row.findIndex((value) => value !== 0);
      vector = vector.map((value, index) => value * row[pivot] - row[index] * vector[pivot]);
    }
    if (vector.some((value) => value !== 0)) basis.push(vector);
  }
  return basis.length;
}

const vectorOf = (prefix: string) => months.map((month) => Number(month.startsWith(prefix)));
const canBeSolved = (period: string, shown: string[]) =>
  rank([...shown, period].map(vectorOf)) === rank(shown.map(vectorOf));

test('the reader does solve a month that is hidden alone', () => {
  expect(canBeSolved('2018-01', ['2018', '2018-02', '2018-03'])).toBe(true);
  expect(canBeSolved('2018-01', ['', '2018-02', '2019', '2020'])).toBe(false);
});

test('no small month or year follows from a total, two trends and two key figures', () => {
  const count = fc.oneof({ arbitrary: fc.integer({ min: 11, max: 60 }), weight: 2 }, fc.integer({ min: 1, max: 4 }));
  const period = fc.constantFrom(...years, ...months);
  const cases = fc.tuple(fc.array(count, { minLength: 9, maxLength: 9 }), fc.boolean(), fc.tuple(period, period));
  fc.assert(
    fc.property(cases, ([counts, withYears, figurePeriods]) => {
      const shown = shownPeriods(counts, withYears, figurePeriods);
      const sum = (prefix) => vectorOf(prefix).reduce((total, taken, index) => total + taken * counts[index], 0);
      const small = [...months, ...years].filter((each) => sum(each) < 11);
      expect(small.filter((each) => canBeSolved(each, shown))).toEqual([]);
    }),
    { seed: 17, numRuns: 1000 },
  );
});

test('a small month costs one more of its own year, the oldest, and no total', () => {
  const shown = shownPeriods([30, 30, 30, 30, 30, 2, 30, 30, 30], true, ['2019', '2020']);
  expect([...months, ...years, ''].filter((period) => !shown.includes(period))).toEqual(['2019-01', '2019-03']);
});
