import { describe, expect, it } from 'vitest';
import { workbook } from '../bronze/files/workbook.js';
import { pasted, profiled } from './paste.js';

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

it('judges each type on every value', async () => {
  const cases: [string, string[], object][] = [
    ['lits', ['1', '19', '2A'], {}],
    ['lits', ['1', '3000000000'], { type: 'bigint' }],
    ['lits', ['12', 'NA', '.c'], { type: 'integer', nulls: ['.c', 'NA'] }],
    ['pays', ['FR', 'NA'], {}],
    ['vide', [''], {}],
    ['motif', ['007.1', '38.2'], {}],
    ['motif', ['250.10', '250.1'], {}],
    ['code_cim', ['250.10', '401.9'], {}],
    ['code_postal', ['75001'], {}],
    ['periode', ['2019.10', '2019.11'], {}],
    ['site', ['01001', '2A004'], { pad: 5 }],
    ['site', ['750000001', '9,00E+34'], {}],
    ['prix', ['1,234', '2,345'], {}],
    ['lits', ['12', '1.250'], {}],
    ['prix', ['1.5', '1.250'], { type: 'double' }],
    ['prix', ['1,234', '2,5'], { type: 'double' }],
    ['prix', ['12 €', '$13'], {}],
    ['prix', ['0.30000000000000004', '1.23450E+03'], { type: 'double' }],
    ['prix', ['12345678901234567.89'], { type: 'decimal(38,2)' }],
    ['entree', ['2024-01-01', '2024-01-02 14:30:00'], { type: 'timestamp' }],
    ['entree', ['2024-01-01 00:00:00.123456789'], {}],
    ['entree', ['2024-01-01 10:00:00+02:00', '2024-01-01 10:00:00'], {}],
    ['entree', ['25/06/2019', '06/25/2019'], {}],
    ['entree', ['20190604', '20190230'], { type: 'integer' }],
    ['duree', ['07:30:00', '24:00:00'], {}],
  ];
  const header = cases.map(([name], index) => `${name}${index}`);
  const rows = lines(3, (row) => cases.map(([, values]) => values[row] ?? values[0]).join(';'));
  const { columns } = await profiled('t.csv', `${header.join(';')}\n${rows}`);
  expect(columns).toEqual(
    Object.fromEntries(cases.map(([, , spec], index) => [header[index], { ...spec, policy: 'keep' }])),
  );
});

it('sees the one odd value among thousands', async () => {
  const { columns } = await profiled(
    't.csv',
    `n;jour\n${lines(5000, (index) => `${index};2024-01-01`)}2B;2024-01-01 08:00\n`,
  );
  expect(columns).toEqual({ n: { policy: 'keep' }, jour: { type: 'timestamp', policy: 'keep' } });
});

it("orders day and month as the file's other dates do", async () => {
  expect((await profiled('t.csv', 'a,b\n4/6/2019,4/25/2019\n')).columns.a.formats).toEqual(['MM/dd/yyyy']);
});

it('keeps people out of silver, and keeps every row', async () => {
  const person = 'Fictif;21/02/1950;1500299000001;a@example.org;48.85;Pau;1';
  const { columns, rows } = await pasted(
    't.csv',
    `IPP;LastName;DDN;passport;c;lat;nom_commune;mobile\nNA;${person}\nNA;${person}\n7;${person}\n`,
  );
  expect(Object.keys(columns).filter((name) => columns[name].policy === 'keep')).toEqual(['nom_commune', 'mobile']);
  const ids = (await rows()).map(([id]) => id);
  expect(ids.filter(Boolean)).toEqual([expect.stringMatching(/^[\da-f]{32}$/)]);
  expect(ids).toHaveLength(3);
});

it("keeps a column of patients' names out of the domain of their numbers", async () => {
  const { columns } = await profiled('t.csv', 'IPP;Patient\n17;FICTIF Zoé\n18;INVENTE Luc\n');
  expect([columns.ipp.domain, columns.patient.domain]).toEqual(['patient', 'patient_name']);
});

it('runs when every column is personal', async () => {
  expect(String(await (await pasted('t.csv', 'nom;prenom\nFictif;Zoé\n')).rows())).toMatch(/^[\da-f]{32},[\da-f]{32}$/);
});

