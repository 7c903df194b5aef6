key: [visit]
limits: { rejected: 0.5 }
columns:
  visit: { type: integer, policy: pseudonymise, domain: visit }
  patient: { type: integer, policy: pseudonymise, domain: patient }
  day: { type: date, policy: keep }
  cost: { type: "decimal(8,2)", policy: keep }
