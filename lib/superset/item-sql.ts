// The SQL behind a figure or a chart. What is written around the named query runs on DuckDB and on Athena alike.
//
// Without Jinja, which is off by default, a Superset filter can only compare a column. So a dataset holds the query
// once for each choice of period, with the choice's label in the column `period`. The engine drops the other branches
// when it plans the statement, and the filter's value never enters the named query.
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { NamedQuery } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { type Chart, type Figure, peopleColumns, type Report } from '../pipeline/schema/report.js';
import { parametersIn } from '../pipeline/sql/tokens.js';
import { type Answer, periodParameters } from '../report/answers.js';
import type { Outline } from '../report/outlines.js';
import { contains, type Span, spanBefore } from '../report/periods.js';
import type { PeriodChoice } from './periods.js';

/** A figure's or a chart's query, and how to run it. */
export interface Source {
  readonly query: NamedQuery;
  /** What the report shows for it. */
  readonly answer: Answer;
  readonly choices: readonly PeriodChoice[];
  /** From Athena's SQL to the engine's. */
  readonly translate: (sql: string) => string;
}

export function takesPeriod(query: NamedQuery): boolean {
  const names = Object.values(periodParameters(query));
  return parametersIn(query.sql).some(({ name }) => names.includes(name));
}

/** A literal that stays text where Superset's Jinja is on, since it never holds `{{`, `{%` or `{#`. */
const text = (value: string): string => `(${literal(value).replace(/\{(?=[{%#])/g, "{' || '")})`;
const asText = (column: string): string => `CAST(${identifier(column)} AS VARCHAR)`;
const asNumber = (column: string): string => `CAST(${identifier(column)} AS DOUBLE)`;
const isAmong = (sql: string, values: readonly string[]): string => `${sql} IN (${values.map(text).join(', ')})`;

export const periodsSql = (choices: readonly PeriodChoice[]): string =>
  `SELECT "period" FROM (VALUES ${choices.map(({ label }) => text(label)).join(', ')}) AS periods ("period")`;

/** The query's rows for one period, as a SELECT of these columns. */
function branch(source: Source, item: Figure | Chart, label: string, span: Partial<Span>, columns: string): string {
  const { query, translate } = source;
  const { first, last } = periodParameters(query);
  const given = { ...(first && span.start && { [first]: span.start }), ...(last && span.end && { [last]: span.end }) };
  const sql = translate(renderSql(query.sql, query.parameters, resolveParameters(query.parameters, given)));
  // The engines write a whole decimal as 2.0 or 2.00, where report.yml has 2.
  const tests = Object.entries(item.where).map(([column, value]) =>
    typeof source.answer.rows.find((row) => row[column] !== null)?.[column] === 'number'
      ? `${asNumber(column)} = TRY_CAST(${text(value)} AS DOUBLE)`
      : `${asText(column)} = ${text(value)}`,
  );
  const where = tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : '';
  return `SELECT ${text(label)} AS "period", ${columns} FROM (\n${sql}\n) AS named_query${where}`;
}

const choicesOf = ({ query, choices }: Source) => (takesPeriod(query) ? choices : choices.slice(0, 1));
const union = (branches: readonly string[]): string => branches.join('\nUNION ALL\n');

/** The period before, unless the data starts too late to cover it: any count would then look like a rise. */
function coveredBefore({ answer }: Source, span: Span | undefined): Partial<Span> | undefined {
  if (!span) return answer.before?.period;
  const [earlier, data] = [spanBefore(span), answer.period.data];
  return earlier.start >= '1000' && (!data || contains({ ...data, end: span.end }, earlier)) ? earlier : undefined;
}

/** Superset compares two points of a time series, so the period and the one before stand on two days in a row. */
export function figureSql(source: Source, figure: Figure, compares: boolean): string {
  const branches = choicesOf(source).flatMap(({ label, span }) => {
    const on = (day: string, period: Partial<Span>): string =>
      branch(source, figure, label, period, `DATE '${day}' AS "day", ${asNumber(figure.column)} AS "amount"`);
    const before = compares ? coveredBefore(source, span) : undefined;
    return [on('2000-01-02', span ?? source.answer.period), ...(before ? [on('2000-01-01', before)] : [])];
  });
  // Given only the period before, Superset would show that value as the figure.
  return `SELECT "period", "day", "amount" FROM (
SELECT *, max("day") OVER (PARTITION BY "period") AS last_day FROM (\n${union(branches)}\n) AS periods
WHERE "amount" IS NOT NULL
) AS dated WHERE last_day = DATE '2000-01-02'`;
}

