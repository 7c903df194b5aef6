SELECT
  count(*) AS nb_sejours,
  count(DISTINCT nullif(id_patient, 'INCONNU')) AS nb_patients,
  round(avg(CAST(duree_sejour_jours AS double)), 2) AS duree_moyenne
FROM fait_sejour
WHERE dans_periode(annee, date_entree)
