// A section for each question that report.yml asks.
import { type Chart, peopleColumns, type Section } from '../../pipeline/schema/report.js';
import type { Period } from '../answers.js';
import type { ShownFigure } from '../figures.js';
import { contains, isCalendar, spanOf } from '../periods.js';
import type { Shown } from '../shown.js';
import { chartOf } from './charts.js';
import { type Content, type Html, html, table } from './html.js';
import type { Wording } from './wording.js';

/** Closed on a screen, where the chart says the same. The style sheet opens it on paper. */
const folded = (figures: Html, { words }: Wording): Html =>
  html`<details class="fold"><summary>${words.seeTable}</summary><div class="long" tabindex="0">${figures}</div></details>`;

const note = (text: string | false | undefined): Content => text && html`<p class="note">${text}</p>`;

function comparison({ title, figures }: Section, shown: Shown, wording: Wording): Content {
  const { words } = wording;
  const [first] = figures;
  if (!first) return undefined;
  const all = figures.map((figure) => ({ figure, now: shown.figure(figure) }));
  const drawn = all.flatMap(({ figure, now }) =>
    now.hidden ? [] : [{ label: figure.title, series: '', aside: false, value: now.value, details: [] }],
  );
  const parts = figures.every((figure) => figure.out_of) ? [words.people, words.outOf] : [];
  const counts = (now: ShownFigure): string[] => {
    const [people = 0, others = 0] = now.hidden ? [] : now.people;
    return [people, people + others].map((count) => (now.hidden ? '–' : wording.count(count)));
  };
  const rows = all.map(({ figure, now }) => [
    figure.title,
    ...(parts.length > 0 ? counts(now) : []),
    now.hidden ? words.hidden : wording.amount(now.value, figure),
  ]);
  const listed = table([words.figure, ...parts, words.value], rows);
  const notes = all.map(
    ({ figure, now }) =>
      html`<p class="note"><b>${figure.title}</b> · <span class="period">${wording.period(now.period, figure.period)}</span><br>${figure.note}</p>`,
  );
  return html`<figure>${drawn.length > 0 && chartOf(drawn, { title, type: 'bar', value: { ...first, title: '' } }, wording)}
    ${notes}${note(drawn.length < all.length && words.smallGroups)}
    ${drawn.length > 0 ? folded(listed, wording) : listed}</figure>`;
}

/** The years or months of a trend that its period, or the data, covers only in part. They would read as a fall. */
function incompleteLabels(labels: readonly string[], { start = '0000', end = '9999', data }: Period): string[] {
  const isWhole = (label: string): boolean => {
    const span = spanOf(label);
    return !span || (contains({ start, end }, span) && (!data || contains(data, span)));
  };
  return isCalendar(labels) ? [...new Set(labels)].filter((label) => !isWhole(label)) : [];
}

function chartFigure(chart: Chart, shown: Shown, wording: Wording): Html {
  const { words } = wording;
  const { rows, partial, period } = shown.chart(chart);
  const measures = [...chart.details, chart.value];
  const texts = [chart.label, ...(chart.split ? [chart.split] : [])];
  const body = rows.map(({ label, series, aside, details, value }) => [
    aside ? html`<em>${wording.label(label)}</em>` : wording.label(label),
    ...(chart.split ? [wording.label(series)] : []),
    ...[...details, value].map((amount, index) => wording.amount(amount, measures[index] ?? chart.value)),
  ]);
  const head = [...texts, ...measures].map(({ title }) => title);
  const listed = table(head, body, texts.length);
  const omitted = [chart.top && words.onlyTop(chart.top), peopleColumns(chart).length > 0 && words.smallGroups];
  const drawnLabels = rows.flatMap(({ aside, label }) => (aside ? [] : label));
  const isDrawn = drawnLabels.length > 0;
  const incomplete = incompleteLabels(drawnLabels, period).map((label) => wording.label(label));
  return html`<figure><figcaption>${chart.title}</figcaption><p class="period">${wording.period(period, chart.period)}</p>
    ${isDrawn && chartOf(rows, chart, wording, partial)}
    ${note(incomplete.length > 0 && words.incomplete(incomplete.join(', ')))}
    ${note(partial ? omitted.filter(Boolean).join(' ') : rows.length === 0 && words.noData)}
    ${isDrawn ? folded(listed, wording) : rows.length > 0 && listed}</figure>`;
}

export function sectionOf(section: Section, number: number, shown: Shown, wording: Wording): Html {
  const { title, description, denominator, charts } = section;
  return html`<section id="section-${String(number)}">
    <header><h2><span>${String(number)}</span> ${title}</h2>
    ${description && html`<p>${description}</p>`}
    ${denominator && html`<dl class="terms"><dt>${wording.words.denominator}</dt><dd>${denominator}</dd></dl>`}</header>
    <div class="figures">${comparison(section, shown, wording)}${charts.map((chart) => chartFigure(chart, shown, wording))}</div>
  </section>`;
}
