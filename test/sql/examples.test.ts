import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { explain } from '../../lib/bench/explain.js';
import { makeClickstream } from '../../lib/demo/clickstream.js';
import { demoOf } from '../../lib/demo/registry.js';
import { parquetFiles, withSession } from '../../lib/engine/duckdb.js';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { salesHeader, streamOf } from '../stream/support.js';
import { lakehouse } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

const publicFiles = (name) => fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));

async function published(pipeline, files) {
  const lake = lakeFor(pipeline, { files });
  return { ...lake, summary: await lake.publish(), values: async (sql) => (await lake.query(sql)).map(Object.values) };
}

function publishedFromPublicFiles(pipeline, skip) {
  skip(!existsSync(publicFiles(pipeline)), 'the public files are not beside this checkout');
  return published(pipeline, publicFiles(pipeline));
}

describe('sales', () => {
  test('the real file gives its known answers, in a batch and as a drop', async ({ skip }) => {
    const { summary, values, files } = await publishedFromPublicFiles('sales', skip);
    expect(summary.tables.silver_ventes).toMatchObject({ read: 5266, written: 1697 });
    expect(await values('SELECT count(*), mode(prix_unitaire), sum(montant_total) FROM ventes_propres')).toEqual([
      [1697, 52.935, 988649.3],
    ]);
    const stream = await streamOf('sales', { files });
    await stream.watch();
    expect(await stream.figures()).toEqual([892, 530930.942, 530930.942]);
  });

  test('bad rows and duplicates go before the median is taken, and each band includes its upper edge', async () => {
    const rows = `1,Chemise,5,10,2024-01-31
      1, CHEMISE ,5.0,10.00,31/01/2024
      2,Écran,10,20,2024-02-01T10:30:00
      3,Robe,0.5,25.01,01/03/2023
      4,Veste,5.001,40,2024-04-01
      5,Pull,2,,2024-05-01
      ,Pull,1,999,2024-05-01
      6,,1,999,2024-05-01
      7,Pull,0,999,2024-05-01
      8,Pull,1,0,2024-05-01
      9,Pull,1,999,30/02/2024`;
    const { summary, values } = await published('sales', folderWith({ 'ventes.csv': salesHeader + rows }));
    expect(summary.tables.silver_ventes).toEqual({ read: 11, written: 5, duplicates: 1, rejected: 5, filtered: 0 });
    expect(await values('SELECT * FROM ventes_propres ORDER BY id_produit')).toEqual([
      [1, 'chemise', 5, 10, '2024-01-31', 50, 1, 2024, 0, 'faible', 'habillement'],
      [2, 'écran', 10, 20, '2024-02-01', 200, 2, 2024, 0.333, 'moyen', 'électronique'],
      [3, 'robe', 0.5, 25.01, '2023-03-01', 12.505, 3, 2023, 0.5, 'faible', 'autre'],
      [4, 'veste', 5.001, 40, '2024-04-01', 200.04, 4, 2024, 1, 'élevé', 'habillement'],
      [5, 'pull', 2, 22.505, '2024-05-01', 45.01, 5, 2024, 0.417, 'faible', 'autre'],
    ]);
  });

  test('equal prices are normalised to 0, and a file with no price at all is not published', async () => {
    const file = (price) =>
      folderWith({ 'ventes.csv': `${salesHeader}1,Pull,1,${price},2024-01-01\n2,Robe,1,,2024-01-01\n` });
    const { values } = await published('sales', file(8));
    expect(await values('SELECT DISTINCT prix_unitaire, prix_unitaire_normalise FROM ventes_propres')).toEqual([
      [8, 0],
    ]);
    expect((await lakeFor('sales', { files: file('') }).run()).error).toContain('prix_unitaire_required');
  });

  test('the demo feeds the stream, and never mixes its rows with real ones', async () => {
    const stream = await streamOf();
    const demo = () => lakehouse(['demo', 'sales', '--scale', '0.01', '--lake', stream.lake]);
    const { code, stdout, stderr } = await demo();
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/ventes_boutique.csv: .* earlier rows are removed/);
    expect(stderr).toContain('the same content as ventes.csv');
    expect(stdout).toContain('ca_annee_courante: annee_vente');
    await stream.drop('ventes_real.csv', `${salesHeader}1,Pull,1,5,2024-01-01\n`);
    expect(await demo()).toMatchObject({ code: 2, stderr: expect.stringContaining('that the demo did not make') });
  });
});

