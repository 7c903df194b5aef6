description: One row a declared stay.
group: gold_facts
key: [id_sejour]
layout:
  partitions: { annee: { from: 1900, to: 2100 } }
columns:
  id_sejour: { type: text, description: The pseudonym of the stay's number. }
  id_patient: { type: text, references: dim_patient.id_patient, description: The patient. }
  id_etablissement:
    {
      type: text,
      quasi_identifier: true,
      references: dim_etablissement.id_etablissement,
      description: The establishment.,
    }
  code_diag: { type: text, references: dim_diagnostic.code_diag, description: The diagnosis. }
  date_entree: { type: date, quasi_identifier: true, description: The day of entry. }
  id_temps_entree: { type: text, references: dim_temps.id_temps, description: The day of entry. }
  duree_sejour_jours: { type: integer, description: The declared length in days. }
  tranche_age: { type: text, quasi_identifier: true, description: The patient's age band on the day of entry. }
  annee: { type: integer, description: The year of entry. }
checks:
  aucun_perdu: { same_count_as: silver_hospitalisations }
  patient_connu: { description: the patient is known, require: id_patient <> 'INCONNU', action: warn }
  diagnostic_connu: { description: the diagnosis is known, require: code_diag <> 'INCONNU', action: warn }
  etablissement_connu: { description: the establishment is known, require: id_etablissement <> 'INCONNU', action: warn }
