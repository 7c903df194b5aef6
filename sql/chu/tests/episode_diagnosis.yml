description: An episode's diagnosis is its most frequent one, and the lowest code on a tie.
model: fait_hospitalisation
given:
  silver_patient: [{ id_patient: most }, { id_patient: tie }, { id_patient: none }]
  dim_diagnostic: [{ code_diag: A00 }, { code_diag: B00 }]
  silver_consultation:
    - { id_patient: most, date_consultation: 2020-01-01, code_diag: A00 }
    - { id_patient: most, date_consultation: 2020-01-02, code_diag: B00 }
    - { id_patient: most, date_consultation: 2020-01-03, code_diag: B00 }
    - { id_patient: tie, date_consultation: 2020-01-01, code_diag: B00 }
    - { id_patient: tie, date_consultation: 2020-01-02, code_diag: A00 }
    - { id_patient: none, date_consultation: 2020-01-01 }
    - { id_patient: none, date_consultation: 2020-01-02 }
expect:
  - { id_patient: most, code_diag: B00 }
  - { id_patient: tie, code_diag: A00 }
  - { id_patient: none, code_diag: INCONNU }
