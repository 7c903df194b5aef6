key: [visit]
layout: { partitions: { year: { from: 2000, to: 2100 } } }
columns:
  visit: { type: text }
  patient: { type: text }
  day: { type: date }
  cost: { type: "decimal(8,2)" }
  year: { type: integer }
checks:
  none_lost: { same_count_as: silver_visits }
