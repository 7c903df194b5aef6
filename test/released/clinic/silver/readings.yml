columns:
  year: { type: integer, policy: keep }
  amount: { type: integer, policy: keep }
