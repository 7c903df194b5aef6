description: One row a drug.
group: references
key: [code_cis]
columns:
  code_cis: { from: Code_CIS, policy: keep }
  denomination: { from: Denomination, policy: keep }
  forme_pharmaceutique: { from: Forme_pharmaceutique, policy: keep }
  voies_administration: { from: Voies_d_administration, policy: keep }
  statut_administratif: { from: Statut_administratif, policy: keep }
  type_de_procedure: { from: Type_de_procedure, policy: keep }
  etat_de_commercialisation: { from: Etat_de_commercialisation, policy: keep }
  date_amm: { from: Date_AMM, type: date, source_type: text, formats: [d/M/yyyy], unreadable: warn, policy: keep }
  statut_bdm: { from: StatutBdm, policy: keep }
  num_autorisation_europeenne: { from: Num_autorisation_europeenne, policy: keep, scan_identifiers: false }
  titulaire: { from: Titulaire, policy: keep }
  surveillance_renforcee: { from: Surveillance_renforcee, policy: keep }
