description: An episode is two or more consecutive days of one patient, across the new year too. A day off ends it.
model: fait_hospitalisation
given:
  silver_patient: [{ id_patient: a }, { id_patient: b }]
  silver_consultation:
    - { id_patient: a, date_consultation: 2019-12-31 }
    - { id_patient: a, date_consultation: 2020-01-01 }
    - { id_patient: a, date_consultation: 2020-01-01 }
    - { id_patient: a, date_consultation: 2020-01-02 }
    - { id_patient: a, date_consultation: 2020-01-04 }
    - { id_patient: a, date_consultation: 2020-01-05 }
    # Twice on one day is no episode, even on the day after another patient's.
    - { id_patient: b, date_consultation: 2020-01-06 }
    - { id_patient: b, date_consultation: 2020-01-06 }
    # Consultations with no patient are not one person's.
    - { date_consultation: 2020-02-01 }
    - { date_consultation: 2020-02-02 }
expect:
  - { id_hospitalisation: a-20191231, date_sortie: 2020-01-02, duree_sejour_jours: 3, nb_consultations: 4, annee: 2019 }
  - { id_hospitalisation: a-20200104, date_sortie: 2020-01-05, duree_sejour_jours: 2, nb_consultations: 2, annee: 2020 }
