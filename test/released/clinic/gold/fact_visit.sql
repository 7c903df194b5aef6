SELECT visit, patient, day, cost, year(day) AS year FROM silver_visits
