layout: { partitions: { year: { from: 2000, to: 2100 } } }
columns: { year: { type: integer }, amount: { type: integer } }
