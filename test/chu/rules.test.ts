import { beforeAll, expect, test } from 'vitest';
import { pseudonymOf } from '../../lib/silver/pseudonym.js';
import {
  activities,
  consultation,
  death,
  deaths,
  establishments,
  hospital,
  patient,
  stays,
  survey,
  testKey,
} from '../support/hospital.js';

const id = (domain, value) => pseudonymOf(Buffer.from(testKey, 'hex'), domain, String(value));
const fixedWidth = (name, rest) => `${name.padEnd(80)}2194003107510${'1PARIS'.padEnd(31)}${''.padEnd(30)}${rest}\n`;

let lake;
let summary;
const values = async (sql) => (await lake.query(sql)).map(Object.values);
const ofConsultation = async (number, columns) =>
  (await values(`SELECT ${columns} FROM fait_consultation WHERE id_consultation = '${id('consultation', number)}'`))[0];
const episodesOf = (number, columns) =>
  values(
    `SELECT ${columns} FROM fait_hospitalisation WHERE id_patient = '${id('patient', number)}' ORDER BY date_entree`,
  );
const ofDeath = (day, columns) =>
  values(`SELECT ${columns} FROM fait_deces WHERE date_deces = DATE '${day}' ORDER BY ALL`);
const check = (table, name) => summary.checks.find((each) => each.table === table && each.name === name);

const postcodes = ['20000', '20167', '20200', '20600', '97400', '98800', '1000', null];

