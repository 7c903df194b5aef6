description: One row a consultation.
group: consultation
key: [id_consultation]
columns:
  id_consultation: { from: Num_consultation, type: bigint, policy: pseudonymise, domain: consultation }
  id_mutuelle: { from: Id_mut, type: integer, policy: keep }
  id_patient: { from: Id_patient, type: bigint, policy: pseudonymise, domain: patient }
  id_prof: { from: Id_prof_sante, pad: 9, case: upper, unreadable: warn, policy: pseudonymise, domain: professionnel }
  code_diag: { from: Code_diag, case: upper, policy: keep }
  motif: { from: Motif, policy: redact }
  date_consultation: { from: Date, type: date, required: true, policy: keep }
  heure_debut: { from: Heure_debut, type: time, unreadable: warn, policy: keep }
  heure_fin: { from: Heure_fin, type: time, unreadable: warn, policy: keep }
checks:
  date_plausible: { require: year(date_consultation) BETWEEN 1900 AND 2100, action: reject }
