description: One row a patient, and INCONNU. It has no birth date and no postcode.
group: gold_dimensions
key: [id_patient]
# In the source's order, a row's place would give away the patient's number.
layout: { sort: [id_patient] }
columns:
  id_patient: { type: text, description: The pseudonym of the patient's number. }
  patient_hash: { type: text, description: "The pseudonym of the family name, given name and birth date." }
  sexe: { type: text, quasi_identifier: true, description: F or M. }
  age:
    {
      type: integer,
      quasi_identifier: true,
      description: "The source's age, frozen in mid-2021. Facts have the band on the day of the event.",
    }
  tranche_age:
    { type: text, required: true, description: "The band of that age: 0-17, 18-29, 30-49, 50-64, 65+ or inconnu." }
  ville: { type: text, quasi_identifier: true, description: The town of residence. }
  code_departement: { type: text, quasi_identifier: true, description: "The department of residence; 99 is abroad." }
  libelle_region: { type: text, required: true, description: The region of residence. }
  groupe_sanguin: { type: text, quasi_identifier: true, description: The blood group. }