beforeAll(async () => {
  lake = await hospital({
    rows: {
      Patient: [
        patient(1),
        patient(2, { Date: '4/6/2001', Sexe: 'male', Age: 20 }),
        patient(3),
        patient(4, { Nom: 'Lefèvre-Essai', Prenom: 'Zoé' }),
        patient(5, { Nom: ' LEFEVRE  ESSAI', Prenom: 'zoe' }),
        patient(6, { Date: '2/29/2000' }),
        patient(30, { Ville: '12 rue des Lilas, Lyon', Pays: '06 12 34 56 78', Groupe_sanguin: '185057800608491' }),
        patient(31, { Ville: "L'Haÿ-les-Roses Cedex 2", Pays: "Côte d'Ivoire", Groupe_sanguin: 'ab-' }),
        patient(32, { Ville: 'Marseille 8e Arrondissement', Pays: 'FR', Groupe_sanguin: 'O+' }),
        ...postcodes.map((code, index) => patient(10 + index, { Code_postal: code, Ville: `V${index}` })),
      ],
      Consultation: [
        // One episode over a month's end, a day off, then a lone day with two visits.
        consultation(1, 1, '2019-01-30', { Code_diag: 'A00' }),
        consultation(2, 1, '2019-01-31', { Code_diag: 'C02' }),
        consultation(3, 1, '2019-02-01', { Code_diag: 'C02' }),
        consultation(4, 1, '2019-02-01', { Code_diag: 'B01' }),
        consultation(5, 1, '2019-02-03', { Motif: 'Toux, rappeler M. Durand au 06 12 34 56 78' }),
        consultation(6, 1, '2019-02-03'),
        consultation(7, 3, '2019-12-31', { Code_diag: 'C02' }),
        consultation(8, 3, '2020-01-01', { Code_diag: 'B01' }),
        consultation(10, 2, '2019-04-05'),
        consultation(11, 2, '2019-04-06'),
        consultation(12, 2, '2001-04-05'),
        consultation(13, 6, '2018-02-28'),
        consultation(14, 6, '2018-03-01'),
        consultation(20, 4, '2019-06-01', { Code_diag: 'Z999', Heure_debut: '20:00', Heure_fin: '02:00' }),
        consultation(21, 998, '2019-07-01', { Id_prof_sante: '19999999999' }),
        consultation(22, 999, '2019-07-02', { Id_prof_sante: null, Code_diag: null }),
        consultation(30, 5, '2019-08-01', { Id_prof_sante: '12345678' }),
        consultation(31, 5, '2019-08-10', { Id_prof_sante: '10000000002' }),
        consultation(32, 5, '2019-08-20', { Id_prof_sante: '10000000003' }),
      ],
      Diagnostic: ['A00', 'B01', 'C02', 'S02800', '12X'].map((code) => ({ Code_diag: code })),
      Professionnel_de_sante: ['10000000001', '12345678', '10000000002', '10000000003'].map((Identifiant) => ({
        Identifiant,
      })),
    },
    files: {
      'Etablissement de SANTE/etablissement_sante.csv': establishments([
        { identifiant_organisation: 'F010000024', code_commune: '01053', raison_sociale_site: 'CH A' },
        { identifiant_organisation: 'F2A000001420150101', code_postal: '20090', raison_sociale_site: 'CH B' },
        {
          identifiant_organisation: 'F750000001',
          code_commune: '75101',
          code_postal: '13001',
          raison_sociale_site: 'CH C',
        },
        ...[1, 2, 3, 4, 5, 6].map((n) => ({
          identifiant_organisation: `R${n}`,
          code_postal: '13001',
          raison_sociale_site: 'CABINET',
        })),
      ]),
      'etablissement_sante.csv': null,
      'activite_professionnel_sante.csv': activities(
        [
          ['10000000001', 'F010000024', 'Libéral'],
          ['10000000001', 'F750000001', 'Salarié'],
          ['10000000001', 'F000000000', 'Salarié'],
          ['012345678', 'F750000001', 'Libéral'],
          ['012345678', 'F010000024', 'Libéral'],
          ...[6, 5, 4, 3, 2].map((n) => ['10000000002', `R${n}`, 'Libéral']),
        ].map(([identifiant, identifiant_organisation, mode_exercice]) => ({
          identifiant,
          identifiant_organisation,
          mode_exercice,
        })),
      ),
      'Hospitalisations.csv': stays([
        {
          Num_Hospitalisation: 1,
          Id_patient: 2,
          identifiant_organisation: 'F2A0000014',
          Code_diagnostic: 'A00',
          Date_Entree: '04/06/2019',
          Jour_Hospitalisation: 3,
        },
      ]),
      'deces.csv': deaths([
        death('DOUBLE', { date_deces: '2019-01-01', numero_acte_deces: 1201 }),
        death('DOUBLE', { date_deces: '2019-01-01', numero_acte_deces: '1.201', sexe: '2.0' }),
        death('AUTRE', { date_deces: '2019-01-01', sexe: 1 }),
        death('VEILLE', { date_deces: '2019-03-09' }),
        death('JOUR', { date_deces: '2019-03-10' }),
        ...['1983', '1950-00-00', '19151000', '00000000'].map((birth) =>
          death('PARTIEL', { date_naissance: birth, date_deces: '2019-02-02' }),
        ),
        ...['2A004', '20033', '97411', '97501', '98735', '99134', '', '1053'].map((place) =>
          death('LIEU', { code_lieu_deces: place, date_deces: '2019-05-05' }),
        ),
        death('ANCIEN', { date_naissance: '1891-01-01', date_deces: '2019-06-06' }),
        death('JADIS', { date_deces: '1975-07-07' }),
        death('SANSDATE', { date_deces: '2019-02-30' }),
        death('AVANT', { date_deces: '1939-01-01' }),
      ]),
      'Deces_2019_M01.csv':
        '"nomprenom";"sexe";"datenaiss";"lieunaiss";"commnaiss";"paysnaiss";"datedeces";"lieudeces";"actedeces"\n' +
        '"DOUBLE*ANNE/";"2";"19400310";"75101";"VILLE*";"";"20190101";"75101";"01201"\n',
      'deces-2019-m01.txt': fixedWidth('DOUBLE*ANNE/', '20190101751011201     junk'),
      'ESATIS48H_MCO_recueil2017_donnees.csv': survey(
        [
          ['010000024', 'Auvergne-Rhône-Alpes', 100, '70,00'],
          ['010000032', 'Auvergne-Rhône-Alpes', 300, '80.00'],
          ['010000040', 'Auvergne-Rhône-Alpes', '', ''],
          ['130000001', 'PACA', 50, '75,09'],
          ['750000001', 'Ile de France', 50, '71'],
          ['970400001', 'Océan Indien', 50, '72'],
          ['980500003', 'Océan Indien', 50, '73'],
        ].map(([finess_geo, region, nb_rep_score_all_rea_ajust, score_all_rea_ajust]) => ({
          finess_geo,
          region,
          nb_rep_score_all_rea_ajust,
          score_all_rea_ajust,
        })),
      ),
    },
  });
  summary = await lake.publish();
});

test("an episode runs across a month's end, counts both ends and takes its most frequent diagnosis", async () => {
  const columns =
    'date_entree, date_sortie, duree_sejour_jours, nb_consultations, code_diag, annee, mois, id_temps_sortie';
  expect(await episodesOf(1, columns)).toEqual([['2019-01-30', '2019-02-01', 3, 4, 'C02', 2019, 1, '20190201']]);
});

test("an episode across a year's end belongs to the year of entry, and a tie goes to the lowest code", async () => {
  expect(await episodesOf(3, 'annee, mois, duree_sejour_jours, code_diag')).toEqual([[2019, 12, 2, 'B01']]);
});

