description: >
  One row an episode: a patient's consultations on two or more consecutive days. Declared stays are in fait_sejour.
group: gold_facts
key: [id_hospitalisation]
layout:
  partitions: { annee: { from: 1900, to: 2100 }, mois: { from: 1, to: 12 } }
columns:
  id_hospitalisation: { type: text, description: The patient's pseudonym and the first day. }
  id_patient: { type: text, references: dim_patient.id_patient, description: The patient. }
  code_diag:
    {
      type: text,
      references: dim_diagnostic.code_diag,
      description: "The most frequent diagnosis; the lowest code on a tie.",
    }
  date_entree: { type: date, quasi_identifier: true, description: The first day. }
  date_sortie: { type: date, quasi_identifier: true, description: The last day. }
  id_temps_entree: { type: text, references: dim_temps.id_temps, description: The first day. }
  id_temps_sortie: { type: text, references: dim_temps.id_temps, description: The last day. }
  duree_sejour_jours: { type: integer, description: "Days, both ends counted." }
  nb_consultations: { type: integer, description: The episode's consultations. }
  tranche_age: { type: text, quasi_identifier: true, description: The patient's age band on the first day. }
  annee: { type: integer, description: The year of the first day. }
  mois: { type: integer, description: The month of the first day. }
checks:
  patient_connu: { description: the patient is known, require: id_patient <> 'INCONNU', action: warn }
  diagnostic_connu: { description: the diagnosis is known, require: code_diag <> 'INCONNU', action: warn }
