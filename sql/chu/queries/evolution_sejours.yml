description: >
  Declared stays by year of entry, with their mean length in days.
parameters:
  debut: { type: period_start, default: 1900, description: "The first year, month or day" }
  fin: { type: period_end, default: 2100, description: "The last year, month or day" }
