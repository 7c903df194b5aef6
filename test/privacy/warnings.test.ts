import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { subjectWarnings } from '../../lib/subject/warnings.js';
import { folderWith } from '../support/folders.js';

const person = 'type: bigint, policy: pseudonymise, domain: patient';

function warningsOf(column, subject = 'no_people: [notes]') {
  const folder = folderWith({
    'pipeline.yml': `name: care\nsubject: { domain: patient, ${subject} }
sources:\n  patients: { table: patients }\n  stays: { table: stays }\n  notes: { table: notes }`,
    'silver/patients.yml': `key: [patient_id]\ncolumns:\n  patient_id: { ${person} }`,
    'silver/stays.yml': `columns:\n  ward: { policy: keep }\n  ${column}`,
  });
  return subjectWarnings(loadPipeline(folder)).map(
    ({ file, line, message }) => `${basename(file)}:${line}: ${message}`,
  );
}

test.each([
  ['who: { type: bigint, policy: pseudonymise, domain: patients }', 'who is in the domain patients.*`domain: patient`'],
  ['who: { type: bigint, policy: pseudonymise, domain: pateint }', 'who is in the domain pateint'],
  ['patient_id: { type: bigint, policy: pseudonymise, domain: sick }', 'patient_id is in the domain sick'],
  ['patient_id: { type: bigint, policy: keep }', 'patient_id is not pseudonymised'],
  ['who: { policy: pseudonymise, domain: patient }', 'who is read as text, and .* as a whole number.*will not join'],
])('%s is warned of, at its line', (column, message) => {
  expect(warningsOf(column)).toEqual([expect.stringMatching(`^stays.yml:3: ${message}`)]);
});

test.each([
  'who: { type: integer, policy: pseudonymise, domain: patient }',
  'by: { policy: pseudonymise, domain: doctor }',
])('%s is not', (column) => expect(warningsOf(column)).toEqual([]));

test('a source with no silver table is warned of until the definition says what it holds', () => {
  expect(warningsOf(`who: { ${person} }`, '')).toEqual([
    expect.stringMatching(/^pipeline.yml:6: the source notes has no/),
  ]);
  expect(warningsOf(`who: { ${person} }`, 'unlinked: [notes]')).toEqual([]);
});

test('an owned domain that no chain of tables leads to is refused', () => {
  expect(() => warningsOf('stay: { policy: pseudonymise, domain: stay }', 'owns: [stay]')).toThrow(
    'no table has stay beside patient',
  );
});
