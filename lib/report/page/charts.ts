// Charts as SVG, drawn here so that the page needs no script. One width serves a phone, half a screen and paper.
import { BarChart, LineChart } from 'echarts/charts';
import { GridComponent } from 'echarts/components';
import { type EChartsCoreOption, init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { Chart, Measure } from '../../pipeline/schema/report.js';
import type { ShownRow } from '../figures.js';
import { isCalendar, withGaps } from '../periods.js';
import { type Html, html } from './html.js';
import { mapOf } from './map.js';
import type { Wording } from './wording.js';

use([BarChart, LineChart, GridComponent, SVGRenderer]);

const width = 410;
const textStyle = { fontFamily: 'Arial, Helvetica, sans-serif', fontSize: 14, color: '#1c2b36' };
// They differ in lightness too, for readers who confuse hues and for grey printers.
const colours = ['#17698a', '#f0a848', '#7a4a8c', '#8fc7a8', '#b5452f', '#9aa7b0'];
const colourOf = (index: number): string => colours[index % colours.length] ?? '';

function draw(height: number, option: EChartsCoreOption): Html {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({ animation: false, textStyle, ...option });
    // The library escapes the text that it draws.
    return { markup: chart.renderToSVGString() };
  } finally {
    chart.dispose();
  }
}

/** `axis` gives the labels, when some have no row. */
function seriesOf(rows: readonly ShownRow[], names: readonly string[], axis?: readonly string[]) {
  // Without a split, two rows of the same label stay two.
  const given = rows.map(({ label }) => label);
  const labels = axis ?? (names.length > 1 ? [...new Set(given)] : given);
  const series = names.map((name) => {
    const own = rows.filter((row) => row.series === name);
    const placed = axis || names.length > 1 ? labels.map((label) => own.find((row) => row.label === label)) : own;
    return placed.map((row) => row?.value);
  });
  return { labels, series };
}

/** Each label has a line of its own above its bars, so that a long one takes no room from them. */
function bars(rows: readonly ShownRow[], names: readonly string[], measure: Measure, wording: Wording): Html {
  const { labels, series } = seriesOf(rows, names);
  const thickness = 14;
  const group = names.length * (thickness + 2) - 2;
  const longest = Math.max(...rows.map(({ value }) => wording.amount(value, measure).length));
  return draw(labels.length * (group + 25) + 10, {
    grid: { left: 1, right: longest * 8 + 12, top: 10, bottom: 0, outerBoundsMode: 'none' },
    xAxis: {
      type: 'value',
      show: false,
      min: ({ min }: { min: number }) => Math.min(0, min),
      max: ({ max }: { max: number }) => Math.max(0, max),
    },
    yAxis: {
      type: 'category',
      inverse: true,
      data: labels.map((label) => wording.label(label).replace(/\s+/g, ' ')),
      axisLine: { show: false, onZero: false },
      axisLabel: {
        ...textStyle,
        interval: 0,
        inside: true,
        margin: 0,
        verticalAlign: 'bottom',
        padding: [0, 0, group / 2 + 3, 0],
        width: width - 10,
        overflow: 'truncate',
        ellipsis: '…',
      },
    },
    series: series.map((values, index) => ({
      type: 'bar',
      silent: true,
      data: values.map((value) => Number(value ?? 0)),
      barWidth: thickness,
      barGap: 2 / thickness,
      itemStyle: { color: colourOf(index), borderRadius: 2 },
      label: {
        ...textStyle,
        show: true,
        position: 'right',
        fontWeight: 'bold',
        formatter: ({ dataIndex }: { dataIndex: number }) => {
          const value = values[dataIndex];
          return value === undefined ? wording.words.notShown : wording.amount(value, measure);
        },
      },
    })),
  });
}

/** The calendar from the first row to the last, so that a hidden year or month is a gap. */
function calendarAxis(rows: readonly ShownRow[], partial: boolean): string[] | undefined {
  const labels = rows.map(({ label }) => label);
  const isInOrder = isCalendar(labels) && labels.every((label, index) => label >= (labels[index - 1] ?? ''));
  const isOneEach = new Set(rows.map(({ label, series }) => `${label} ${series}`)).size === rows.length;
  // A day with no row is most often one on which the place was closed.
  const wantsGaps = partial || labels[0]?.length !== 10;
  return isInOrder && isOneEach && wantsGaps ? withGaps(labels) : undefined;
}

function lines(
  rows: readonly ShownRow[],
  names: readonly string[],
  measure: Measure,
  wording: Wording,
  partial: boolean,
): Html {
  const axis = calendarAxis(rows, partial);
  const { labels, series } = seriesOf(rows, names, axis);
  const axisLabel = { ...textStyle, hideOverlap: true };
  const tick = (value: number): string =>
    wording.amount(value, { decimals: String(value).split('.')[1]?.length ?? 0, unit: '' });
  return draw(230, {
    grid: { left: 4, right: 12, top: 26, bottom: 8 },
    xAxis: { type: 'category', data: labels.map((label) => wording.label(label)), axisLabel },
    yAxis: { type: 'value', splitNumber: 4, axisLabel: { ...axisLabel, formatter: tick } },
    series: series.map((values, index) => ({
      type: 'line',
      silent: true,
      data: values.map((value) => Number(value ?? Number.NaN)),
      // A point between two gaps has no line to show it.
      showSymbol: labels.length <= 40 || partial,
      showAllSymbol: true,
      symbol: 'circle',
      symbolSize: labels.length <= 40 ? 6 : 3,
      color: colourOf(index),
      // Without a calendar, a hidden point has no place for a gap, so the points are not joined.
      lineStyle: { width: partial && !axis ? 0 : labels.length > 100 ? 1 : 2 },
      labelLayout: { hideOverlap: true },
      label: {
        ...textStyle,
        show: labels.length <= 10 && names.length <= 2,
        position: index === 0 && names.length === 2 ? 'bottom' : 'top',
        fontWeight: 'bold',
        formatter: ({ dataIndex }: { dataIndex: number }) =>
          wording.amount(values[dataIndex] ?? null, { ...measure, unit: '' }),
      },
    })),
  });
}

export function chartOf(
  all: readonly ShownRow[],
  chart: Pick<Chart, 'title' | 'type' | 'value' | 'areas'>,
  wording: Wording,
  partial = false,
): Html {
  const { title, type, value } = chart;
  const { words } = wording;
  const rows = all.filter(({ aside }) => !aside);
  const names = [...new Set(rows.map(({ series }) => series))].sort();
  const keys = names.map(
    (name, index) => name && html`<span><i style="background:${colourOf(index)}"></i>${wording.label(name)}</span>`,
  );
  const map = type === 'map' ? mapOf(rows, chart, wording) : undefined;
  const picture =
    map?.picture ?? (type === 'line' ? lines(rows, names, value, wording, partial) : bars(rows, names, value, wording));
  // What the picture leaves out must not be seen only by those who unfold the table.
  const others = [...(map?.unplaced ?? []), ...all.filter(({ aside }) => aside)].map((row) => {
    const name = `${wording.label(row.label)} ${wording.label(row.series)}`.trim();
    return `${name} (${wording.amount(row.value, value)})`;
  });
  return html`<div class="chart"><p class="legend">${value.title}${type !== 'bar' && value.unit && ` (${value.unit})`}${keys}</p>
    <div role="img" aria-label="${words.chartOf(title)}">${picture}</div>${map?.legend}
    ${others.length > 0 && html`<p class="note">${map ? words.offMap : words.offChart} ${others.join(', ')}.</p>`}</div>`;
}
