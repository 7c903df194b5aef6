SELECT year, sum(cost) AS cost FROM fact_visit WHERE year >= {{ since }} GROUP BY year ORDER BY year
