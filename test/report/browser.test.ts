import { join } from 'node:path';
import type { Browser, Locator } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { makeHospitalDatabase, makeHospitalFiles } from '../../lib/demo/chu/index.js';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { renderReport } from '../../lib/report/index.js';
import { Wording } from '../../lib/report/page/wording.js';
import { databaseWith } from '../support/database.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { executablePath, launch, open } from './browser.js';
import { clinic, clinicReport, visits } from './clinic.js';

const skipped = !executablePath && process.env.CI !== 'true';
if (skipped) console.warn('The report is not tested in a browser: put chromium on PATH, or name it in CHROMIUM.');

const saved = (page: string) => join(folderWith({ 'report.html': page }), 'report.html');
const numberOf = (text: string) => Number(text.replace(/[^\d,]/g, '').replace(',', '.'));
const cellsOf = (figure: Locator) =>
  figure
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

describe.skipIf(skipped)('in Chromium', () => {
  const chu = loadPipeline('chu');
  let browser: Browser;
  let hospital: ReturnType<typeof lakeFor>;
  let file: string;

  beforeAll(async () => {
    browser = await launch();
    const [postgres, files] = [await databaseWith(), folderWith()];
    await Promise.all([makeHospitalDatabase(postgres, { scale: 0.02 }), makeHospitalFiles(files, { scale: 0.02 })]);
    hospital = lakeFor(chu, { postgres, files });
    await hospital.publish();
    file = saved(await renderReport(await openLake(hospital.lake), chu));
  });
  afterAll(() => browser?.close());

  test("the hospital's report gives each figure its period, with no error, no request and no pseudonym", async () => {
    const { page, incidents } = await open(browser, file);
    expect(await page.locator('section:not(#run)').count()).toBe(8);
    for (const figure of await page.locator('figure').all()) {
      expect(await figure.locator('.period').first().textContent()).toMatch(/20\d\d/);
    }
    expect(await page.locator('svg.map').count()).toBe(3);
    expect(await page.locator('.stages ul li').count()).toBe(chu.tables.length + 1);
    expect(await page.content()).not.toMatch(/[0-9a-f]{32}/);
    expect(incidents).toEqual([]);
  });

  test('tables are folded on a screen, and open on paper', async () => {
    const { page } = await open(browser, file);
    const isShown = () =>
      page.locator('.fold table').evaluateAll((all) => [...new Set(all.map((each) => each.checkVisibility()))]);
    expect(await isShown()).toEqual([false]);
    await page.emulateMedia({ media: 'print' });
    expect(await isShown()).toEqual([true]);
  });

  test("its key figures, tables and charts have the queries' figures, and none of fewer than 11 people", async () => {
    const { page } = await open(browser, file);
    const [[rates], [deaths]] = await Promise.all(
      ['taux_hospitalisation', 'deces_par_region'].map((name) => hospital.named(name)),
    );
    const [expected] = await hospital.query(`SELECT
      (SELECT count(*) FROM fait_consultation WHERE annee = 2022) AS consultations,
      (SELECT count(*) FROM fait_sejour WHERE annee = 2020) AS stays,
      (SELECT round(avg(duree_sejour_jours), 1) FROM fait_sejour WHERE annee = 2020) AS days,
      (SELECT round(sum(score_global * nb_repondants) / sum(nb_repondants), 2) FROM fait_satisfaction
        WHERE annee = 2020 AND enquete = '48h' AND score_global IS NOT NULL) AS score`);
    expect((await page.locator('main > .tiles .amount').allTextContents()).map(numberOf)).toEqual([
      expected.consultations,
      expected.stays,
      expected.days,
      rates.total_patients,
      expected.score,
      deaths.total_deces,
    ]);
    expect((await cellsOf(page.locator('#section-4'))).map((row) => row.slice(1).map(numberOf))).toEqual([
      [rates.patients_sejour, rates.total_patients, rates.taux_sejour_pct],
      [rates.patients_episode, rates.total_patients, rates.taux_episode_pct],
    ]);

    const wording = new Wording(chu.report);
    const charts = chu.report.sections.flatMap((section) => section.charts);
    const figures = await page.locator('figure:has(figcaption)').all();
    expect(figures).toHaveLength(charts.length);
    let compared = 0;
    for (const [index, { type, query, where, label, split, details, value, people }] of charts.entries()) {
      const allowed = (await hospital.named(query))
        .filter((row) => Object.entries(where).every(([column, wanted]) => row[column] === wanted))
        .filter((row) => people.every((column) => Number(row[column]) >= 11))
        .map((row) => [
          ...(split ? [label, split] : [label]).map(({ column }) => wording.label(String(row[column]))),
          ...[...details, value].map((measure) => wording.amount(row[measure.column], measure)),
        ]);
      const drawn = await figures[index].locator('.chart').allTextContents();
      for (const cells of await cellsOf(figures[index])) {
        expect(allowed).toContainEqual(cells);
        if (type !== 'line') expect(drawn.join()).toContain(cells.at(-1));
        compared += 1;
      }
    }
    expect(compared).toBeGreaterThan(150);
  });

  test('on a phone, nothing runs off the screen and the charts can be read', async () => {
    const { page } = await open(browser, file, 360);
    await page.locator('details').evaluateAll((all) => all.map((each) => each.toggleAttribute('open', true)));
    const overflowing = await page
      .locator('html, .scroll')
      .evaluateAll((all) =>
        all.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.textContent?.slice(0, 80)),
      );
    expect(overflowing).toEqual([]);
    const unreadable = await page.locator('svg text').evaluateAll((texts) =>
      texts
        .filter((text) => {
          const [box, chart] = [text, text.closest('svg')].map((each) => each.getBoundingClientRect());
          return box.height < 11 || box.right > chart.right + 1 || box.top < chart.top - 1;
        })
        .map((text) => `${text.textContent} ${JSON.stringify(text.getBoundingClientRect())}`),
    );
    expect(unreadable).toEqual([]);
  });

  test('markup in a label or a title stays text', async () => {
    const labels = ['<script>alert(1)</script>', '</text></svg><img src=x>', '{a|b} {c} &amp; "$&"'];
    const { publish, report } = clinic(clinicReport);
    await publish(...labels.map((label, index) => visits(label, 50 - index)));
    const { page, incidents } = await open(browser, saved(await report()));
    expect(await page.locator('script, img').count()).toBe(0);
    expect(await page.title()).toBe('<script>alert("title")</script>');
    expect((await cellsOf(page.locator('figure'))).map(([label]) => label)).toEqual(labels);
    expect(await page.locator('svg text').allTextContents()).toEqual(expect.arrayContaining(labels));
    expect(incidents).toEqual([]);
  });
});
