description: The room of a consultation.
group: consultation
key: [id_salle]
columns:
  # A key of ten digits would be taken for a phone number.
  id_salle: { from: Id_salle, policy: keep, scan_identifiers: false }
  id_consultation: { from: Num_consultation, type: bigint, policy: pseudonymise, domain: consultation }
  code_bloc: { from: Code_bloc, policy: keep }
  num_etage: { from: Num_etage, policy: keep }
  num_salle: { from: Num_salle, policy: keep }