describe('the header', () => {
  const insee = [
    ['Zones'],
    [],
    ['Code de la zone', 'Libellé', 'Nombre de communes'],
    ['ZONE', 'LIBZONE', 'NB_COM'],
    ['Z1', 'Val', 12],
  ];

  it.each<[string, string | Uint8Array, string, number]>([
    ['of years', 'region;2021;2022\nCorse;5;6\n', 'region column_2021 column_2022', 1],
    ['of dates', 'pays,1/22/20,1/23/20\nFR,0,2\nIT,1,3\n', 'pays column_1_22_20 column_1_23_20', 2],
    ['of ages', 'lieu;0;1;2;3\n1;0;1;2;9\n', 'lieu column_0 column_1 column_2 column_3', 1],
    ['of codes under labels', workbook({ Notice: [['À lire'], ['Merci']], Zones: insee }), 'zone libzone nb_com', 1],
    ['under merged cells', 'Lieu;Hommes;;Femmes;Total\nlieu;n;%;n;n\nPau;1;2;3;4\n', 'lieu n column_3 n_4 n_5', 1],
    ['under a title with commas', 'Lits, par site, en mars\nsite,lits\nPau,3\n', 'site lits', 1],
    ['with no name for the row numbers', '"","x"\n"1",5\n"2",6\n', 'column_1 x', 2],
    ['of one column of decimals', 'prix\n1,5\n2,5\n', 'prix', 2],
    ['over a first row of words', 'Service;Nb de lits\nCARDIO;FERME\nURGENCES;12\n', 'service nb_de_lits', 2],
    ['under notes', 'Des;notes;;ici;\net;;;là;\nlieu;a;b;c;d\nPau;1;2;3;4\n', 'lieu a b c d', 1],
    ['between spaces', 'lieu a b\nPau 1 2\nDax 3 4\n', 'lieu a b', 2],
    ['over codes that are data', 'Nom du site;Type de lit\nSITE_A;LIT_1\nSITE_B;LIT_2\n', 'nom_du_site type_de_lit', 2],
    ['over ragged rows', 'a,b,c,d\nx,1\ny,2\nz,3,4\n', 'a b c d', 3],
    ['that is missing', 'Corse;2021;5\nPau;2022;6\n', 'column_1 column_2 column_3', 2],
    ['that is missing over words', 'P001;M\nP002;F\n', 'column_1 column_2', 2],
  ])('%s is told from the data', async (_, content, names, rows) => {
    const { columns, tables } = await profiled('t.csv', content);
    expect([Object.keys(columns).join(' '), tables[0].rows, tables[0].malformed]).toEqual([names, rows, []]);
  });
});

describe('quotes', () => {
  // Longer than the start of the file, from which a run detects how it is written.
  const filler = lines(300, (index) => `${index}|${'x'.repeat(1000)}|a`);

  it.each([
    ['1|"LES FICTIFS" EHPAD|a', { quoting: false }],
    ['1|"dit \\"oui\\""|a', { escape: 'backslash' }],
  ])('in %s, far down, change the setting', async (line, setting) => {
    const { sources, tables } = await profiled('t.csv', `id|lieu|c\n${filler}${line}\n`);
    expect([sources.t, tables[0].rows]).toEqual([{ files: 't.csv', ...setting }, 301]);
  });

  it('stay on in a quoted file with a bad row, which is quarantined', async () => {
    const { counts, rows } = await pasted('t.csv', 'id;lieu\n1;"Pau"\n2;"Dax"\n3;"Le "Parc"\n');
    expect([counts.rejected, (await rows()).sort()]).toEqual([
      1,
      [
        ['1', 'Pau'],
        ['2', 'Dax'],
      ],
    ]);
  });
});

it.each([3, 300])('gives a table to each type of record in a FINESS extract of %i sites', async (sites) => {
  const site = (index: number) => `structureet;0100${10_000 + index};CENTRE ${index};9;RTE;DU LAC;451;01;1979-02-13;`;
  const place = (index: number) => `geolocalisation;0100${10_000 + index};870262.2;6571540.8;1,ATLASANTE;2026-05-04`;
  const { counts, rows } = await pasted(
    'finess.csv',
    `finess;etalab;111;2026-05-12\n${lines(sites, site)}${lines(4, place)}`,
  );
  expect(counts).toMatchObject({ written: sites, rejected: 0, filtered: 4 });
  expect((await rows('finess_geolocalisation')).map(([, site]) => site).sort()).toEqual([
    '010010000',
    '010010001',
    '010010002',
    '010010003',
  ]);
});
