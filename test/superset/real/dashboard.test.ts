// The hospital's bundle in a real Superset: what the browser receives for each chart, against `lakehouse query`.
import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { queryPipeline } from '../../../lib/library.js';
import { loadPipeline } from '../../../lib/pipeline/load/index.js';
import { itemsOf } from '../../../lib/pipeline/schema/report.js';
import { areaKey, outlinesOf } from '../../../lib/report/outlines.js';
import { run, until } from '../../aws/rig/processes.js';
import { startSuperset } from './superset.js';

const folder = mkdtempSync(join(tmpdir(), 'lakehouse-superset-'));
const [lake, bundle] = [join(folder, 'lake'), join(folder, 'chu.zip')];
const lakehouse = (...args: string[]) => run('node_modules/.bin/tsx', ['bin/lakehouse.ts', ...args]);
const pipeline = loadPipeline('chu');
const items = itemsOf(pipeline.report);
const dashboard = 'dashboard/lakehouse-chu';
let superset: Awaited<ReturnType<typeof startSuperset>>;
/** By chart id: its last response. */
const received = new Map();

beforeAll(async () => {
  const made = lakehouse('demo', 'chu', '--scale', '0.02', '--lake', lake);
  superset = await startSuperset(folder);
  await made;
  await lakehouse('superset', 'chu', '--lake', lake, '--out', bundle);
  await superset.importBundle(bundle);
  superset.page.on('response', async (response) => {
    const id = /(?:chart\/data|explore_json).*slice_id":(\d+)/.exec(decodeURIComponent(response.url()))?.[1];
    if (id) received.set(Number(id), await response.json().catch((error) => ({ error })));
  });
});

afterAll(async () => {
  await superset?.stop();
  rmSync(folder, { recursive: true, force: true });
});

/** Each chart of the dashboard, with the entry of report.yml that its dataset is named after. */
async function charts() {
  const datasets = await superset.api(`${dashboard}/datasets`);
  return (await superset.api(`${dashboard}/charts`)).map(({ id, form_data: { viz_type: type, datasource } }) => {
    const [, query, number] = datasets.find(({ uid }) => uid === datasource).table_name.split(' ');
    const item = items.filter((each) => each.query === query)[number - 1];
    return { id, type, item, isOnFirstTab: type !== 'table' || ('type' in item && item.type === 'map') };
  });
}

async function rowsOf(item, year) {
  const query = pipeline.queries.find(({ name }) => name === item.query);
  const parameters = year && query?.parameters.debut ? { debut: String(year), fin: String(year) } : undefined;
  const rows = await queryPipeline(pipeline, { lake, name: item.query, parameters });
  return rows.filter((row) => Object.entries(item.where).every(([column, value]) => row[column] === value));
}

const worded = (label) => pipeline.report.labels[label] ?? String(label ?? '(empty)');
const amount = (value) => (value === null || value === undefined ? null : Number(value));
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
/** Without the number that tells apart two rows of one label. */
const bare = (label) => label.replace(/ \(\d+\)$/, '');

async function expectChart({ id, type, item }, year) {
  const response = await until(`the chart ${item.title}`, async () => received.get(id), 600);
  const data = response.result?.[0].data ?? response.data;
  const title = `${item.title} (${type})`;
  expect(data, `${title}: ${JSON.stringify(response).slice(0, 500)}`).toBeDefined();
  const rows = await rowsOf(item, year);
  if (type.startsWith('big_number')) {
    expect(amount(data.at(-1)?.shown_amount), title).toBe(amount(rows[0]?.[item.column]));
    if (data.length === 2) expect(data[0].shown_amount, title).toBe((await rowsOf(item, year - 1))[0][item.column]);
    return;
  }
  const label = (row) => row[item.label.column];
  const series = (row) => (item.split ? worded(row[item.split.column]) : 'shown_amount');
  const value = (row) => amount(row[item.value.column]);
  const drawn = rows.filter((row) => !item.aside.includes(label(row)) && value(row) !== null);
  if (type === 'table') {
    const measures = [item.value, ...item.details];
    const got = data.map(({ label: name, series: split = 'shown_amount', shown_place: _, ...values }) => [
      bare(name),
      split,
      ...Object.values(values).map(amount),
    ]);
    const wanted = rows.map((row) => [
      bare(worded(label(row))),
      series(row),
      ...measures.map(({ column }) => amount(row[column])),
    ]);
    expect(sorted(got), title).toEqual(sorted(wanted));
  } else if (type === 'country_map') {
    const outlines = outlinesOf(item.areas);
    const wanted = drawn.flatMap((row) =>
      outlines.filter(({ keys }) => keys.includes(areaKey(label(row)))).map(({ iso }) => [iso.trim(), value(row)]),
    );
    expect(sorted(data.map(({ country_id, metric }) => [country_id, metric])), title).toEqual(sorted(wanted));
  } else {
    const got = data.flatMap(({ label: name, day, shown_place: _, ...values }) =>
      Object.entries(values).flatMap(([split, number]) =>
        number === null ? [] : [[day ?? bare(name), split, number]],
      ),
    );
    const x = (row) => (item.type === 'line' ? Date.parse(String(label(row))) : bare(worded(label(row))));
    const wanted = sorted(drawn.map((row) => [x(row), series(row), value(row)]));
    // Ties at the last place may go either way, so a top is compared by its values.
    const highest = (values) => values.sort((a, b) => b - a);
    expect(wanted, title).toEqual(expect.arrayContaining(sorted(got)));
    expect(highest(got.map((row) => row[2])), title).toEqual(highest(drawn.map(value)).slice(0, item.top));
  }
}

