import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { renderDictionary } from '../../lib/dictionary/index.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { executablePath, launch, open } from '../report/browser.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';
import { fiftyTables } from './large.js';

const skipped = !executablePath && process.env.CI !== 'true';
if (skipped) console.warn('The dictionary is not tested in a browser: put chromium on PATH, or name it in CHROMIUM.');

const saved = async (pipeline: string) =>
  join(folderWith({ 'page.html': await renderDictionary(loadPipeline(pipeline)) }), 'page.html');

test('a stream and its totals are listed, and every link leads somewhere', async () => {
  const page = await renderDictionary(loadPipeline('sales'));
  const ids = [...page.matchAll(/ id="(.*?)"/g)].map(([, id]) => id);
  expect(ids).toEqual(expect.arrayContaining(['ventes_flux', 'ca_annuel.chiffre_affaires']));
  expect(new Set(ids).size).toBe(ids.length);
  const targets = [...page.matchAll(/<a href="#(.*?)"/g)].map(([, id]) => decodeURIComponent(id));
  expect(targets.filter((id) => !ids.includes(id))).toEqual([]);
  expect(page).toContain('year(date_vente) BETWEEN 1900 AND 2100');
});

test('SQL that cannot be followed is told to the caller and on the page, which names no folder', async () => {
  const folder = folderWith({ ...smallDefinition, 'gold/facts.sql': "SELECT COLUMNS('.*') FROM silver_visits" });
  const warnings: string[] = [];
  const page = await renderDictionary(loadPipeline(folder), (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringContaining('The SQL of facts could not be followed')]);
  expect(page).toContain(warnings[0]);
  expect(page).not.toContain(folder);
});

describe.skipIf(skipped)('in Chromium', () => {
  let browser: Browser;
  let hospital: string;
  beforeAll(async () => {
    [browser, hospital] = await Promise.all([launch(), saved('chu')]);
  });
  afterAll(() => browser?.close());

  test('without its script, the page has every table and column, and no search box', async () => {
    const page = await browser.newPage({ javaScriptEnabled: false });
    await page.goto(pathToFileURL(hospital).href);
    const shown = await page.locator('.table:visible, tr.item:visible').evaluateAll((all) => all.map(({ id }) => id));
    const declared = loadPipeline('chu').tables.flatMap((table) => [
      table.name,
      ...(table.layer === 'bronze' ? [] : table.columns.map(({ name }) => `${table.name}.${name}`)),
    ]);
    expect(shown).toEqual(expect.arrayContaining(declared));
    expect(await page.getByRole('searchbox').count()).toBe(0);
    expect(await page.locator('#fait_consultation').textContent()).toContain('LEFT JOIN silver_patient');
    expect(await page.locator('[id="dim_patient.patient_hash"]').innerText()).toMatch(
      /Patient\.Nom drop.*silver_patient\.patient_hash, which is pseudonymised/s,
    );
    expect(await page.getByLabel('What fait_consultation refers to').locator('a.dimension').count()).toBe(5);
  });

  test('search finds a column by its source, in any case and with any accents, and a link out of the results ends it', async () => {
    const { page, incidents } = await open(browser, hospital, 390);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
    await page.getByRole('searchbox').fill('PATIENT.prénom');
    expect(await page.locator('tr.item:visible').evaluateAll((rows) => rows.map(({ id }) => id))).toEqual([
      'dim_patient.patient_hash',
      'silver_patient.patient_hash',
      'bronze_patient.Prenom',
    ]);
    expect(await page.locator('output').textContent()).toBe('3 columns in 3 tables');
    await page.locator('#dim_patient').getByRole('link', { name: 'Patient.Nom' }).first().click();
    expect(await page.locator('[id="bronze_patient.Nom"]:target').isVisible()).toBe(true);
    expect(incidents).toEqual([]);
  });

  test("users' text stays text", async () => {
    const text = `"'></pre></script><img src=x onerror=alert(1)> 100% &amp;`;
    const quoted = JSON.stringify(text);
    const folder = folderWith({
      'pipeline.yml': `name: odd\ndescription: ${quoted}\nsources: { a: { files: a.csv } }`,
      'silver/a.yml': `description: ${quoted}\ncolumns: { id: { from: ${quoted}, policy: keep } }`,
      'gold/b.sql': `SELECT id -- ${text}\nFROM silver_a`,
      'gold/b.yml': `columns: { id: { type: text, description: ${quoted} } }`,
    });
    const { page, incidents } = await open(browser, await saved(folder));
    for (const place of ['.banner', '#silver_a header', '#b td:nth-child(2)', '#b td:last-child', '#b pre'])
      expect(await page.locator(place).textContent()).toContain(text);
    await page.locator('#b td:last-child a').click();
    expect(await page.locator('#bronze_a tr:target').count()).toBe(1);
    expect(await page.locator('img, script').count()).toBe(1);
    expect(incidents).toEqual([]);
  });

  test('in a flow of fifty tables, each name fits its box, no boxes overlap, and no line passes behind one', async () => {
    const { page } = await open(browser, await saved(folderWith(fiftyTables())));
    const found = await page.locator('#table-flow svg').evaluate((svg) => {
      const boxes = [...svg.querySelectorAll('rect')].map((rect) => rect.getBBox());
      const holding = ({ x, y }) =>
        boxes.filter((box) => x > box.x + 1 && x < box.x + box.width - 1 && y >= box.y && y <= box.y + box.height);
      const lines = svg.querySelector('path');
      const points = Array.from({ length: 600 }, (_, at) =>
        lines.getPointAtLength((lines.getTotalLength() * at) / 600),
      );
      const texts = [...svg.querySelectorAll<SVGTextElement>('a text')];
      return {
        boxes: boxes.length,
        overflowing: texts.filter((text, at) => text.getBBox().width > boxes[at].width).length,
        overlapping: boxes.filter(({ x, y }) => holding({ x: x + 5, y }).length > 1).length,
        behind: points.flatMap(holding).length,
      };
    });
    expect(found).toEqual({ boxes: 50, overflowing: 0, overlapping: 0, behind: 0 });
  });
});