test('two unknown patients on consecutive days make no episode', async () => {
  expect(await values("SELECT count(*) FROM fait_hospitalisation WHERE id_patient = 'INCONNU'")).toEqual([[0]]);
});

test('the age band changes on the birthday, read month first', async () => {
  expect([await ofConsultation(10, 'tranche_age'), await ofConsultation(11, 'tranche_age')]).toEqual([
    ['0-17'],
    ['18-29'],
  ]);
});

test('someone born on 29 February comes of age on 1 March', async () => {
  expect([await ofConsultation(13, 'tranche_age'), await ofConsultation(14, 'tranche_age')]).toEqual([
    ['0-17'],
    ['18-29'],
  ]);
});

test('a consultation on the eve of the birth is kept, has no age band, and warns', async () => {
  expect(await ofConsultation(12, 'tranche_age')).toEqual(['inconnu']);
  expect(check('fait_consultation', 'apres_naissance')).toMatchObject({ status: 'warned', failing: 1 });
});

test('20:00 to 02:00 is 360 minutes', async () => {
  expect(await ofConsultation(20, 'heure_debut, duree_minutes')).toEqual(['20:00:00', 360]);
});

test('an unknown diagnosis, patient or professional points at INCONNU and is counted', async () => {
  expect(await ofConsultation(20, 'code_diag')).toEqual(['INCONNU']);
  expect(await ofConsultation(21, 'id_patient, id_prof, id_etablissement, tranche_age')).toEqual([
    'INCONNU',
    'INCONNU',
    'INCONNU',
    'inconnu',
  ]);
  expect(check('fait_consultation', 'diagnostic_connu')).toMatchObject({ status: 'warned', failing: 2, rows: 19 });
});

test('a doctor with several sites gets one: a known one, salaried first', async () => {
  expect(await ofConsultation(1, 'id_etablissement')).toEqual(['F750000001']);
  expect(await ofConsultation(32, 'id_etablissement')).toEqual(['INCONNU']);
});

test('an ADELI number that lost its zero finds its sites, and the lowest id wins', async () => {
  expect(await ofConsultation(30, 'id_prof, id_etablissement')).toEqual([
    id('professionnel', '012345678'),
    'F010000024',
  ]);
});

test("among practices, the lowest id is the source's, not the pseudonym's", async () => {
  expect(await ofConsultation(31, 'id_etablissement')).toEqual([id('etablissement', 'R2')]);
});

test('postcodes give Corsica, overseas and a lost zero their departments', async () => {
  expect(
    await values("SELECT code_departement, libelle_region FROM dim_patient WHERE ville LIKE 'V_' ORDER BY ville"),
  ).toEqual([
    ['2A', 'Corse'],
    ['2A', 'Corse'],
    ['2B', 'Corse'],
    ['2B', 'Corse'],
    ['974', 'La Réunion'],
    ['988', "Collectivités d'outre-mer"],
    ['01', 'Auvergne-Rhône-Alpes'],
    [null, 'Inconnu'],
  ]);
});

test('commune codes give Corsica, old and new, overseas and abroad their regions', async () => {
  expect(await ofDeath('2019-05-05', 'code_departement, libelle_region')).toEqual([
    ['01', 'Auvergne-Rhône-Alpes'],
    ['20', 'Corse'],
    ['2A', 'Corse'],
    ['974', 'La Réunion'],
    ['975', "Collectivités d'outre-mer"],
    ['987', "Collectivités d'outre-mer"],
    ['99', 'Étranger'],
    [null, 'Inconnu'],
  ]);
});

test('a hospital keeps its id and name, a practice neither; the commune code comes before the postcode', async () => {
  const sql = `SELECT finess, nom, code_departement FROM dim_etablissement
    WHERE id_etablissement IN ('F2A000001420150101', 'F750000001', '${id('etablissement', 'R1')}') ORDER BY 1`;
  expect(await values(sql)).toEqual([
    ['2A0000014', 'CH B', '2A'],
    ['750000001', 'CH C', '75'],
    [null, null, '13'],
  ]);
});

test('two spellings of one name and birth date share a patient_hash', async () => {
  const sql = `SELECT DISTINCT patient_hash FROM dim_patient WHERE id_patient IN ('${id('patient', 4)}', '${id('patient', 5)}')`;
  expect(await values(sql)).toEqual([[id('identite', 'LEFEVRE ESSAI|ZOE|1980-04-06')]]);
});

test('a stay is dated day first, and finds a site whose id ends with a date', async () => {
  expect(
    await values('SELECT date_entree, id_etablissement, duree_sejour_jours, tranche_age FROM fait_sejour'),
  ).toEqual([['2019-06-04', 'F2A000001420150101', 3, '18-29']]);
});

