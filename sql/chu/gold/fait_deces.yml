description: One row a death in the national file. It is not linked to the hospital's patients.
group: gold_facts
key: [id_deces]
layout:
  partitions: { annee: { from: 1850, to: 2100 } }
columns:
  id_deces: { type: text, description: The pseudonym of the death record. }
  sexe: { type: text, quasi_identifier: true, description: F or M. }
  age_deces:
    {
      type: integer,
      quasi_identifier: true,
      description: "Completed years; the difference of the years when the birth date is partial.",
    }
  tranche_age: { type: text, description: The band of that age. }
  date_deces: { type: date, quasi_identifier: true, description: The day. }
  id_temps: { type: text, references: dim_temps.id_temps, description: The day. }
  mois: { type: integer, description: The month. }
  code_departement:
    {
      type: text,
      quasi_identifier: true,
      description: "Where the person died; 99 is abroad, and 20 is Corsica before 1976.",
    }
  libelle_region: { type: text, required: true, description: Where the person died. }
  annee: { type: integer, description: The year. }
checks:
  aucun_perdu: { same_count_as: silver_deces }
  age_plausible:
    { description: the age at death is 0 to 120, require: age_deces BETWEEN 0 AND 120, action: warn, fail_above: 0.5 }
  lieu_connu: { description: the place of death is known, require: libelle_region <> 'Inconnu', action: warn }
