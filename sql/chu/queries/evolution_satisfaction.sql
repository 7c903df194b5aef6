SELECT
  annee,
  enquete,
  round(sum(score_global * nb_repondants) / nullif(sum(nb_repondants), 0), 2) AS score_pondere,
  sum(nb_repondants) AS total_repondants
FROM fait_satisfaction
WHERE annee BETWEEN year({{ debut }}) AND year({{ fin }}) AND score_global IS NOT NULL
GROUP BY annee, enquete
ORDER BY annee, enquete