test('one death in three layouts counts once, and a namesake of its day still counts', async () => {
  expect(await ofDeath('2019-01-01', 'sexe')).toEqual([['F'], ['M']]);
  expect(summary.tables.silver_deces).toEqual({ read: 23, written: 18, duplicates: 3, rejected: 2, filtered: 0 });
});

test('the age at death is in completed years, or from the years when the birth date is partial', async () => {
  expect([await ofDeath('2019-03-09', 'age_deces'), await ofDeath('2019-03-10', 'age_deces')]).toEqual([
    [[78]],
    [[79]],
  ]);
  expect(await ofDeath('2019-02-02', 'age_deces, tranche_age')).toEqual([
    [36, '30-49'],
    [69, '65+'],
    [104, '65+'],
    [null, 'inconnu'],
  ]);
});

test('an age over 120 is kept, and warns', async () => {
  expect(await ofDeath('2019-06-06', 'age_deces')).toEqual([[128]]);
  expect(summary.findings).toContainEqual(
    expect.objectContaining({ table: 'silver_deces', rule: 'age_plausible', rows: 1 }),
  );
});

test('the calendar widens by whole years to the oldest fact', async () => {
  // 51 years, of which 13 are leap years.
  expect(await values('SELECT min(id_temps), max(id_temps), count(*) FROM dim_temps')).toEqual([
    ['19750101', '20251231', 51 * 365 + 13],
  ]);
  expect(
    await values("SELECT trimestre, nom_mois, jour_semaine, est_weekend FROM dim_temps WHERE id_temps = '20190804'"),
  ).toEqual([[3, 'août', 7, true]]);
});

test('a code is valid when it has the shape of a CIM-10 code', async () => {
  const sql =
    "SELECT categorie, code_3, est_cim10_valide FROM dim_diagnostic WHERE code_diag IN ('12X', 'S02800') ORDER BY 1";
  expect(await values(sql)).toEqual([
    ['1', '12X', false],
    ['S', 'S02', true],
  ]);
});

test('satisfaction is weighted by respondents, under the official names of the regions', async () => {
  const rows = await lake.named('satisfaction_par_region', { debut: '2017', fin: '2017' });
  expect(rows.map((row) => [row.libelle_region, row.score_pondere])).toEqual([
    ['Auvergne-Rhône-Alpes', 77.5],
    ["Provence-Alpes-Côte d'Azur", 75.09],
    ['Mayotte', 73],
    ['La Réunion', 72],
    ['Ile-de-France', 71],
  ]);
  expect(await values('SELECT count(*), count(score_global) FROM fait_satisfaction')).toEqual([[7, 6]]);
});

test('the named queries count what was put in', async () => {
  expect((await lake.named('q1')).map(Object.values)).toEqual([
    [2001, 1],
    [2018, 2],
    [2019, 15],
    [2020, 1],
  ]);
  expect((await lake.named('q7')).map(Object.values)).toEqual([
    [2018, 1, 1, 2, 2, 2],
    [2019, 3, 3, 2.33, 2, 3],
  ]);
  const [diagnosis] = await lake.named('taux_consultation_diagnostic', { debut: '2019-01', fin: '2019-02' });
  expect(diagnosis).toMatchObject({ code_diag: 'A00', nb_consultations: 3, total_consultations: 6, taux_pct: 50 });
  expect(await lake.named('taux_hospitalisation', { debut: '2019', fin: '2019' })).toMatchObject([
    { total_patients: 17, patients_episode: 3, taux_episode_pct: 17.65, patients_sejour: 1, taux_sejour_pct: 5.88 },
  ]);
});

test('the years of deaths filter at extraction, and a death with no date is still rejected', async () => {
  const narrowed = await lake.publish({ parameters: { deces_debut: '2019', deces_fin: '2019' } });
  expect(narrowed.tables.silver_deces).toEqual({ read: 23, written: 17, duplicates: 3, rejected: 1, filtered: 2 });
});

test('what was typed into the wrong field, or into the reason for a visit, does not reach gold', async () => {
  const of = (number) =>
    values(`SELECT ville, pays, groupe_sanguin FROM silver_patient WHERE id_patient = '${id('patient', number)}'`);
  expect(await of(30)).toEqual([[null, null, null]]);
  expect(await of(31)).toEqual([["L'Haÿ-les-Roses Cedex 2", "CÔTE D'IVOIRE", 'AB-']]);
  expect(await of(32)).toEqual([['Marseille 8e Arrondissement', 'FR', 'O+']]);
  expect(await ofConsultation(5, 'motif')).toEqual(['Toux, rappeler M. [NOM] au [TEL]']);
});
