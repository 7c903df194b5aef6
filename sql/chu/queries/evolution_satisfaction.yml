description: >
  National satisfaction by year and survey, out of 100, weighted by respondents.
parameters:
  debut: { type: period_start, default: 1900, description: "The first year, month or day" }
  fin: { type: period_end, default: 2100, description: "The last year, month or day" }
