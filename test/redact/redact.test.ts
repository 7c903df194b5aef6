// The texts here are invented, and model-labelled.
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { identifierHint, maskIdentifiers, redact } from '../../lib/redact/index.js';
import { readNotes, score } from './score.js';

describe('redact', () => {
  test.each([
    ['Vu avec Mme Rein, née le 4 juin 1950.', 'Vu avec Mme [NOM], née le [DATE].'],
    ['Adressé par le Dr J.-P. de la Tour pour toux', 'Adressé par le Dr [NOM] pour toux'],
    ['mr boulanger revient, rappeler sophie quenardel', 'mr [NOM] revient, rappeler [NOM]'],
    ['Appeler Yasmine KERBOUA au 06 39 98 12 34', 'Appeler [NOM] au [TEL]'],
    ['Sa fille Claire Petit viendra lundi 3 février', 'Sa fille [NOM] viendra [DATE]'],
    ['Patient : MEUNIER, IPP 8012345, séjour n° 20A4471', 'Patient : [NOM], IPP [ID], séjour n° [ID]'],
    ['Habite 8 bis, allée des Tilleuls 35000 Rennes.', 'Habite [ADRESSE] [CP] [VILLE].'],
    ['vit au 3 rue victor hugo 69002 lyon', 'vit au [ADRESSE] [CP] [VILLE]'],
    ['Chute à Ploubezre en mars 2019', 'Chute à [VILLE] en [DATE]'],
    ['Opéré le 04JUN2019, revu le 12/08 puis le 2020-01-31', 'Opéré le [DATE], revu le [DATE] puis le [DATE]'],
    ['Née le premier août mille neuf cent soixante', 'Née le [DATE]'],
    ['NIR 1 85 05 78 006 084 36, zoé.l@example.org', 'NIR [NIR], [EMAIL]'],
    ['Tél. +33 (0)1 99 00 12 34, poste 4412', 'Tél. [TEL], poste [TEL]'],
    ['Mme Le\u0301a N’Diaye\u00a0: 06\u00a039\u00a098\u00a012\u00a034', 'Mme [NOM]\u00a0: [TEL]'],
    ['<p>Mme&nbsp;Lef&egrave;vre</p>06&#160;39&#xA0;98&nbsp;12&nbsp;34', '<p>Mme&nbsp;[NOM]</p>[TEL]'],
    ['Dr <b>Boucher</b> &lt;3 &inconnu;', 'Dr <b>[NOM]</b> &lt;3 &inconnu;'],
    ["{\\rtf1 Mme Lef\\'e8vre\\par}", '{\\rtf1 Mme [NOM]\\par}'],
    ['Vu avec Mme\r\nBoucher', 'Vu avec Mme\r\n[NOM]'],
    ['PID|1||KERVELLA^YANN||M', 'PID|1||[NOM]||M'],
    ['voir KERVELLA_Yann.pdf', 'voir [NOM].pdf'],
    ['KERVELLA, Yann, 54 ans', '[NOM], 54 ans'],
    ['{"nom":"Boucher","prenom": "Pierre"} nom=Meunier', '{"nom":"[NOM]","prenom": "[NOM]"} nom=[NOM]'],
    ['zoe @ example.org, zoe@example,fr ou zoe@example', '[EMAIL], [EMAIL] ou [EMAIL]'],
    ['zoe.roux(at)example.org', '[EMAIL]'],
    ['rappeler au (06) 39 98 12 34', 'rappeler au [TEL]'],
    ['Vu MmePetit et MMEROUX, au 06,12,34,56,78', 'Vu Mme[NOM] et MME[NOM], au [TEL]'],
    ['MME DUP0NT ADMISE POUR CHUTE', 'MME [NOM] ADMISE POUR CHUTE'],
    ["Nom d'usage : Fontaine, prénom : pierre", "Nom d'usage : [NOM], prénom : [NOM]"],
    ['patiente marie dupont', 'patiente [NOM]'],
    ['Drs Morel et Chevalier, copie à MOREAU C.', 'Drs [NOM] et [NOM], copie à [NOM].'],
    ['Signé : Leroux. La fracture de Kevin consolide', 'Signé : [NOM]. La fracture de [NOM] consolide'],
    ['Dr Romberg, et sa sœur Rose', 'Dr [NOM], et sa sœur [NOM]'],
    ['Résidence Les Pins, Bât. C, Jouy en Josas Cedex', '[ADRESSE], [ADRESSE], [VILLE]'],
    ['Absent du 10 au 12/08, seen on March 3, 2021', 'Absent du [DATE], seen on [DATE]'],
    ['Kevin Martin. Embolie, cf. Smith et al. 2020', '[NOM]. Embolie, cf. Smith et al. 2020'],
    ['Kevin Martin\nSmith et al. 2020', '[NOM]\nSmith et al. 2020'],
    ['Marie Dupont, Kevin Martin. Toux. doi:10.1000/182', '[NOM], [NOM]. Toux. doi:10.1000/182'],
    ['Smith J. Vu avec Mme Rein. Lancet 2018;19:1040', 'Smith J. Vu avec Mme [NOM]. Lancet 2018;19:1040'],
  ])('masks %s', (text, expected) => {
    expect(redact(text)).toBe(expected);
  });

  test.each([
    'Douleur du rein gauche chez un patient de 54 ans',
    'Suivi maladie de Crohn, syndrome de Raynaud et Parkinson',
    'TA 12/8, ECG normal, BPCO stade 3, HbA1c 7,2 %, plaquettes 150000 /mm3',
    'Doliprane 1000 mg, sous Kardegic, héparine 25000 UI, vitamine D 2000 UI',
    'Sonde en place, 2 cours de kiné par voie orale depuis 3 mois',
    'Madame vient pour un contrôle. Nodule de 5 mm Stable',
    'CONSULTATION DE SUIVI POST OPERATOIRE',
    'Retour du Sénégal, vit dans la rue depuis un an',
    'RDV @ domicile',
    'Chère Madame\nVotre bilan est normal',
    'FINESS 750712184, RPPS 10001234567',
    'Antalgie par Zaldiar et Acupan, Symbicort Turbuhaler le soir',
    'Hémocultures à Staphylococcus aureus, E. Coli, Ag HBs négatif',
    'Syndrome de Claude Bernard Horner, manœuvre de Jobe, Romberg négatif',
    'Hépatite B. Contrôle : LDH 2010, EVA 3/10, douleur du 1/3 inférieur',
    'Smith JA, Johnson B, et al. Early Therapy in Severe Sepsis. N Engl J Med. 2001;345(19):1368-77.',
    'Anna Keller and David Chen. 2021. Deep Learning for Radiographs. In Proceedings of the Annual Meeting.',
    'He was admitted with Acute Kidney Injury',
    '',
  ])('keeps "%s"', (text) => {
    expect(redact(text)).toBe(text);
  });

  test.each([
    ['revu avec boulanger et sa femme', ['BOULANGER'], 'revu avec [NOM] et sa femme'],
    ['revoir lepetit, dossier lepetitblanc', ['Le Petit-Blanc'], 'revoir [NOM], dossier [NOM]'],
    ['selon boeuf et cœuret', ['Bœuf', 'COEURET'], 'selon [NOM] et [NOM]'],
    ['Douleur selon aime', ['Aimé'], 'Douleur selon [NOM]'],
    ['voir 004217, pas 42170 ni 4217 mg', ['4217'], 'voir [ID], pas 42170 ni 4217 mg'],
    ['lien avec ab-12 9', ['AB129'], 'lien avec [ID]'],
    ['un petit bois près du Bois', ['12 rue du Petit Bois'], 'un petit bois près du [NOM]'],
    ['diabète de type 2 non traité', ['2', 'non', 'F'], 'diabète de type 2 non traité'],
  ])("knows the row's own values: %s", (text, known, expected) => {
    expect(redact(text, known)).toBe(expected);
  });

  test('ends on long texts that would make a pattern backtrack', () => {
    for (const piece of [
      '1',
      '1 ',
      'a',
      'a.',
      'A ',
      'Dr ',
      'rue de ',
      'un ',
      'tel ',
      '@a.',
      '&nbsp;',
      "a'",
      'A-',
      ' ',
      'Dupont, ',
      'Smith JA, ',
      'Li A. doi ',
      'Aa Cedex ',
    ]) {
      expect(redact(`${piece.repeat(30_000 / piece.length)} et al.\n06 39 98 12 34`, ['Dupont', '111'])).toMatch(
        /\[TEL]$/,
      );
    }
  });

  const notes = '../shared/data/notes/notes.jsonl';
  test("masks 80 % of the identifiers of AP-HP's notes, tuning ones included, and keeps 95 % of the other words", ({
    skip,
  }) => {
    skip(!existsSync(notes), 'the labelled notes are not beside the project');
    const { maskedShare, keptShare } = score(Object.values(readNotes(notes)).flat());
    expect(maskedShare).toBeGreaterThanOrEqual(0.8);
    expect(keptShare).toBeGreaterThanOrEqual(0.95);
  });
});