describe('equipment', () => {
  test('the real files give their known answers', async ({ skip }) => {
    const { summary, values } = await publishedFromPublicFiles('equipment', skip);
    expect(await values('SELECT count(*), sum(faulty), count_if(vibration < 0) FROM mesures_enrichies')).toEqual([
      [7672, 767, 10],
    ]);
    expect(await values('SELECT sum(nb_mesures), sum(nb_pannes) FROM pannes_par_equipement')).toEqual([[7672, 767]]);
    expect(await values('SELECT DISTINCT equipment_id FROM mesures_enrichies ORDER BY 1')).toEqual([
      ['EQ-001'],
      ['EQ-012'],
      ['EQ-013'],
    ]);
    expect(summary.findings).toMatchObject([{ rule: 'vibration_positive', action: 'warn', rows: 10 }]);
  });

  test('readings are spread evenly, joined to the small side, and not parsed again when only the list changes', async () => {
    const [files, [first, second]] = [folderWith(), (await demoOf('equipment')).rounds];
    await first.prepare({ files, scale: 1 });
    const { lake, publish } = await published('equipment', files);
    const paths = filesUnder(join(lake, 'gold/equipment/mesures_enrichies')).filter(
      (path) => path.endsWith('.parquet') && path.includes('version='),
    );
    const sizes = await withSession((session) =>
      Promise.all(paths.map((path) => session.count(`SELECT count(*) FROM ${parquetFiles([path])}`))),
    );
    expect(sizes).toEqual(Array(8).fill(959));
    const plan = await explain({ lake: await openLake(lake) }, loadPipeline('equipment'), {
      name: 'mesures_enrichies',
    });
    // Under the join, the right-hand box is the side that DuckDB holds in memory.
    expect(plan).toMatch(/HASH_JOIN.*~7,672 rows +││ +~\d\d? rows/s);

    await second.prepare({ files, scale: 1 });
    const reused = (await publish()).tasks.filter(({ status }) => status === 'reused').map(({ name }) => name);
    expect(reused).toEqual(['bronze_mesures', 'silver_mesures', 'pannes_par_equipement']);
  });
});

describe('clickstream', () => {
  test('the real extract gives its known answers', async ({ skip }) => {
    const { summary, values } = await publishedFromPublicFiles('clickstream', skip);
    expect(summary.tables.silver_clickstream).toMatchObject({ read: 1039, written: 1039 });
    expect(await values("SELECT * FROM link_types WHERE link_type = 'link'")).toEqual([['link', 553, 30848099]]);
  });

  test('quotation marks, NaN and null are parts of names, in a gzipped file too', async () => {
    const rows = [
      '"Heroes"_(song)\tNaN\tlink\t10',
      '"Unclosed\tnull\tlink\t20',
      'null\tA,_b;c\tredlink\t3000000000',
      'null\tA,_b;c\tlink\t5',
      'null\tA,_b;c\tlink\t5',
      '\tNaN\tlink\t1',
      'NaN\tB\tlink\t-1',
      'NaN\tB\tlink\t',
      ...Array.from({ length: 101 }, (_, index) => `Page_${index}\tB\texternal\t1`),
    ];
    const { summary, values, query, named } = await published(
      'clickstream',
      folderWith({ 'clickstream-frwiki.tsv.gz': gzipSync(rows.join('\n')) }),
    );
    expect(summary.tables.silver_clickstream).toMatchObject({ written: 105, duplicates: 1, rejected: 3 });
    expect(await values('SELECT * FROM top_transitions LIMIT 3')).toEqual([
      ['null', 'A,_b;c', 3000000005],
      ['"Unclosed', 'null', 20],
      ['"Heroes"_(song)', 'NaN', 10],
    ]);
    expect(summary.tables.top_pages.written).toBe(100);
    for (const name of ['top_pages', 'top_transitions'])
      expect(await named(name)).toEqual(await query(`SELECT * FROM ${name}`));
  });

  test("the demo's file is read whole", async () => {
    const files = folderWith();
    await (await demoOf('clickstream')).rounds[0].prepare({ files, scale: 0.001 });
    const { summary } = await published('clickstream', files);
    const lines = readFileSync(filesUnder(files)[0], 'utf8').trimEnd().split('\n');
    expect(lines.some((line) => line.startsWith('"') || line.includes('\t"'))).toBe(true);
    expect(summary.tables.silver_clickstream).toMatchObject({
      read: 6000,
      rejected: lines.filter((line) => line.endsWith('-1')).length,
    });
  });

  test('bench times the three models on a plain and on a partitioned, sorted copy', async () => {
    const [files, out] = [folderWith(), folderWith()];
    await makeClickstream(files, 0.001);
    const { lake } = await published('clickstream', files);
    const { code, stderr } = await lakehouse(['bench', 'clickstream', '--lake', lake, '--out', out, '--repeats', '1']);
    expect([code, stderr]).toEqual([0, expect.stringContaining('Every layout gave the same answers.')]);
    const log = readFileSync(join(out, 'log.csv'), 'utf8');
    for (const model of ['top_pages', 'top_transitions', 'link_types']) {
      for (const [layout, read] of [
        ['plain', 1],
        ['trial', 3],
      ]) {
        expect(log).toMatch(new RegExp(`,${model}.model,${layout},[\\d.]+,${read},${read},\\d+,`));
        expect(readFileSync(join(out, 'plans', `${model}.model.${layout}.txt`), 'utf8')).toMatch(/GROUP_BY|AGGREGATE/);
      }
    }
  });
});
