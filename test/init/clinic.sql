-- A database with what is awkward in other people's. Whatever identifies a person has Zz in it, or the digits 9876.
CREATE SCHEMA care; CREATE SCHEMA archive; SET search_path = care;
CREATE TYPE sex AS ENUM ('F', 'M');
CREATE DOMAIN amount AS numeric(8, 2);
CREATE TABLE service (code text PRIMARY KEY, nom text, tel text);
CREATE TABLE medecin (id int PRIMARY KEY, nom text, service text REFERENCES service);
CREATE TABLE "Patients" (
  id bigint PRIMARY KEY, ipp text NOT NULL UNIQUE, "Nom" text, nom text, "Prénom" varchar(5), nir numeric(15),
  "Date de naissance" date, sexe sex, mother_id bigint REFERENCES "Patients", last_stay int, medecin_id int REFERENCES medecin,
  extra jsonb, aliases text[], photo bytea, x7 text, "2e #contact: {a}" varchar(40)
);
COMMENT ON TABLE "Patients" IS 'Everyone: seen, or expected';
COMMENT ON COLUMN "Patients".sexe IS E'At birth, {F, M}\n# not gender';
CREATE TABLE stay (
  id int PRIMARY KEY, patient_id int NOT NULL REFERENCES "Patients", previous int REFERENCES stay, service text REFERENCES service,
  "end" timestamptz, cost amount, ratio numeric, commentaire text, source_system varchar(3)
);
CREATE TABLE prescription (site text, number int, stay_id int REFERENCES stay, drug_code text, PRIMARY KEY (site, number));
CREATE TABLE dose (number int, site text, mg float8, FOREIGN KEY (number, site) REFERENCES prescription (number, site));
CREATE TABLE diagnosis (stay_id int REFERENCES stay, rank int, code text, PRIMARY KEY (stay_id, rank));
CREATE TABLE lab (ipp text REFERENCES "Patients" (ipp), at timestamptz, value numeric, PRIMARY KEY (ipp, at)) PARTITION BY RANGE (at);
CREATE TABLE lab_rest PARTITION OF lab DEFAULT;
CREATE TABLE letter (reference text PRIMARY KEY, patient_id bigint REFERENCES "Patients", body text);
CREATE TABLE urgent_letter (sent date) INHERITS (letter);
CREATE TABLE archive.stay (id_patient text, days int);
CREATE TABLE archive.import (payload json, c1 text);
CREATE TABLE "Unités" (code text PRIMARY KEY, libelle text);
CREATE VIEW mothers AS SELECT mother_id AS patient_id, nom FROM "Patients" WHERE mother_id IS NOT NULL;

INSERT INTO service VALUES ('0612345678', 'Cardiologie', NULL);
INSERT INTO medecin VALUES (1, 'Zzdocteur', '0612345678');
INSERT INTO "Patients" VALUES
  (98761, 'Zz-1.0', 'Zza', 'Zzb', 'Zzc', 298760000000001, '1980-04-06', 'F', NULL, 987612, 1, '{"n": "Zzd"}', '{Zze}', 'Zzf', 'Zzg', 'Zzh'),
  (98762, 'Zz-2', 'Zzi', 'Zzj', 'Zzk', NULL, '-infinity', 'M', 98761, NULL, 1, NULL, NULL, NULL, NULL, NULL);
INSERT INTO stay VALUES
  (987611, 98761, NULL, '0612345678', '2020-01-01 00:30+01', 10.50, 1 / 3.0, 'Zzl', 'DPI'),
  (987612, 98761, 987611, NULL, 'infinity', 'NaN', 1e10, NULL, NULL),
  (987621, 98762, 987611, '0612345678', '0001-01-01', 1, NULL, 'Zzm', NULL);
ALTER TABLE "Patients" ADD FOREIGN KEY (last_stay) REFERENCES stay;
INSERT INTO prescription VALUES ('a', 98765, 987611, 'N02'), ('b', 98765, 987621, 'N02');
INSERT INTO dose VALUES (98765, 'a', 500), (98765, 'a', 500), (98765, 'b', 5e-5);
INSERT INTO diagnosis VALUES (987611, 1, 'I10'), (987621, 1, 'I10');
-- The same time on the clock, before and after summer time ends.
INSERT INTO lab VALUES ('Zz-1.0', '2019-10-27 02:30+02', 1.250), ('Zz-1.0', '2019-10-27 02:30+01', 2), ('Zz-2', '2019-01-01', 3);
INSERT INTO letter VALUES ('Zzn', 98761, 'Zzo'), ('Zzp', 98762, NULL);
INSERT INTO urgent_letter VALUES ('Zzq', 98761, 'Zzr', '2019-01-01');
INSERT INTO archive.stay VALUES ('098761', 3), ('98762', 4), ('unknown', 5);
INSERT INTO archive.import VALUES ('"Zzs"', 'Zzt'), ('"Zzs"', 'Zzt');
INSERT INTO "Unités" VALUES ('g', 'gram'), ('g ', 'gram, mistyped'), ('', 'none');