/** The year that a key figure shows by default: the last one whose data reaches December. */
async function defaultYear({ default_period, dates, query }) {
  if (!default_period) return Number(pipeline.queries.find(({ name }) => name === query)?.parameters.debut?.default);
  const [table, column] = dates.split('.');
  const sql = `SELECT max(year(${column})) AS y FROM ${table} WHERE month(${column}) = 12`;
  return (await queryPipeline(pipeline, { lake, sql }))[0].y;
}

test('the dashboard opens with its warnings, and each chart has the rows of its named query', async () => {
  const { page } = superset;
  await page.goto(`/superset/${dashboard}/`);
  const all = await charts();
  expect(new Set(all.map(({ item }) => item)).size).toBe(items.length);
  for (const chart of all.filter(({ isOnFirstTab }) => isOnFirstTab)) {
    await expectChart(chart, chart.item.compare ? await defaultYear(chart.item) : undefined);
  }
  await page.getByText('Données fictives').waitFor();
  await page.getByText('Rien n’est masqué ici.').waitFor();
  await page.getByText('sur la période précédente').first().waitFor();
  // Superset leaves unfilled a region whose code it is not given.
  const fills = () =>
    page
      .locator('.superset-legacy-chart-country-map')
      .first()
      .locator('path.region')
      .evaluateAll((paths) => paths.map((path) => path.style.fill));
  await expect.poll(fills, { timeout: 300_000 }).toHaveLength(18);
  expect((await fills()).filter((fill) => !fill.startsWith('rgb'))).toEqual([]);
  expect(await page.locator('.dashboard-component-chart-holder [role=alert]').allInnerTexts()).toEqual([]);
  // How docs/images/superset.png is made.
  const path = process.env.SUPERSET_SCREENSHOT;
  if (path) await page.screenshot({ path, clip: { x: 0, y: 0, width: 1400, height: 2250 } });
});

test('a year chosen in the filter reaches the parameters of every query, on both tabs', async () => {
  const { page } = superset;
  const all = await charts();
  for (const { id, item } of all) if (item.query !== 'total_patients') received.delete(id);
  await page.getByRole('combobox').first().fill('2019');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Apply' }).click();
  for (const chart of all.filter(({ isOnFirstTab }) => isOnFirstTab)) await expectChart(chart, 2019);
  await page.getByRole('tab', { name: 'Tableaux' }).click();
  for (const chart of all.filter(({ isOnFirstTab }) => !isOnFirstTab)) await expectChart(chart, 2019);
});

test('each gold table is a dataset with its descriptions, and pandas reads its current rows', async () => {
  const datasets = await superset.api('dataset/?q=(page_size:100)');
  for (const { name, description, columns } of pipeline.tables.filter(({ layer }) => layer === 'gold')) {
    const dataset = await superset.api(`dataset/${datasets.find(({ table_name }) => table_name === name).id}`);
    expect(dataset.description).toBe(description);
    expect(sorted(dataset.columns.map((column) => [column.column_name, column.description]))).toEqual(
      sorted(columns.map((column) => [column.name, column.description])),
    );
  }
  const script = `import duckdb
print(len(duckdb.connect('lake/chu.duckdb', read_only=True).sql('SELECT * FROM fait_sejour').df()))`;
  const [{ n }] = await queryPipeline(pipeline, { lake, sql: 'SELECT count(*) AS n FROM fait_sejour' });
  expect(Number(await superset.python('-c', script))).toBe(n);
});

test('a second import brings in a moved lake, a changed query and changed texts, which stay text', async () => {
  const counts = () =>
    Promise.all(
      ['database', 'dataset', 'dashboard'].map(
        async (kind) => (await superset.api(`${kind}/?q=(page_size:100)`)).length,
      ),
    );
  const before = await counts();
  const [changed, moved] = [join(folder, 'chu'), join(folder, 'moved lake')];
  cpSync('sql/chu', changed, { recursive: true });
  renameSync(lake, moved);
  const text = `<b>l'été</b> [a](/b) *c* {{ 1 + 1 }} :d 50%`;
  const report = `title: Changed
description: ${JSON.stringify(text)}
labels: { 48h: ${JSON.stringify(text)} }
figures: [{ title: Patients, note: ${JSON.stringify(text)}, query: total_patients, column: total_patients, people: none }]
sections:
  - title: ${JSON.stringify(text)}
    charts:
      - title: ${JSON.stringify(text)}
        query: satisfaction_nationale
        label: { title: Survey, column: enquete }
        value: { title: Score, column: score_pondere }
        people: none
`;
  writeFileSync(join(changed, 'report.yml'), report);
  const query = join(changed, 'queries/total_patients.sql');
  writeFileSync(query, readFileSync(query, 'utf8').replace('count(*)', 'count(*) * 0 + 7 / 2 * 111'));
  await lakehouse('superset', changed, '--lake', moved, '--out', bundle);
  await superset.importBundle(bundle);

  expect(await counts()).toEqual(before);
  const { page } = superset;
  await page.goto(`/superset/${dashboard}/`);
  await page.getByText('333', { exact: true }).waitFor();
  for (const place of ['.dashboard-markdown p', '.dashboard-markdown h3', '.subtitle-line', '.header-title']) {
    await page.locator(place).filter({ hasText: text }).waitFor();
  }
  await page.getByRole('tab', { name: 'Tables' }).click();
  await page.locator('td').filter({ hasText: text }).waitFor();
  expect(await superset.api(`${dashboard}/charts`)).toHaveLength(3);
});
