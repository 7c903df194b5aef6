// A figure or a chart of report.yml, as Superset's dataset and charts.
import type { Chart, Figure, Measure, Report } from '../pipeline/schema/report.js';
import { isTrend } from '../report/figures.js';
import { type Areas, areaKey, outlinesOf } from '../report/outlines.js';
import { Wording } from '../report/page/wording.js';
import { contains } from '../report/periods.js';
import { type Database, type Dataset, type DatasetColumn, datasetOf, type Metric, uuidOf, version } from './assets.js';
import { chartSql, figureSql, orderOf, type Source, takesPeriod } from './item-sql.js';
import { dashboardWords } from './words.js';

export interface ItemContext extends Source {
  readonly report: Report;
  readonly database: Database;
  /** The dataset's name. */
  readonly name: string;
}

interface Params {
  readonly viz_type: string;
  readonly [control: string]: unknown;
}

function sliceOf({ query }: ItemContext, dataset: Dataset, title: string, params: Params) {
  const content = { slice_name: title, viz_type: params.viz_type, params };
  // A changed dataset is updated in place, so its charts need not change with it.
  const uuid = uuidOf(content, dataset.table_name);
  return {
    content: { ...content, uuid, version, dataset_uuid: dataset.uuid },
    dataset,
    isFiltered: takesPeriod(query),
  };
}
/** Superset's word for a saved chart. */
export type Slice = ReturnType<typeof sliceOf>;

const withUnit = ({ title, unit }: Pick<Measure, 'title' | 'unit'>): string => (unit ? `${title} (${unit})` : title);
const numberFormat = ({ decimals }: Measure): string => `,.${decimals}f`;

/** With no period chosen, as outside the dashboard, a group mixes periods. It then has no value rather than a wrong one. */
const metricOf = (column: string, title: string, d3format: string): Metric => ({
  metric_name: `shown_${column}`,
  verbose_name: title,
  expression: `CASE WHEN count(*) = 1 THEN max("${column}") END`,
  d3format,
});

/** Names the default period, unless it takes in all the data. Where the data ends is left out, since runs change it. */
function periodNote({ query, answer, report }: ItemContext, item: Figure | Chart): string {
  const { start = '0000', end = '9999', data } = answer.period;
  const coversAll = data && start.slice(0, 4) !== end.slice(0, 4) && contains({ start, end }, data);
  if (!takesPeriod(query)) return item.period;
  if (coversAll) return '';
  const period = new Wording(report).period({ ...answer.period, data: undefined }, item.period);
  return dashboardWords[report.language].byDefault(period);
}

/** In the title, since Superset 6.1 does not show a chart's description on a dashboard. */
const titled = (title: string, note: string): string => (note ? `${title} · ${note}` : title);

export function figureSlice(context: ItemContext, figure: Figure): Slice {
  const { report, database, name, query } = context;
  // Superset gives a change in percent, which would mislead for a figure that is itself a percentage.
  const compares = figure.compare && figure.unit !== '%' && takesPeriod(query);
  const dataset = datasetOf(database, {
    name,
    description: query.description,
    sql: figureSql(context, figure, compares),
    columns: [
      { name: 'period', type: 'text' },
      { name: 'day', type: 'date' },
      { name: 'amount', type: 'double' },
    ],
    metrics: [metricOf('amount', withUnit(figure), numberFormat(figure))],
  });
  const comparison = {
    viz_type: 'big_number',
    x_axis: 'day',
    aggregation: 'LAST_VALUE',
    compare_lag: 1,
    compare_suffix: dashboardWords[report.language].againstBefore,
    show_trend_line: false,
  };
  return sliceOf(context, dataset, titled(withUnit(figure), periodNote(context, figure)), {
    ...(compares ? comparison : { viz_type: 'big_number_total' }),
    metric: 'shown_amount',
    y_axis_format: numberFormat(figure),
    subtitle: figure.note,
    header_font_size: 0.4,
    subheader_font_size: 0.15,
  });
}

/** The level of which the report's rows name more areas. */
function areasOf({ answer }: ItemContext, chart: Chart): Areas {
  const labels = answer.rows.map((row) => areaKey(String(row[chart.label.column])));
  const matches = (areas: Areas): number =>
    outlinesOf(areas).filter(({ keys }) => keys.some((key) => labels.includes(key))).length;
  return chart.areas ?? (matches('departments') > matches('regions') ? 'departments' : 'regions');
}