function relabelled(sql: string, labels: Report['labels']): string {
  const cases = Object.entries(labels).filter(([from, to]) => from !== to);
  const whens = cases.map(([from, to]) => `WHEN ${text(from)} THEN ${text(to)}`);
  return whens.length > 0 ? `CASE ${sql} ${whens.join(' ')} ELSE ${sql} END` : sql;
}

/** The ISO code of the area that a label names, matched as `areaKey` does. */
function areaCode(outlines: readonly Outline[]): string {
  const key = `translate(lower(raw_label), ${literal("àâäçéèêëîïôöùûüÿ -'’._")}, 'aaaceeeeiioouuuy')`;
  const whens = outlines.map(({ iso, keys }) => {
    const prefixes = (each: string): string[] => (/^\d/.test(each) ? ['', '0', '00', 'fr', 'fr0'] : ['', 'la', 'fr']);
    const spellings = [...new Set(keys)].flatMap((each) => prefixes(each).map((prefix) => prefix + each));
    // Our copy of the outlines has a tab after one code, and Superset's does not.
    return `(${literal(iso.trim())}, ${literal(` ${spellings.join(' ')} `)})`;
  });
  return `LEFT JOIN (VALUES ${whens.join(', ')}) AS areas ("area", spellings) ON strpos(spellings, ' ' || ${key} || ' ') > 0`;
}

export function orderOf(chart: Chart): NonNullable<Chart['order']> {
  return chart.order ?? (chart.type !== 'line' ? 'value' : peopleColumns(chart).length > 0 ? 'label' : 'query');
}

const byLabel = `TRY_CAST(regexp_extract(raw_label, '^[0-9]+') AS DOUBLE), raw_label, raw_series`;
const orders = { value: `"amount" DESC NULLS LAST, ${byLabel}`, label: byLabel, query: 'query_order' };

export interface ChartShape {
  readonly labels: Report['labels'];
  /** Whether its labels are years, months or days. */
  readonly isTrend: boolean;
  /** For a map. */
  readonly outlines?: readonly Outline[] | undefined;
}

/** One row for each of the query's. `drawn` is 0 for those that are set aside or below the top. */
export function chartSql(source: Source, chart: Chart, { labels, isTrend, outlines }: ChartShape): string {
  const name = (column: string): string => `coalesce(${asText(column)}, '(empty)')`;
  const columns = [
    `${name(chart.label.column)} AS raw_label`,
    `${chart.split ? name(chart.split.column) : "''"} AS raw_series`,
    `${asNumber(chart.value.column)} AS "amount"`,
    ...chart.details.map(({ column }, index) => `${asNumber(column)} AS detail_${index + 1}`),
    'row_number() OVER () AS query_order',
  ].join(', ');
  const branches = choicesOf(source).map(({ label, span }) =>
    branch(source, chart, label, span ?? source.answer.period, columns),
  );
  const isAside = chart.aside.length > 0 ? isAmong('raw_label', chart.aside) : 'false';
  const rank = (order: string, within = ''): string =>
    `row_number() OVER (PARTITION BY "period"${within} ORDER BY ${order})`;
  const repeat = rank(orders.value, ', raw_label, raw_series');
  const isBelowTop = chart.top ? `${rank(`is_aside, ${orders.value}`)} > ${chart.top}` : 'false';
  const selected = [
    '"period"',
    // Superset would merge two rows that have one label.
    `${relabelled('raw_label', labels)} || CASE WHEN ${repeat} > 1 THEN ' (' || CAST(${repeat} AS VARCHAR) || ')' ELSE '' END AS "label"`,
    `${chart.split ? relabelled('raw_series', labels) : 'raw_series'} AS "series"`,
    '"amount"',
    ...chart.details.map((_, index) => `detail_${index + 1}`),
    `${rank(`is_aside, ${orders[isTrend && chart.type === 'line' ? 'label' : orderOf(chart)]}`)} AS "place"`,
    `CASE WHEN is_aside OR ${isBelowTop}${outlines ? ' OR "area" IS NULL' : ''} THEN 0 ELSE 1 END AS "drawn"`,
    ...(isTrend ? [`TRY_CAST(substr(raw_label || '-01-01', 1, 10) AS DATE) AS "day"`] : []),
    ...(outlines ? ['"area"'] : []),
  ];
  return `SELECT\n  ${selected.join(',\n  ')}
FROM (SELECT *, ${isAside} AS is_aside FROM (\n${union(branches)}\n) AS periods) AS labelled
${outlines ? areaCode(outlines) : ''}`;
}
