-- An ordinary night: 400 consultations on the day after the last, each with a prescription, and 50 patients edited.
WITH latest AS (
  SELECT max("Num_consultation") AS number, max("Date") AS day FROM "Consultation"
),

added AS (
  INSERT INTO "Consultation"
  SELECT
    latest.number + row_number() OVER (), "Id_mut", "Id_patient", "Id_prof_sante", "Code_diag", "Motif", latest.day + 1,
    "Heure_debut", "Heure_fin"
  FROM (SELECT * FROM "Consultation" ORDER BY random() LIMIT 400) AS like_these, latest
  RETURNING "Num_consultation"
)

INSERT INTO "Prescription" SELECT "Num_consultation", (SELECT min("Code_CIS") FROM "Medicaments") FROM added;

-- Every one has a new phone number, which silver drops. Half of them have also moved, which gold and its history keep.
UPDATE "Patient"
SET
  "Tel" = '06' || lpad(floor(random() * 1e8)::text, 8, '0'),
  "Ville" = CASE WHEN "Id_patient" % 2 = 0 THEN "Ville" || ' Nord' ELSE "Ville" END
WHERE "Id_patient" IN (SELECT "Id_patient" FROM "Patient" ORDER BY random() LIMIT 50);
