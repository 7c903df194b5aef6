// A bundle for `superset import-dashboards`, made from the gold tables and report.yml.
import { strToU8, zipSync } from 'fflate';
import { stringify } from 'yaml';
import { forDuckDb } from '../engine/dialect.js';
import { currentDatabase } from '../lake/glue/table.js';
import type { Lake } from '../lake/lake.js';
import { chooseRelease } from '../lake/releases.js';
import { UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { type Chart, type Figure, type Language, reportIn } from '../pipeline/schema/report.js';
import { namedQuery } from '../query/query.js';
import { answerQueries } from '../report/answers.js';
import { Wording } from '../report/page/wording.js';
import { isFromDemo } from '../report/synthetic.js';
import { publishedTables, syncViewsFile, viewsFilePath } from '../run/views-file.js';
import { type Connection, databaseOf, datasetOf, tableDataset, version } from './assets.js';
import type { ItemContext } from './charts.js';
import { type DashboardDefinition, dashboardOf, slicesOf } from './dashboard.js';
import { periodsSql, takesPeriod } from './item-sql.js';
import { pageOf } from './page.js';
import { addedChoices, allTime, yearChoices } from './periods.js';
import { dashboardWords } from './words.js';

export interface BundleRequest {
  /** Default: the lake's DuckDB file. */
  readonly athena?: { readonly region: string; readonly workgroup: string } | undefined;
  /** Default: that of report.yml. */
  readonly language?: Language | undefined;
  /** More choices for the filter, such as `2019-03` or `2019-01..2019-06`. */
  readonly periods?: readonly string[] | undefined;
  /** Says that the data is invented. Default: whether `lakehouse demo` loaded it. */
  readonly synthetic?: boolean | undefined;
}

function connectionTo(lake: Lake, pipeline: string, { athena }: BundleRequest): Connection {
  if (athena) return { engine: 'athena', ...athena, database: currentDatabase(lake, pipeline) };
  const file = viewsFilePath(lake, pipeline);
  if (!file) throw new UsageError('Superset reads a lake in a folder, or a deployed one with --stack.');
  if (file.includes('?')) throw new UsageError(`Superset cannot open ${file}, since its path has a question mark.`);
  return { engine: 'duckdb', file };
}

function zipOf(pipeline: string, files: Readonly<Record<string, object>>): Uint8Array {
  // Superset reads YAML 1.1, in which a bare `no` or `2019-01-01` is not a text.
  const yaml = (content: object): string =>
    stringify(content, { version: '1.1', aliasDuplicateObjects: false, defaultStringType: 'QUOTE_DOUBLE' });
  const entries = Object.entries(files).map(([name, content]) => [`${pipeline}/${name}.yaml`, strToU8(yaml(content))]);
  return zipSync(Object.fromEntries(entries));
}

/** The ZIP file. It holds definitions only: no row, and no secret. */
export async function supersetBundle(lake: Lake, definition: Pipeline, request: BundleRequest = {}) {
  const report = reportIn(definition.report, request.language);
  const pipeline = { ...definition, report };
  const words = dashboardWords[report.language];
  const added = addedChoices(request.periods ?? []);
  const database = databaseOf(pipeline.name, connectionTo(lake, pipeline.name, request));
  const release = await chooseRelease(lake, pipeline.name);
  const { byItem } = await answerQueries(lake, pipeline, release.id, {});
  // The lake may have been moved, or a query added, since the last run.
  await syncViewsFile(lake, pipeline);

  const offered = [
    { label: words.defaultPeriod },
    { label: new Wording(report).words.allYears, span: allTime },
    ...yearChoices([...byItem.values()]),
    ...added,
  ];
  const choices = [...new Map(offered.map((choice) => [choice.label, choice])).values()];
  const translate = request.athena ? (sql: string) => sql : forDuckDb;
  const items = [...byItem.keys()];
  const contextOf = (item: Figure | Chart): ItemContext => {
    const answer = byItem.get(item) ?? { tables: [], rows: [], period: { chosen: false } };
    const number = items.filter(({ query }) => query === item.query).indexOf(item) + 1;
    const name = `report ${item.query} ${number}`;
    return { report, database, name, query: namedQuery(pipeline, item.query), answer, choices, translate };
  };
  const periods = datasetOf(database, {
    name: 'report periods',
    description: words.periodHelp,
    sql: periodsSql(choices),
    columns: [{ name: 'period', type: 'text' }],
    metrics: [],
  });
  const filter = items.some(({ query }) => takesPeriod(namedQuery(pipeline, query)))
    ? { name: words.period, help: words.periodHelp, dataset: periods, initial: words.defaultPeriod }
    : undefined;
  const dashboard: DashboardDefinition = {
    pipeline: pipeline.name,
    title: report.title ?? pipeline.name,
    ...pageOf(report, contextOf, request.synthetic ?? (await isFromDemo(lake, release))),
    filter,
  };

  const slices = slicesOf(dashboard);
  const tables = (await publishedTables(lake, pipeline)).map((table) => tableDataset(database, table));
  const datasets = [...tables, ...slices.map(({ dataset }) => dataset), ...(filter ? [periods] : [])];
  return zipOf(pipeline.name, {
    // With no `type`, `superset import-datasources` takes the bundle too.
    metadata: { version },
    [`databases/${pipeline.name}`]: database.content,
    ...Object.fromEntries(datasets.map((each) => [`datasets/${each.table_name.replaceAll(' ', '-')}`, each])),
    ...Object.fromEntries(slices.map(({ content }) => [`charts/${content.uuid}`, content])),
    [`dashboards/${pipeline.name}`]: dashboardOf(dashboard),
  });
}
