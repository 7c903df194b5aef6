import { BarChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TitleComponent } from 'echarts/components';
import { init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { BenchResult, QueryFigures } from './result.js';

use([BarChart, GridComponent, LegendComponent, TitleComponent, SVGRenderer]);

type Series = Record<string, (number | null)[]>;

const colours = ['#1f6fb2', '#e08a2e', '#3a9467', '#9aa5b1'];

function barChart(title: string, labels: string[], series: Series): string {
  const drawn = Object.entries(series).filter(([, values]) => values.some((value) => value !== null));
  const height = 100 + labels.length * (14 * drawn.length + 14);
  const chart = init(null, null, { renderer: 'svg', ssr: true, width: 900, height });
  const formatter = ({ value }: { value: unknown }) =>
    Number(value).toLocaleString('en-US', { maximumSignificantDigits: 3 });
  try {
    chart.setOption({
      animation: false,
      backgroundColor: '#fff',
      title: { text: title, left: 16, top: 10, textStyle: { fontSize: 15 } },
      legend: { top: 36, left: 16 },
      grid: { top: 68, bottom: 32, right: 70, left: 24 + 7 * Math.max(...labels.map((label) => label.length)) },
      xAxis: { type: 'value' },
      yAxis: { type: 'category', data: labels, inverse: true, axisLabel: { interval: 0 } },
      series: drawn.map(([name, data]) => ({
        name,
        data,
        type: 'bar',
        color: colours[Object.keys(series).indexOf(name)],
        label: { show: true, position: 'right', fontSize: 10, formatter },
      })),
    });
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}

/** SVG files by name. */
export function benchCharts({ queries, formats }: BenchResult): Record<string, string> {
  const names = [...new Set(queries.map(({ query }) => query))];
  const across = (layout: QueryFigures['layout'], value: (figures: QueryFigures) => number) =>
    names.map((name) => queries.filter((each) => each.query === name && each.layout === layout).map(value)[0] ?? null);
  const byLayout = (value: (figures: QueryFigures) => number): Series => ({
    'declared layout': across('declared', value),
    'plain layout': across('plain', value),
    'trial layout': across('trial', value),
  });
  const charts = {
    'query-times.svg': barChart(
      'Median time, in milliseconds',
      names,
      byLayout(({ milliseconds }) => milliseconds.median),
    ),
    'bytes-read.svg': barChart('Kilobytes read', names, {
      ...byLayout(({ bytesRead }) => bytesRead / 1000),
      'held by its tables': across('declared', ({ bytesStored }) => bytesStored / 1000),
    }),
  };
  if (formats.length === 0) return charts;
  const tables = formats.map(({ table }) => table);
  return {
    ...charts,
    'format-sizes.svg': barChart('Size, in kilobytes', tables, {
      Parquet: formats.map(({ parquet }) => parquet.bytes / 1000),
      CSV: formats.map(({ csv }) => csv.bytes / 1000),
    }),
    'format-times.svg': barChart('Median time to read every value, in milliseconds', tables, {
      Parquet: formats.map(({ parquet }) => parquet.milliseconds.median),
      CSV: formats.map(({ csv }) => csv.milliseconds.median),
    }),
  };
}
