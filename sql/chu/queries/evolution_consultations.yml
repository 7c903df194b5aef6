description: >
  Consultations by month, and the distinct patients who had them.
parameters:
  debut: { type: period_start, default: 1900, description: "The first year, month or day" }
  fin: { type: period_end, default: 2100, description: "The last year, month or day" }
