description: The band is that of the completed age on the day of the consultation, so it changes on a birthday.
model: fait_consultation
given:
  silver_patient: [{ id_patient: a, date_naissance: 1950-06-15 }, { id_patient: no_birth_date }]
  silver_consultation:
    - { id_patient: a, date_consultation: 1950-06-14 }
    - { id_patient: a, date_consultation: 1950-06-15 }
    - { id_patient: a, date_consultation: 1968-06-14 }
    - { id_patient: a, date_consultation: 1968-06-15 }
    - { id_patient: a, date_consultation: 1980-06-14 }
    - { id_patient: a, date_consultation: 1980-06-15 }
    - { id_patient: a, date_consultation: 2000-06-14 }
    - { id_patient: a, date_consultation: 2000-06-15 }
    - { id_patient: a, date_consultation: 2015-06-14 }
    - { id_patient: a, date_consultation: 2015-06-15 }
    - { id_patient: no_birth_date, date_consultation: 2020-01-01 }
expect:
  - { date_consultation: 1950-06-14, tranche_age: inconnu }
  - { date_consultation: 1950-06-15, tranche_age: 0-17 }
  - { date_consultation: 1968-06-14, tranche_age: 0-17 }
  - { date_consultation: 1968-06-15, tranche_age: 18-29 }
  - { date_consultation: 1980-06-14, tranche_age: 18-29 }
  - { date_consultation: 1980-06-15, tranche_age: 30-49 }
  - { date_consultation: 2000-06-14, tranche_age: 30-49 }
  - { date_consultation: 2000-06-15, tranche_age: 50-64 }
  - { date_consultation: 2015-06-14, tranche_age: 50-64 }
  - { date_consultation: 2015-06-15, tranche_age: 65+ }
  - { date_consultation: 2020-01-01, tranche_age: inconnu }
