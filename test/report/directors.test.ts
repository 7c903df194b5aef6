import { expect, test } from 'vitest';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { spanBefore } from '../../lib/report/periods.js';
import { demoMarkKey } from '../../lib/report/synthetic.js';
import { clinic, clinicFolder, visits } from './clinic.js';

const counted = 'people: patients, dates: visits.day';
const value = 'value: { title: N, column: visits }';
const bilingual = `language: fr
labels: { Lost: { fr: Perdu } }
figures:
  - { title: { fr: Venues, en: Visits }, query: total, column: visits, ${counted}, default_period: last_full_year, compare: true }
sections:
  - title: Trend
    charts:
      - { title: Months, type: line, query: months, label: { title: M, column: month }, ${value}, ${counted} }
      - { title: Places, type: map, query: wards, label: { title: W, column: ward }, ${value}, ${counted} }
`;

const textOf = (page: string) =>
  page
    .replace(/<style>.*?<\/style>/gs, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/&#39;/g, "'")
    .replace(/\s+/g, ' ');

test('the page compares the last full year with the one before, in either language, and names each period', async () => {
  const { publish, report } = clinic(bilingual);
  await publish(
    visits('Corse', 1000, 50, '2019-01-05'),
    visits('Corse', 1200, 50, '2020-12-05'),
    visits('Lost', 50, 50, '2020-06-05'),
    visits('Corse', 40, 40, '2021-03-05'),
  );
  const french = await report();
  expect(french).toContain('<html lang="fr">');
  expect(textOf(french)).toMatch(/Venues 1 250 2020 ▲ \+25,0 % contre 1 000 en 2019/);
  expect(textOf(french)).toMatch(/Months Toutes les années \(janvier 2019 à mars 2021\).*déc\. 2020 1 200/);
  expect(textOf(french)).toMatch(/Places 2020 .*Corse · 1 200.*Hors carte : Perdu \(50\)/);
  expect(textOf(await report({ language: 'en' }))).toMatch(/Visits 1,250 2020 ▲ \+25\.0 % against 1,000 in 2019/);

  const chosen = async (debut, fin) => textOf(await report({ language: 'en', parameters: { debut, fin } }));
  expect(await chosen('2021', '2021')).toContain('Visits 40 2021 (data up to March 2021) ▼ −96.8 % against 1,250');
  expect(await chosen('2019', '2019')).toMatch(/Visits 1,000 2019 1 Trend/);
  expect(await chosen('2020-12', '2020-12')).toContain('No figure can be shown for 1 November 2020 to 30 November');
});

test('a map finds departments by name or code, overseas too, and leaves a hidden one blank', async () => {
  const { publish, report } = clinic(bilingual);
  const wards = { '2A': 30, 'COTE D OR': 31, '974': 32, '1': 33, Guyane: 34, Paris: 3, Yonne: 60 };
  await publish(...Object.entries(wards).map(([ward, count]) => visits(ward, count)));
  const areas = [...(await report()).matchAll(/<path[^>]*><title>(.*?)</g)].map(([, title]) => textOf(title));
  expect(areas).toHaveLength(101);
  expect(areas.filter((title) => !title.endsWith('non affiché')).sort()).toEqual([
    'Ain · 33',
    'Corse-du-Sud · 30',
    "Côte-d'Or · 31",
    'Guyane · 34',
    'La Réunion · 32',
  ]);
});

test('only a release that the demo loaded is said to be invented', async () => {
  const { publish, report, lake } = clinic(bilingual);
  const { release } = await publish(visits('A', 30));
  expect(await report()).not.toContain('Données fictives');
  await (await openLake(lake)).control.write(demoMarkKey('clinic'), release);
  expect(textOf(await report())).toMatch(/^ clinic Données fictives/);
  await publish(visits('A', 31));
  expect(await report()).not.toContain('Données fictives');
  expect(await report({ release })).toContain('Données fictives');
});

test.each([
  ['2020-01-01', '2020-12-31', '2019-01-01', '2019-12-31'],
  ['2020-03-01', '2020-03-31', '2020-02-01', '2020-02-29'],
  ['2020-02-01', '2020-04-30', '2019-11-01', '2020-01-31'],
  ['2020-03-02', '2020-03-08', '2020-02-24', '2020-03-01'],
])('the period before %s to %s is %s to %s', (start, end, first, last) => {
  expect(spanBefore({ start, end })).toEqual({ start: first, end: last });
});

test('settings that cannot work are refused, each with its line', () => {
  const broken = bilingual.replace('dates: visits.day', 'dates: visits.ward').replace('type: line', 'areas: regions');
  expect(() => loadPipeline(clinicFolder(broken))).toThrow(/:4: .*dates: expected a date.*:8: .*goes with type: map/s);
  expect(() => loadPipeline(clinicFolder('title: { de: Bericht }'))).toThrow(/report\.yml:1: title/);
});
