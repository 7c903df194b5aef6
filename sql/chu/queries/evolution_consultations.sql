SELECT
  date_format(min(date_consultation), '%Y-%m') AS periode,
  count(*) AS nb_consultations,
  count(DISTINCT nullif(id_patient, 'INCONNU')) AS nb_patients
FROM fait_consultation
WHERE dans_periode(annee, date_consultation)
GROUP BY annee, mois
ORDER BY periode
