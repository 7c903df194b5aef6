import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { workbook } from '../../lib/demo/workbook.js';
import { lakeFor } from '../support/lake.js';
import { salesHeader, streamOf } from './support.js';

const header = salesHeader.trimEnd().split(',');
const text = (separator, rows) => [header, ...rows].map((row) => `${row.join(separator)}\r\n`).join('');

test('a sale reads alike from a French Excel, from Unicode text and from a workbook, in a batch and as a drop', async () => {
  const stream = await streamOf();
  await stream.drop(
    'ventes1.csv',
    iconv.encode(text(';', [[1, 'Écran', '2,5', '1\u00a0234,50 €', '04/06/2023']]), 'windows-1252'),
  );
  await stream.drop(
    'VENTES2.CSV',
    iconv.encode(text('\t', [[2, 'ÉCRAN ', 2.5, '"1,234.50"', '4/6/2023 10:30']]), 'utf-16'),
  );
  await stream.drop(
    'ventes3.xlsx',
    workbook('Ventes', [['Ventes de juin'], header, [3, 'Écran', 2.5, 1234.5, '2023-06-04']]),
  );
  await lakeFor('sales', { files: stream.files }).publish({ lake: stream.lake });
  for (const table of ['ventes_flux', 'ventes_propres']) {
    expect(
      await stream.query(`SELECT nom_produit, date_vente, montant_total, count(*) AS n FROM ${table} GROUP BY 1, 2, 3`),
    ).toEqual([{ nom_produit: 'écran', date_vente: '2023-06-04', montant_total: 3086.25, n: 3 }]);
  }
});

test('a drop whose dates have the month first is set aside, not misread', async () => {
  const stream = await streamOf();
  const rows = ['6/4/2023', '6/13/2023', '6/14/2023'].map((date) => [1, 'Pull', 1, 10, date]);
  expect(await stream.drop('ventes.csv', text(',', rows))).toMatchObject({
    status: 'set aside',
    reason: expect.stringContaining('MM/dd/yyyy'),
  });
});
