description: One row a patient.
group: patient
key: [id_patient]
columns:
  id_patient: { from: Id_patient, type: bigint, policy: pseudonymise, domain: patient }
  nom: { from: Nom, policy: drop }
  prenom: { from: Prenom, policy: drop }
  sexe_source: { from: Sexe, case: lower, policy: drop }
  adresse: { from: Adresse, policy: drop }
  ville:
    from: Ville
    # Words, and then perhaps the number of an arrondissement or of a cedex. An address has a number elsewhere.
    pattern: (?i)(\pL\d*|[ '’./()-])+( \d{1,2} ?(er|e|[eè]me)?( arrondissement)?)?( cedex \d{1,2})?
    unreadable: warn
    policy: keep
  code_postal:
    from: Code_postal
    pad: 5
    unreadable: warn
    policy: generalise
    into:
      name: code_departement
      # Foreign postcodes look like French ones.
      sql: >
        CASE WHEN pays NOT IN ('FR', 'FRA', 'FRANCE') AND substr(code_postal, 1, 2) NOT IN ('97', '98') THEN '99'
        ELSE departement_postal(code_postal) END
  pays:
    from: Pays
    case: upper
    pattern: \pL[\pL'’.,() -]+
    unreadable: warn
    policy: keep
  email: { from: EMail, policy: drop }
  tel: { from: Tel, policy: drop }
  date_naissance:
    description: Gives the age at each event. Gold gets that age band, and never the date.
    from: Date
    type: date
    source_type: text
    formats: [M/d/yyyy]
    unreadable: warn
    policy: keep
  age: { from: Age, type: integer, policy: keep, description: As frozen in mid-2021. }
  num_secu: { from: Num_Secu, policy: drop }
  groupe_sanguin:
    from: Groupe_sanguin
    case: upper
    values: [A+, A-, B+, B-, AB+, AB-, O+, O-, A, B, AB, O]
    unreadable: warn
    policy: keep
  poids: { from: Poid, type: double, source_type: text, unreadable: warn, policy: keep }
  taille: { from: Taille, type: double, source_type: text, unreadable: warn, policy: keep }
derived:
  sexe:
    sql: CASE WHEN sexe_source IN ('female', 'f') THEN 'F' WHEN sexe_source IN ('male', 'm') THEN 'M' END
    policy: keep
  patient_hash:
    description: The same for two records of one name and birth date.
    sql: >
      nullif(concat(normalise(nom), '|', normalise(prenom), '|', date_naissance), '||')
    policy: pseudonymise
    domain: identite
checks:
  sexe_connu: { description: Sexe is female or male, require: sexe IS NOT NULL, action: warn }
