description: One row a consultation.
group: gold_facts
key: [id_consultation]
layout:
  partitions: { annee: { from: 1900, to: 2100 }, mois: { from: 1, to: 12 } }
  # Rows that come grouped by partition are written sooner.
  sort: [annee, mois]
  # A month has few rows, and its diagnoses would otherwise get no dictionary.
  dictionary_size: 8192
  # About a month. DuckDB writes the files that fill less than half a row group on one core.
  row_group_size: 16384
columns:
  id_consultation: { type: text, description: The pseudonym of the consultation's number. }
  id_patient: { type: text, references: dim_patient.id_patient, description: The patient. }
  id_prof: { type: text, references: dim_professionnel.id_prof, description: The professional. }
  code_diag: { type: text, references: dim_diagnostic.code_diag, description: The diagnosis. }
  id_etablissement:
    type: text
    quasi_identifier: true
    references: dim_etablissement.id_etablissement
    description: "The professional's main site: salaried first, then the lowest id. The source does not say where a consultation was."
  id_mutuelle: { type: integer, description: The insurer. }
  id_temps: { type: text, references: dim_temps.id_temps, description: The day. }
  date_consultation: { type: date, quasi_identifier: true, description: The day. }
  heure_debut: { type: text, description: "The start, as HH:mm:ss." }
  heure_fin: { type: text, description: "The end, as HH:mm:ss." }
  duree_minutes: { type: integer, description: "Whole minutes from the start to the end, across midnight too." }
  motif: { type: text, description: The reason for the visit. }
  tranche_age:
    { type: text, quasi_identifier: true, description: "The patient's age band on that day; inconnu before the birth." }
  annee: { type: integer, description: The year. }
  mois: { type: integer, description: The month. }
checks:
  aucune_perdue: { same_count_as: silver_consultation }
  apres_naissance:
    description: the consultation is not before the patient's birth
    sql: >
      SELECT fait.id_consultation, fait.date_consultation
      FROM fait_consultation AS fait JOIN silver_patient AS patient ON patient.id_patient = fait.id_patient
      WHERE fait.tranche_age = 'inconnu' AND fait.date_consultation < patient.date_naissance
    action: warn
    fail_above: 0.5
  patient_connu: { description: the patient is known, require: id_patient <> 'INCONNU', action: warn }
  professionnel_connu: { description: the professional is known, require: id_prof <> 'INCONNU', action: warn }
  diagnostic_connu: { description: the diagnosis is known, require: code_diag <> 'INCONNU', action: warn }
  etablissement_connu: { description: the establishment is known, require: id_etablissement <> 'INCONNU', action: warn }
