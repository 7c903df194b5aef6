description: One row a health professional, and INCONNU.
group: gold_dimensions
key: [id_prof]
# Otherwise, rows that are neighbours in the source would stay together.
layout: { sort: [id_prof] }
columns:
  id_prof: { type: text, description: The pseudonym of the RPPS or ADELI number. }
  profession: { type: text, quasi_identifier: true, description: The profession. }
  categorie_professionnelle: { type: text, description: "Civil, military or student." }
  code_specialite: { type: text, quasi_identifier: true, description: The speciality's code. }
  nom_specialite:
    { type: text, required: true, description: "The speciality, or else the function that its code stands for." }