function mapParams(chart: Chart, areas: Areas): Params {
  return {
    viz_type: 'country_map',
    select_country: areas === 'regions' ? 'france_regions' : 'france',
    entity: 'area',
    metric: 'shown_amount',
    number_format: numberFormat(chart.value),
    linear_color_scheme: 'schemeBlues',
  };
}

function timeAxis({ answer, report }: ItemContext, chart: Chart) {
  const { length } = String(answer.rows[0]?.[chart.label.column]);
  // A last year that is not over would look like a fall.
  const warning = { x_axis_title: dashboardWords[report.language].partYears, x_axis_title_margin: 30 };
  if (length !== 4) return { x_axis: 'day', x_axis_time_format: length === 7 ? '%Y-%m' : '%Y-%m-%d' };
  return { x_axis: 'day', x_axis_time_format: '%Y', time_grain_sqla: 'P1Y', ...warning };
}

function axesParams(context: ItemContext, chart: Chart, overTime: boolean): Params {
  const isBar = chart.type === 'bar';
  // Horizontal bars are drawn from the bottom up. Superset can sort several series only by name or by total.
  const sort = chart.split
    ? {
        x_axis_sort: orderOf(chart) === 'value' ? 'sum' : 'name',
        x_axis_sort_asc: !isBar || orderOf(chart) === 'value',
      }
    : { x_axis_sort: 'shown_place', timeseries_limit_metric: 'shown_place', x_axis_sort_asc: !isBar };
  return {
    viz_type: isBar ? 'echarts_timeseries_bar' : 'echarts_timeseries_line',
    ...(overTime ? timeAxis(context, chart) : { x_axis: 'label', ...sort }),
    ...(isBar ? { orientation: 'horizontal', show_value: true } : { markerEnabled: true, markerSize: 4 }),
    metrics: ['shown_amount'],
    groupby: chart.split ? ['series'] : [],
    y_axis_title: withUnit(chart.value),
    y_axis_title_margin: isBar ? 30 : 45,
    y_axis_title_position: 'Left',
    truncate_metric: true,
    show_legend: chart.split !== undefined,
    rich_tooltip: true,
    y_axis_format: numberFormat(chart.value),
    row_limit: 10_000,
  };
}

/** The drawing, and the table of all the query's rows. */
export function chartSlices(context: ItemContext, chart: Chart): { drawing: Slice; table: Slice } {
  const { report, database, name, query, answer } = context;
  const areas = chart.type === 'map' ? areasOf(context, chart) : undefined;
  const overTime = chart.type === 'line' && isTrend(chart, answer.rows);
  const measures = [chart.value, ...chart.details].map((measure, index) => ({
    ...measure,
    column: index === 0 ? 'amount' : `detail_${index}`,
  }));
  const columns: DatasetColumn[] = [
    { name: 'period', type: 'text' },
    { name: 'label', type: 'text', title: chart.label.title },
    { name: 'series', type: 'text', title: chart.split?.title },
    ...measures.map(({ column }) => ({ name: column, type: 'double' })),
    { name: 'place', type: 'bigint' },
    { name: 'drawn', type: 'integer' },
    ...(overTime ? [{ name: 'day', type: 'date', title: chart.label.title }] : []),
    ...(areas ? [{ name: 'area', type: 'text' }] : []),
  ];
  const metrics = measures.map((measure) => metricOf(measure.column, withUnit(measure), numberFormat(measure)));
  const dataset = datasetOf(database, {
    name,
    description: query.description,
    sql: chartSql(context, chart, { labels: report.labels, isTrend: overTime, outlines: areas && outlinesOf(areas) }),
    columns,
    // Superset draws the metric that sorts the bars as one more series, unless its title is its name.
    metrics: [...metrics, metricOf('place', 'shown_place', 'd')],
  });
  const title = titled(chart.title, periodNote(context, chart));
  const onlyDrawn = { expressionType: 'SIMPLE', clause: 'WHERE', subject: 'drawn', operator: '==', comparator: 1 };
  return {
    drawing: sliceOf(context, dataset, title, {
      ...(areas ? mapParams(chart, areas) : axesParams(context, chart, overTime)),
      adhoc_filters: [onlyDrawn],
    }),
    table: sliceOf(context, dataset, title, {
      viz_type: 'table',
      query_mode: 'aggregate',
      groupby: chart.split ? ['label', 'series'] : ['label'],
      metrics: metrics.map(({ metric_name }) => metric_name),
      timeseries_limit_metric: 'shown_place',
      order_desc: false,
      show_cell_bars: false,
      allow_render_html: false,
      row_limit: 10_000,
    }),
  };
}
