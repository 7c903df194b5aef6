import { GetTablesCommand } from '@aws-sdk/client-glue';
import { S3Client } from '@aws-sdk/client-s3';
import { afterAll, expect, test } from 'vitest';
import { withTables } from '../../lib/engine/athena/workspace.js';
import { emptyTable } from '../../lib/engine/views.js';
import { glueClient } from '../../lib/lake/glue/catalog.js';
import { s3Storage } from '../../lib/lake/storage/s3.js';
import { readHead } from '../../lib/lake/streams/head.js';
import { nameRecords, setAsideRecords } from '../../lib/lake/streams/records.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { withStreamTables } from '../../lib/pipeline/stream.js';
import { fileEtag } from '../../lib/stream/file-etag.js';
import { lakehouse, stack, trino } from './rig/fixture.js';
import { asFunction } from './rig/identities.js';
import { until } from './rig/processes.js';

const pipeline = loadPipeline('sales');
const place = { lake: stack.lake, pipeline, stream: pipeline.streams[0] };
const landing = stack.landingOf('sales');
const header = 'ID_produit,Nom_produit,Quantite_vendue,Prix_unitaire,Date_vente\n';

const small = Array.from({ length: 16 }, (_, index) => `ventes_small_${index}.csv`);

// A batch would read them too.
afterAll(() =>
  landing.remove(['ventes_a.csv', 'ventes_copy.csv', 'ventes_bad.csv', 'à part/ventes b+1.csv', ...small]),
);

/** Uploads, and only waits. */
async function upload(files: Record<string, string>) {
  await Promise.all(Object.entries(files).map(([name, text]) => landing.write(name, text)));
  for (const name of Object.keys(files)) {
    const stamp = await fileEtag(landing, name);
    await until(`${name} to be taken in`, async () => (await nameRecords.read(place, name))?.stamp === stamp);
  }
  await until('the commit to end', async () => !(await readHead(place)).value.pendingCleanup);
}

// The demo's sales are recent, so these years hold only what is uploaded here.
const revenue = () =>
  trino(
    'sales',
    `SELECT annee_vente, count(*) AS sales, sum(montant_total) AS revenue, max(chiffre_affaires) AS total
     FROM ventes_flux FULL JOIN ca_annuel USING (annee_vente) WHERE annee_vente < 2010 GROUP BY 1 ORDER BY 1`,
  ).then((rows) => rows.map((row) => Object.values(row).map(Number)));

test('uploads reach the table and its total with no command run, each once, and Trino reads both', async () => {
  const first = `${header}1,Pull,2,10.5,2008-03-01\n2,Robe,1,30,05/11/2009\n3,Robe,1,,2009-01-01\n`;
  await landing.write('ventes_bad.csv', 'not,sales\n1,2\n');
  await upload({
    'ventes_a.csv': first,
    'à part/ventes b+1.csv': `${header}4,Veste,1,100,2009-12-31\n`,
    'ventes_copy.csv': first,
  });
  expect(await revenue()).toEqual([
    [2008, 1, 21, 21],
    [2009, 2, 130, 130],
  ]);

  await upload({ 'à part/ventes b+1.csv': `${header}4,Veste,1,7,2005-01-01\n` });
  expect(await revenue()).toEqual([
    [2005, 1, 7, 7],
    [2008, 1, 21, 21],
    [2009, 1, 30, 30],
  ]);
  const { TableList } = await glueClient().send(new GetTablesCommand({ DatabaseName: 'sales' }));
  expect(TableList?.find(({ Name }) => Name === 'ventes_flux')?.Parameters?.['projection.annee_vente.range']).toMatch(
    /^2005,/,
  );

  const refused = await until(
    'the bad file to be set aside',
    async () => [...(await setAsideRecords.list(place)).values()][0],
  );
  expect(refused).toMatchObject({ name: 'ventes_bad.csv', reason: expect.stringContaining('ID_produit') });
  await landing.remove(['ventes_bad.csv']);
  await until('its record to go', async () => (await setAsideRecords.list(place)).size === 0);
});

test('the function compacts a partition, and still replaces one of the merged files', async () => {
  const sale = (price: number) => `${header}1,Pull,1,${price},2001-01-01\n`;
  await upload(Object.fromEntries(small.map((name, index) => [name, sale(index + 1)])));
  const files = () => stack.lake.gold.list('sales/ventes_flux/annee_vente=2001/');
  await until('the files to be merged', async () => (await files()).length === 1);
  await upload({ [small[0]]: sale(101) });
  expect([(await revenue())[0], (await files()).length]).toEqual([[2001, 16, 236, 236], 2]);
});

test('watch --restart takes the landing bucket in again, to the same totals', async () => {
  const before = await revenue();
  const { code, stderr } = await lakehouse('watch', 'sales', '--once', '--restart');
  expect([code, stderr]).toEqual([0, expect.stringContaining('ventes b+1.csv')]);
  expect(await revenue()).toEqual(before);
});

test("the function cannot reach a release, another pipeline's files or the rejected rows", async () => {
  const client = new S3Client({ credentials: await asFunction('Stream'), forcePathStyle: true });
  const bucket = (zone: string) => s3Storage(`s3://${stack.output('bucket', zone)}/`, client);
  const [{ key: rejects }] = await stack.lake.bronze.list('sales/ventes_flux_quarantine/');
  const attempts = [
    () => bucket('control').write('sales/head.json', ''),
    () => bucket('gold').write('sales/ventes_propres/stray', ''),
    () => bucket('landing').read('chu/departements-francais.csv'),
    () => bucket('bronze').read(rejects),
  ];
  for (const attempt of attempts) await expect(attempt()).rejects.toThrow('is not authorized to perform');
});

test.each(['sales', 'equipment', 'clickstream'])("the models and queries of %s are Athena's SQL", async (name) => {
  const { tables, queries } = withStreamTables(loadPipeline(name));
  const empty = new Map(
    tables.flatMap((table) => ('columns' in table ? [[table.name, emptyTable(table.columns)]] : [])),
  );
  for (const { sql, inputs } of [...tables.filter((table) => 'sql' in table), ...queries]) {
    const read = new Map(inputs.map((input) => [input, empty.get(input)]));
    await expect(trino(name, withTables(read, sql)), sql).resolves.toBeInstanceOf(Array);
  }
});
