import { expect, it } from 'vitest';
import { guessPersonal } from '../../lib/profile/personal.js';

const examples = {
  name: `nom, NomPatient, NOMPATIENT, nom_patient, Prénom, PRENOMUSU, nomprenom, Nom de naissance, NOM_USAGE, nom_jf,
    LastName, first_name, FIRST, LAST, MAIDEN, PREFIX, SUFFIX, OWNERNAME, NAME, nom_medecin, pat_name, Nom du père,
    nomusu, PATPRE, responsable, chef_de_service, medecin_traitant, Pers. à prévenir, cree_par, created_by, usr_maj`,
  contact: 'email, E-mail, Courriel, tel, TelPortable, N° de téléphone, PHONE, phone_number, email_address, NUMTEL',
  address: 'adresse, Adresse1, ADDRESS, address_line_2, rue, nom_voie, BIRTHPLACE, lieu_naissance, CommuneNaissance',
  national_number: `NIR, NumSecu, num_secu, N° SS, NUMSS, Numéro de sécurité sociale, SSN, passport, Passeport, DRIVERS,
    INS, nhs_number, IBAN, UDI, no_immat`,
  secret: 'mdp, mot_de_passe, password_hash, code_porte',
  record_number: 'IPP, id_patient, PatientID, PATIENT, MEMBERID, mrn, num_client',
  birth_date:
    'DDN, DateNaissance, date_de_naissance, DATENAISS, dt_nais, BIRTHDATE, dob, DateOfBirth, Né(e) le, datnai, PATDNAI',
  death_date: 'DEATHDATE, date_deces, dcd_le, Décédé le, dat_dec',
  coordinates: 'LAT, LON, longitude',
  place: 'CITY, ZIP, COUNTY, Ville, code_postal, nom_commune, NomCommune, patient_city_name, codpos, cdpost',
  free_text: 'commentaire, Notes, motif, compte_rendu',
  none: `nombre, nomenclature, nom_region, NOM_DEP, nom_etablissement, product_name, file_name, tel_etablissement, hotel,
    nb_patients, patients, nb_naissances, annee_naissance, poids_naissance, pays_naissance, age_patient, sexe, MARITAL,
    last_visit, first_seen, START, DESCRIPTION, REASONCODE, code_insee, id, deces, mode_entree, economie, plateau, 2021,
    chef_lieu, germe_responsable, cadre_legal, ordinaire, date_decision`,
};

it.each(Object.entries(examples))('tells the columns of the kind %s by their names', (kind, list) => {
  const names = list.split(/,\s+/);
  expect(names.map((name) => [name, guessPersonal(name)?.kind ?? 'none'])).toEqual(names.map((name) => [name, kind]));
});

it('gives its reason', () => {
  expect(guessPersonal('DDN')?.reason).toBe('its name suggests a date of birth');
});
