kind: scd2
key: [patient]
columns: { patient: { type: text }, town: { type: text }, birth_year: { type: integer } }
