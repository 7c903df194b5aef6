import { S3Client } from '@aws-sdk/client-s3';
import { expect, test } from 'vitest';
import { renderDictionary } from '../../lib/dictionary/index.js';
import { s3Storage } from '../../lib/lake/storage/s3.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { demoRelease, lakehouse, stack, trino } from './rig/fixture.js';
import { asFunction, asPerson } from './rig/identities.js';

const bucketAs = (zone: string, credentials) =>
  s3Storage(`s3://${stack.output('bucket', zone)}/`, new S3Client({ credentials, forcePathStyle: true }));
const keyFigures = (page = '') =>
  [...page.split('<section')[0].matchAll(/class="amount">(.*?)</g)].map(([, text]) => text);

test("a run stores a report that an analyst can read, with Athena's figures, and the command gives the same", async () => {
  const { id } = await demoRelease('chu');
  const results = bucketAs('results', await asPerson('Analyst'));
  const page = (await results.read(`reports/chu/${id}.html`))?.text;
  const [counted] = await trino('chu', 'SELECT count(*) AS consultations FROM fait_consultation WHERE annee = 2022');
  expect(keyFigures(page)[0]).toBe(Number(counted.consultations).toLocaleString('fr-FR'));
  expect(page).toContain('Données fictives');
  expect(page).toContain('>Athena</th>');
  expect((await results.read('reports/chu/latest.html'))?.text).toBe(page);

  const { code, stdout, stderr } = await lakehouse('report', 'chu', '--out', '-');
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('Données fictives');
  expect(keyFigures(stdout)).toEqual(keyFigures(page));
});

test('the data dictionary is stored beside the report, and is the page that the command writes', async () => {
  await demoRelease('chu');
  const page = await bucketAs('results', await asPerson('Analyst')).read('reports/chu/dictionary.html');
  expect(page?.text).toContain('id="fait_consultation.tranche_age"');
  expect(page?.text).toBe(await renderDictionary(loadPipeline('chu')));
});

test('the function cannot read bronze or silver, nor change a release', async () => {
  const { tables } = await demoRelease('chu');
  const credentials = await asFunction('Report');
  const denied = { message: expect.stringContaining('is not authorized to perform') };
  for (const zone of ['bronze', 'silver']) {
    await expect(bucketAs(zone, credentials).read(tables[`${zone}_patient`].files[0].key)).rejects.toMatchObject(
      denied,
    );
  }
  for (const zone of ['gold', 'control']) {
    await expect(bucketAs(zone, credentials).write('chu/stray', '')).rejects.toMatchObject(denied);
  }
});
