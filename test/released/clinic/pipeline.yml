description: A small pipeline with every kind of stored state. Releases have run it as it is, so do not edit it.
parameters:
  since: { type: integer, default: 2019 }
sources:
  patients: { files: patients.csv }
  visits: { files: visits*.csv }
  readings: { files: readings*.csv }
subject: { domain: patient, owns: [visit] }
streams:
  reading_feed:
    totals:
      reading_totals: { by: [year], sums: { total: amount }, count: readings }
