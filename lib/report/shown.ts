// What the whole page may show. A trend hides some periods, and no other figure on the same tables may give them back.
import { type Chart, type Figure, peopleColumns } from '../pipeline/schema/report.js';
import type { Answer, Period } from './answers.js';
import { isTrend, type ShownChart, type ShownFigure, showChart, showFigure } from './figures.js';
import { contains, overlaps, type Span } from './periods.js';

type DatedFigure = ShownFigure & { readonly period: Period };

export interface Shown {
  figure(figure: Figure): DatedFigure & { readonly before?: DatedFigure | undefined };
  chart(chart: Chart): ShownChart & { readonly period: Period };
}

interface Group {
  readonly chart: Chart;
  readonly tables: readonly string[];
  readonly spans: readonly Span[];
}

/** A sum over a period is harmless when it takes in all of a group's hidden rows, or none. */
const isHarmless = (span: Span, { spans }: Group): boolean =>
  spans.every((each) => contains(span, each)) || !spans.some((each) => overlaps(span, each));

const wholeSpan = ({ start = '0000', end = '9999' }: Period): Span => ({ start, end });

const noAnswer: Answer = { tables: [], rows: [], period: { chosen: false } };

export function showAll(answers: ReadonlyMap<Figure | Chart, Answer>, personal: boolean): Shown {
  const groups = new Map<string, Group>();
  const answerTo = (item: Figure | Chart): Answer => answers.get(item) ?? noAnswer;
  const mayShow = (item: Figure | Chart, span: Span): boolean =>
    peopleColumns(item).length === 0 ||
    [...groups.values()]
      .filter(({ chart, tables }) => chart !== item && tables.some((table) => answerTo(item).tables.includes(table)))
      .every((group) => isHarmless(span, group));
  const disclosed = (chart: Chart) => showChart(chart, answerTo(chart).rows, personal, (span) => mayShow(chart, span));

  // Years come before months, so that the months of a hidden year serve as cover, and no others are needed.
  const grain = (chart: Chart): number => String(answerTo(chart).rows[0]?.[chart.label.column]).length;
  const trends = [...answers.keys()]
    .flatMap((item) => ('label' in item && isTrend(item, answerTo(item).rows) ? item : []))
    .sort((a, b) => grain(a) - grain(b));
  for (let known = -1; known !== groups.size; ) {
    known = groups.size;
    for (const [index, chart] of trends.entries()) {
      for (const spans of disclosed(chart).groups) {
        groups.set(JSON.stringify([index, spans]), { chart, tables: answerTo(chart).tables, spans });
      }
    }
  }

  const figureFor = (figure: Figure, { rows, period }: Answer): DatedFigure => {
    const shown = showFigure(figure, rows);
    return mayShow(figure, wholeSpan(period)) ? { ...shown, period } : { hidden: true, period };
  };
  return {
    figure(figure) {
      const answer = answerTo(figure);
      return { ...figureFor(figure, answer), before: answer.before && figureFor(figure, answer.before) };
    },
    chart(chart) {
      const { period } = answerTo(chart);
      const isSafe = trends.includes(chart) || mayShow(chart, wholeSpan(period));
      const { rows, partial } = isSafe ? disclosed(chart) : { rows: [], partial: true };
      return { rows, partial, period };
    },
  };
}
