// What a run does with a source's files, beyond reading each one.
import { expect, it } from 'vitest';
import { limits } from '../../../lib/bronze/files/index.js';
import { folderWith, writeFiles } from '../../support/folders.js';
import { lakeFor } from '../../support/lake.js';
import { workbook } from './workbook.js';

const lakeWith = (columns: string, files: object) =>
  lakeFor(
    folderWith({
      'pipeline.yml': 'name: files\nsources:\n  t: { files: "t*" }\n',
      'silver/t.yml': `duplicates: keep\ncolumns:\n${columns}`,
    }),
    { files: folderWith(files) },
  );

it('reads only the new file among many, and holds it alone to the limit on rejects', async () => {
  const rows = (file: number) => `id;n\n${`${file};1\n`.repeat(10)}`;
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, file) => [`t${file}.csv`, rows(file)]));
  const lake = lakeWith('  id: { policy: keep }\n  n: { type: integer, policy: keep }\n', files);
  await lake.publish();

  writeFiles(lake.files, { 't30.csv': `${rows(30)}30\n30;x\n` });
  expect((await lake.run()).error).toContain('silver_t (t30.csv): 2 of 12 rows were rejected');
  writeFiles(lake.files, { 't30.csv': rows(30) });
  const { tasks, tables } = await lake.publish();
  expect(tasks.find(({ name }) => name === 'bronze_t').parts).toEqual({ built: 1, reused: 30 });
  expect(tables.silver_t.written).toBe(310);
});

it('refuses more files than the limit before it reads one', async () => {
  const empty = Object.fromEntries(Array.from({ length: limits.files + 1 }, (_, file) => [`t${file}`, '']));
  expect((await lakeWith('  id: { policy: keep }\n', empty).run()).error).toMatch(/10001 files .* limit of 10000/);
});

it("keeps apart headers that differ by case, and those named like bronze's own columns", async () => {
  const lake = lakeWith(
    `  patient: { from: Nom, policy: drop }
  nom: { policy: keep }
  source_system: { policy: keep }
  line: { from: _line, policy: keep }
`,
    { 't.csv': 'nom;Nom;source_system;_line\nDoliprane;FICTIF;pharmacy;A\n' },
  );
  await lake.publish();
  expect(await lake.query('FROM silver_t')).toEqual([{ nom: 'Doliprane', source_system: 'pharmacy', line: 'A' }]);
});

it('does not make one patient of the failed look-ups in a workbook', async () => {
  const failed = { xml: 't="e"><v>#N/A</v>' };
  const lake = lakeWith('  ipp: { policy: pseudonymise, domain: patient }\n  unit: { policy: keep }\n', {
    't.xlsx': workbook({
      Feuil1: [
        ['ipp', 'unit'],
        [failed, 'a'],
        [failed, 'b'],
        [7, failed],
        [8, '#N/A'],
      ],
    }),
  });
  expect((await lake.run()).error).toMatch(/3 of 4 rows were rejected.*2 of them break the rule ipp_unreadable/);
});