describe('maskIdentifiers', () => {
  const found = [
    ['185057800608491', '[NIR]'],
    ['A+ 1 85 05 78 006 084 91', 'A+ [NIR]'],
    ['2 69 05 2A 004 012 28', '[NIR]'],
    ['Lille (Jeanne.Roux@example.org)', 'Lille ([EMAIL])'],
    ['0639981234', '[TEL]'],
    ['tel06.39.98.12.34/01 99 00 12 34', 'tel[TEL]/[TEL]'],
    ['+33639981234 ou +32 470 12 34 56', '[TEL] ou [TEL]'],
    ['tel0639981234', 'tel[TEL]'],
    ['+123456789', '[TEL]'],
    ['0639981234-0199001234', '[TEL]'],
    ['06  39  98  12  34 ou 06 - 39 - 98 - 12 - 34', '[TEL] ou [TEL]'],
    ['06. 39. 98. 12. 34 ou 06 399 812 34', '[TEL] ou [TEL]'],
    ['06&nbsp;39&nbsp;98&nbsp;12&nbsp;34', '[TEL]'],
    ['1850578006084 clé 91', '[NIR]'],
    ["'o'neil@example.org'", "'[EMAIL]'"],
  ];
  test.each(found)('masks %s', (text, expected) => {
    expect(maskIdentifiers(text)).toBe(expected);
  });

  test.each([
    ['a wrong key', '185057800608436'],
    ['FINESS', '010000024'],
    ['RPPS', '10001234567'],
    ['SIRET', '012 345 678 00012'],
    ['a date and time', '01.02.2019 10:30:00 +01:00'],
    ['a list of codes', '01,02,03,04,05'],
    ['decimals', '3.0612345678 +12.3456789012'],
    ['a UUID', '1d604da9-9a81-4ba9-80c2-0612345678ab'],
    ['a name, with its accents as typed', 'Mme Le\u0301a Dupont'],
  ])('leaves %s', (_, text) => {
    expect(maskIdentifiers(text)).toBe(text);
  });

  test('leaves no identifier for a second pass, and its hint misses none', async () => {
    const piece = fc.oneof(fc.constantFrom(...found.map(([text]) => text)), fc.stringMatching(/^[0-9 .a+-]{0,12}$/));
    const texts = fc
      .sample(fc.array(piece, { maxLength: 4 }), { seed: 15, numRuns: 400 })
      .map((each) => each.join(' ; '));
    const masked = texts.filter((text) => maskIdentifiers(text) !== text);
    expect(masked.length).toBeGreaterThan(100);
    for (const text of masked) expect(maskIdentifiers(maskIdentifiers(text))).toBe(maskIdentifiers(text));
    const sql = 'SELECT text FROM unnest(string_split($1, chr(10))) AS t(text) WHERE NOT regexp_matches(text, $2)';
    expect(await withSession((session) => session.rows(sql, [masked.join('\n'), identifierHint]))).toEqual([]);
  });
});
