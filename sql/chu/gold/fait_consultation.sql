WITH consultants AS (
  SELECT DISTINCT id_prof FROM silver_consultation
),

-- A professional may have several sites: one known site is chosen, salaried first, then the lowest id.
sites AS (
  SELECT
    activite.id_prof,
    activite.id_etablissement,
    row_number() OVER (
      PARTITION BY activite.id_prof
      ORDER BY CASE WHEN lower(activite.mode_exercice) LIKE 'salari%' THEN 0 ELSE 1 END, activite.rang_site, activite.id_etablissement
    ) AS preference
  FROM silver_activite AS activite
  JOIN consultants ON consultants.id_prof = activite.id_prof
  JOIN dim_etablissement AS site ON site.id_etablissement = activite.id_etablissement
),

professionnels AS (
  SELECT consultants.id_prof, connu.id_prof AS id_connu, sites.id_etablissement
  FROM consultants
  LEFT JOIN dim_professionnel AS connu ON connu.id_prof = consultants.id_prof
  LEFT JOIN sites ON sites.id_prof = consultants.id_prof AND sites.preference = 1
),

consultations AS (
  SELECT
    consultation.id_consultation,
    coalesce(patient.id_patient, 'INCONNU') AS id_patient,
    coalesce(professionnel.id_connu, 'INCONNU') AS id_prof,
    coalesce(diagnostic.code_diag, 'INCONNU') AS code_diag,
    coalesce(professionnel.id_etablissement, 'INCONNU') AS id_etablissement,
    consultation.id_mutuelle,
    consultation.date_consultation,
    consultation.heure_debut,
    consultation.heure_fin,
    consultation.motif,
    age_revolu(patient.date_naissance, consultation.date_consultation) AS age
  FROM silver_consultation AS consultation
  LEFT JOIN silver_patient AS patient ON patient.id_patient = consultation.id_patient
  LEFT JOIN professionnels AS professionnel ON professionnel.id_prof = consultation.id_prof
  LEFT JOIN dim_diagnostic AS diagnostic ON diagnostic.code_diag = consultation.code_diag
)

SELECT
  id_consultation,
  id_patient,
  id_prof,
  code_diag,
  id_etablissement,
  id_mutuelle,
  date_consultation,
  heure_debut,
  heure_fin,
  motif,
  cle_temps(date_consultation) AS id_temps,
  -- An end before the start is on the next day.
  (secondes(heure_fin) - secondes(heure_debut) + 86400) % 86400 / 60 AS duree_minutes,
  tranche_age(age) AS tranche_age,
  year(date_consultation) AS annee,
  month(date_consultation) AS mois
FROM consultations
