import { expect, test } from 'vitest';
import { lineageOf, type TableLineage } from '../../lib/lineage/index.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { definitionWith, namesOf } from './tables.js';

/** Each column's sources, with its own filters in brackets, and then what filters the rows. */
function described({ columns, filters }: TableLineage): string {
  const each = columns.map((column) => {
    const own = namesOf(column.filters).join(' ');
    return `${namesOf(column.sources).join(' ')}${own && ` [${own}]`}`;
  });
  return `${each.join(', ')} | ${namesOf(filters).join(' ')}`.trim();
}

test.each([
  ['SELECT y AS K, "X" + k AS x, current_date AS y FROM silver_a', 'a.y, a.k a.x,  |'],
  ['SELECT k, b.x, 1 AS y FROM silver_a JOIN silver_b AS b USING (k) WHERE b.y > 0', 'a.k, b.x,  | a.k b.k b.y'],
  ['SELECT k, 1 AS x, 1 AS y FROM silver_a FULL JOIN silver_b USING (k)', 'a.k b.k, ,  | a.k b.k'],
  ['SELECT * FROM silver_a UNION ALL SELECT y, x, 1 FROM silver_b', 'a.k b.y, a.x b.x, a.y |'],
  ['SELECT k, 1 AS x, 1 AS y FROM silver_a EXCEPT SELECT x, 1, 1 FROM silver_b', 'a.k, ,  | a.k b.x'],
  ['SELECT k, sum(x) OVER (PARTITION BY y) AS x, rank() OVER (ORDER BY k) AS y FROM silver_a', 'a.k, a.x [a.y], a.k |'],
  ['SELECT k, (SELECT max(x) FROM silver_b WHERE k = a.y) AS x, 1 AS y FROM silver_a AS a', 'a.k, b.x [a.y b.k],  |'],
  [
    'WITH silver_b AS (SELECT x AS k, y AS unused FROM silver_a) SELECT k, 1 AS x, 1e999 AS y FROM silver_b',
    'a.x, ,  |',
  ],
  ['SELECT count(*) AS k, max(x) AS x, 1 AS y FROM silver_a GROUP BY y', ', a.x,  | a.y'],
])('sources are told from filters, and nothing else is listed: %s', async (sql, expected) => {
  expect(described((await lineageOf(definitionWith({ model: sql }))).get('model'))).toBe(expected);
});

test.each([
  ["SELECT COLUMNS('k|x'), 1 AS y FROM silver_a", 'by a pattern'],
  ['SELECT k, "1" AS x, 1 AS y FROM silver_a PIVOT (sum(x) FOR y IN (1))', 'PIVOT'],
  ['SELECT k, x, y FROM (SELECT unnest({k: x, x: y}), k AS y FROM silver_a) AS t (k, x)', 'by position'],
  ['SELECT k, x, missing AS y FROM silver_a', 'which column missing'],
  ['SELECT k, x FROM silver_a', 'its column y'],
  ['SELECT k, x, y FROM silver_a WHERE', 'no syntax tree'],
])('SQL that cannot be followed lists all that it reads, and says so downstream too: %s', async (sql, reason) => {
  const lineage = await lineageOf(definitionWith({ model: sql, reader: 'SELECT k, 1 AS x, 1 AS y FROM model' }));
  expect(described(lineage.get('reader'))).toBe('a.k a.x a.y, ,  |');
  for (const table of ['model', 'reader'])
    expect(lineage.get(table).unfollowed).toEqual([{ table: 'model', reason: expect.stringContaining(reason) }]);
});

test('the shipped pipelines are followed whole, through macros, history and streams', async () => {
  const lineage = new Map<string, TableLineage>();
  for (const name of ['chu', 'retail', 'sales', 'equipment', 'clickstream']) {
    for (const [table, traced] of await lineageOf(loadPipeline(name))) {
      expect(traced.unfollowed).toEqual([]);
      lineage.set(table, traced);
    }
  }
  const sourcesOf = (table: string, column: string) =>
    lineage.get(table).columns.find(({ name }) => name === column).sources;
  expect(namesOf(sourcesOf('fait_consultation', 'tranche_age'))).toEqual(['Consultation.Date', 'Patient.Date']);
  expect(namesOf(sourcesOf('dim_patient_historique', 'code_departement'))).toEqual([
    'Patient.Code_postal',
    'Patient.Pays',
  ]);
  expect(sourcesOf('dim_patient', 'patient_hash')).toContainEqual(
    expect.objectContaining({
      column: expect.objectContaining({ from: 'Nom', policy: 'drop' }),
      through: expect.objectContaining({ name: 'patient_hash', pseudonym: { domain: 'identite' } }),
    }),
  );
  expect(namesOf(sourcesOf('dim_client', 'client_key'))).toEqual(['clients_source.client_id']);
  expect(sourcesOf('dim_client', 'date_debut')).toEqual([]);
  expect(namesOf(lineage.get('dim_client').filters)).toContain('clients_source.ville');
  expect(namesOf(sourcesOf('ca_annuel', 'chiffre_affaires'))).toEqual([
    'ventes.Prix_unitaire',
    'ventes.Quantite_vendue',
  ]);
});
