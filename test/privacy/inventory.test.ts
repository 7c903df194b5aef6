import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { inventoryOf } from '../../lib/privacy/inventory.js';
import { definitionWith } from '../lineage/tables.js';

test('each column has its policy, and the silver columns and gold tables that depend on it', async () => {
  const entries = await inventoryOf(loadPipeline('chu'), undefined);
  const entry = (source, column) => entries.find((each) => each.source === source && each.column === column);

  expect(entry('Patient', 'Tel')).toMatchObject({ policy: 'drop', silver: [], gold: [] });
  expect(entry('Patient', 'Nom')).toMatchObject({
    policy: 'drop',
    silver: ['silver_patient.patient_hash (pseudonym)'],
    gold: ['dim_patient'],
  });
  expect(entry('Patient', 'Date').gold).toEqual([
    'dim_patient',
    'fait_consultation',
    'fait_hospitalisation',
    'fait_sejour',
  ]);
  expect(entry('Patient', 'Code_postal')).toMatchObject({
    policy: 'generalise',
    silver: ['silver_patient.code_departement'],
    gold: ['dim_patient', 'dim_patient_historique'],
  });
  // fait_consultation has an age of its own, which owes nothing to this one.
  expect(entry('Patient', 'Age').gold).toEqual(['dim_patient']);
  expect(entry('Consultation', 'Num_consultation')).toMatchObject({
    policy: 'pseudonymise',
    domain: 'consultation',
    gold: ['fait_consultation'],
  });
  expect(entry('Consultation', 'Motif')).toMatchObject({ policy: 'redact', identifiers: 'redacted' });
  expect(entry('Patient', 'Ville')).toMatchObject({ policy: 'keep', identifiers: 'masked' });
  expect(entry('AAAA', '(every column)').policy).toBe('bronze only');
  expect(entries.filter(({ source }) => source === 'Patient')).toHaveLength(16);
});

test('a column is followed from model to model under other names', async () => {
  const pipeline = definitionWith({
    renamed: 'SELECT x AS k, 1 AS x, 1 AS y FROM silver_a',
    stored: 'SELECT 1 AS k, 1 AS x, k AS y FROM renamed',
    filtered: 'SELECT k, x, 1 AS y FROM stored WHERE y > 0',
    unrelated: 'SELECT x AS k, x, y FROM renamed',
  });
  expect((await inventoryOf(pipeline, undefined)).find(({ column }) => column === 'x')).toMatchObject({
    gold: ['filtered', 'renamed', 'stored'],
    goldColumns: ['renamed.k', 'stored.y'],
  });
});
