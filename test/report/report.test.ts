import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openLake, openStorage } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { renderReport, storeReport } from '../../lib/report/index.js';
import { Wording } from '../../lib/report/page/wording.js';
import { validateSql } from '../../lib/validate/index.js';
import { lakehouse } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { clinic, clinicFolder, clinicReport, visits } from './clinic.js';

/** Less what differs between any two runs: ids, times, and the names that the chart library counts out. */
const lasting = (page: string) =>
  page.replace(/\d{8}-\d{9}-\w+|[\d.]+\u00a0m?s|margin-left:[^"]+|zr\d+-(cls-|c)\d+|published on [^·]+/g, '');

describe('the page', () => {
  test('is the same, to the byte, for two lakes that differ in their small groups and small rejects', async () => {
    const [one, other] = [clinic(clinicReport), clinic(clinicReport)];
    const common = [visits('Cardiology', 400), visits('Maternity', 120)];
    await one.publish(...common, visits('Rabies', 40, 2), visits('Urology', 60), visits('x', 1, 1, 'never'));
    await other.publish(...common, visits('Plague', 9), visits('Urology', 91), visits('x', 7, 7, 'never'));
    const page = await one.report();
    expect(page).toMatch(/>620<.*Cardiology.*Maternity.*unreadable/s);
    expect(page).not.toMatch(/Rabies|Urology/);
    expect(lasting(await other.report())).toBe(lasting(page));
  });

  test('follows the period and the release that are asked for, from gold and control alone', async () => {
    const { publish, report, lake, folder } = clinic(clinicReport);
    const first = await publish(visits('A', 30), visits('A', 45, 45, '2021-05-02'), visits('A', 25, 4, '2022-01-01'));
    const second = await publish(visits('A', 77));
    for (const zone of ['bronze', 'silver']) rmSync(join(lake, zone), { recursive: true });
    const total = async (parameters = {}) =>
      /class="amount">(.*?)<\/dd><dd class="period">(.*?)</
        .exec(await report({ release: first.release, parameters }))
        ?.slice(1);
    expect(await total()).toEqual(['30', '2020']);
    expect(await total({ debut: '2021-05', fin: '2021-05' })).toEqual(['45', '1 May 2021 to 31 May 2021']);
    expect(await total({ debut: '2022', fin: '2023' })).toEqual(['Hidden', '2022 to 2023']);
    expect(await total({ debut: '1990', fin: '1990' })).toEqual(['Hidden', '1990']);
    await expect(total({ debut: '2021' })).rejects.toThrow('set both debut and fin');
    await expect(total({ start: '2021' })).rejects.toThrow('Unknown parameter start');

    const stored = await openStorage(folderWith());
    for (const { release } of [second, first])
      await storeReport(await openLake(lake), loadPipeline(folder), release, stored);
    expect((await stored.read('reports/clinic/latest.html'))?.text).toContain('>77<');
    expect((await stored.read(`reports/clinic/${first.release}.html`))?.text).toContain('>30<');
  });

  test('shows the run of a pipeline that has no report.yml, through the command line', async () => {
    const { publish, folder, lake } = clinic(undefined);
    await publish(visits('A', 234));
    const out = join(folderWith(), 'new', 'page.html');
    expect(await lakehouse(['report', folder, '--lake', lake, '--out', out])).toMatchObject({
      code: 0,
      stdout: `${out}\n`,
    });
    expect(readFileSync(out, 'utf8')).toMatch(/<h1>clinic<.*Rows by layer.*>200\+<.*Tasks/s);
  });

  test('draws a line, with exact counts, for a pipeline that is not about people', async () => {
    const folder = folderWith({
      'pipeline.yml': 'name: weather\nsources: { rain: { files: rain.csv } }',
      'silver/rain.yml': 'columns: { day: { type: date, policy: keep }, mm: { type: double, policy: keep } }',
      'gold/rain.sql': 'SELECT * FROM silver_rain',
      'gold/rain.yml':
        'description: Rain.\ncolumns: { day: { type: date, description: When. }, mm: { type: double, description: Depth. } }',
      'queries/rain.sql': 'SELECT * FROM rain ORDER BY day',
      'queries/rain.yml': 'description: Rain.',
      'report.yml': `sections: [{ title: Rain, charts: [{ title: By day, type: line, query: rain,
        label: { title: Day, column: day }, value: { title: Depth, column: mm, decimals: 1 } }] }]`,
    });
    const files = folderWith({ 'rain.csv': 'day,mm\n2020-01-02,3.5\n2020-01-01,1\n2020-01-03,\n' });
    const { lake, publish } = lakeFor(folder, { files });
    await publish();
    const page = await renderReport(await openLake(lake), loadPipeline(folder));
    expect(page).toMatch(/<svg.*2020-01-01.*<\/svg>.*>1\.0<.*>3\.5<.*>–<.*Gold<\/dt><dd class="amount">3</s);
  });

  test('keeps every digit of a large amount', () => {
    const written = (language) =>
      new Wording({ language, labels: {} }).amount('12345678901234567.89', { decimals: 2, unit: '€' });
    expect(written('en')).toBe('12,345,678,901,234,567.89\u00a0€');
    expect(written('fr').replaceAll('\u202f', ' ')).toBe('12 345 678 901 234 567,89\u00a0€');
  });
});

describe('report.yml', () => {
  test('has its errors listed together, each with its line', () => {
    const broken = `${clinicReport.replace('query: total', 'query: totl').replace(', people: patients', '')}        order: query\n`;
    expect(() => loadPipeline(clinicFolder(broken))).toThrow(
      /3 errors.*report\.yml:3: .*unknown query totl.*report\.yml:3: figures\.0\.people: missing.*report\.yml:12: .*order/s,
    );
  });

  test('cannot name a column that its query lacks', async () => {
    const pipeline = loadPipeline(clinicFolder(clinicReport.replace('column: ward', 'column: wing')));
    await expect(validateSql(pipeline)).rejects.toThrow(
      'report.yml:9: wards: unknown column wing; expected one of: ward, visits, patients',
    );
  });
});
