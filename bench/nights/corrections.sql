-- Corrections scattered over every year: 400 consultations get another diagnosis, and 50 patients another birth date.
UPDATE "Consultation"
SET "Code_diag" = (SELECT min("Code_diag") FROM "Diagnostic")
WHERE "Num_consultation" IN (SELECT "Num_consultation" FROM "Consultation" ORDER BY random() LIMIT 400);

UPDATE "Patient"
SET "Date" = to_char(to_date("Date", 'MM/DD/YYYY') - 400, 'FMMM/FMDD/YYYY')
WHERE "Id_patient" IN (SELECT "Id_patient" FROM "Patient" ORDER BY random() LIMIT 50);
