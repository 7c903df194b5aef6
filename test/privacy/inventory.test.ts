import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { inventoryOf } from '../../lib/privacy/inventory.js';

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
