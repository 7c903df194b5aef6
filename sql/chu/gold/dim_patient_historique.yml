description: One row for each place where a patient has lived since the first run, and INCONNU.
group: gold_dimensions
kind: scd2
key: [id_patient]
track: [ville, code_departement]
generated: { surrogate_key: patient_key, valid_from: date_debut, valid_to: date_fin, is_current: est_courant }
columns:
  id_patient: { type: text, description: The pseudonym of the patient's number. }
  ville: { type: text, quasi_identifier: true, description: The town of residence. }
  code_departement: { type: text, quasi_identifier: true, description: "The department of residence; 99 is abroad." }
