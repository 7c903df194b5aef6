import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { errorCellMark } from '../../../lib/pipeline/file-source.js';
import { layoutOf, people, readContent, sourceOf } from './reading.js';
import { type Cell, styled, workbook } from './workbook.js';

const header = ['id', 'prenom', 'ville'];

it('gives the rows of the CSV, with their sheet rows', async () => {
  const rows = [['Titre'], [], header, [1, null, 'Pau & <Dax>'], [], [2, 'Zoé'], header, [3, 'a\r\nb', 'x']];
  const csv = 'Titre\n\nid;prenom;ville\n1;;Pau & <Dax>\n\n2;Zoé;\nid;prenom;ville\n3;"a\nb";x';
  const read = await readContent(workbook({ Feuil1: rows }));
  expect(read.rows).toEqual((await readContent(csv)).rows);
  expect(read.rows.map(([line]) => line)).toEqual([4, 6, 8]);
});

it.each<[string, Cell, string]>([
  ['a date', styled(43620, 'date'), '2019-06-04'],
  ['a date in a format of its own', styled(43620.75, 'custom date'), '2019-06-04 18:00:00'],
  ['a time', styled(0.8333333333333334, 'time'), '20:00:00'],
  ['the last date', styled(2_958_465, 'date'), '9999-12-31'],
  ['the first date', styled(1, 'date'), '1900-01-01'],
  ['the 29 February 1900 that never was as no date', styled(60, 'date'), '60'],
  ['a number past the last date as no date', styled(2_958_466, 'date'), '2958466'],
  ['a duration', styled(1.479166666666667, 'duration'), '35:30:00'],
  ['a duration of months', styled(100, 'duration'), '2400:00:00'],
  ['a negative duration', styled(-0.0625, 'duration'), '-01:30:00'],
  ['a duration in minutes', styled(1.5, 'minutes'), '36:00:00'],
  ['a sum of times', styled(1, 'time'), '24:00:00'],
  ['a code shown with its zeros', styled(1001, 'five digits'), '01001'],
  ['a code as a number', 10000024, '10000024'],
  ['a number with binary noise', { xml: '><v>71.359999999999999</v>' }, '71.36'],
  ['a small number', 1.5e-7, '0.00000015'],
  ['an id past 15 digits', 1234567890123450, '1.23456789012345E+15'],
  ['a boolean', { xml: 't="b"><v>1</v>' }, 'TRUE'],
  ['an error', { xml: 't="e"><f>1/0</f><v>#DIV/0!</v>' }, `${errorCellMark}#DIV/0!`],
  ['a formula', { xml: 't="str"><f>A1&amp;"x"</f><v>idx</v>' }, 'idx'],
  [
    'rich inline text',
    { xml: 't="inlineStr"><is><r><t>Zo</t></r><r><t>é_x0021_</t></r><rPh><t>no</t></rPh></is>' },
    'Zoé!',
  ],
])('reads %s', async (_, cell, text) => {
  expect((await readContent(workbook({ Feuil1: [header, [1, cell]] }))).values).toEqual([['1', text, null]]);
});

it('counts days from 1904 when the workbook says so', async () => {
  const content = workbook({ Feuil1: [header, [1, styled(42158, 'date')]] }, { from1904: true });
  expect((await readContent(content)).values[0]?.[1]).toBe('2019-06-04');
});

it('counts the first days of 1900 as LibreOffice does in its own workbooks', async () => {
  const content = workbook({ Feuil1: [header, [1, styled(2, 'date')]] }, { application: 'Calc' });
  expect((await readContent(content)).values[0]?.[1]).toBe('1900-01-01');
});

it('keeps a number cell from being read in thousands', async () => {
  const source = sourceOf(layoutOf([{ name: 'prix', value: { type: 'double', decimal: ',' } }]));
  expect((await readContent(workbook({ Feuil1: [['prix'], [1.234], ['1.234']] }), source)).values).toEqual([
    ['1.2340'],
    ['1.234'],
  ]);
});

it('reads the declared sheet, or else the first that fits', async () => {
  const content = workbook({ Notice: [['À lire']], Brouillon: [header, [1]], Résultats: [header, [2]] });
  expect((await readContent(content)).values[0]?.[0]).toBe('1');
  expect((await readContent(content, { ...people, sheet: 'resultats' })).values[0]?.[0]).toBe('2');
  await expect(readContent(content, { ...people, sheet: 'Data' })).rejects.toThrow(
    /no sheet Data. Sheets found: Notice, Brouillon, Résultats/,
  );
});

const published = new URL(
  '../../../../shared/data/chu/Satisfaction/2020/resultats-esatis48h-mco-open-data-2020.xlsx',
  import.meta.url,
);

it.skipIf(!existsSync(published))(
  'reads the published e-Satis workbook (skipped without the public data)',
  async () => {
    const read = await readContent(
      readFileSync(published),
      sourceOf(layoutOf(['finess_geo', 'score_all_rea_ajust']), { sheet: 'Resultats' }),
    );
    expect([read.values.length, read.values.filter(([, score]) => score !== null).length]).toEqual([1150, 837]);
  },
);
