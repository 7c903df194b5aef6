key: [patient]
columns:
  patient: { type: integer, policy: pseudonymise, domain: patient }
  name: { policy: drop }
  town: { policy: keep }
  born: { type: date, policy: generalise, into: { name: birth_year, type: integer, sql: year(born) } }
