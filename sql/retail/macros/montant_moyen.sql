CAST(
  (CAST(montant * 200 AS BIGINT) + CASE WHEN montant < 0 THEN -1 ELSE 1 END * nombre) / nullif(2 * nombre, 0) AS DECIMAL(18, 0)
) * 0.01
