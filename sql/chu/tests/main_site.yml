description: A consultation is at its professional's main site. Among the known sites, a salaried one comes first, then the lowest rank.
model: fait_consultation
given:
  dim_professionnel: [{ id_prof: salaried }, { id_prof: liberal }, { id_prof: closed_site }, { id_prof: no_site }]
  dim_etablissement: [{ id_etablissement: F1 }, { id_etablissement: F2 }]
  silver_activite:
    - { id_prof: salaried, id_etablissement: F1, rang_site: 1, mode_exercice: Libéral }
    - { id_prof: salaried, id_etablissement: F2, rang_site: 2, mode_exercice: Salarié }
    - { id_prof: liberal, id_etablissement: F1, rang_site: 2, mode_exercice: Libéral }
    - { id_prof: liberal, id_etablissement: F2, rang_site: 1, mode_exercice: Libéral }
    - { id_prof: closed_site, id_etablissement: F0, rang_site: 1, mode_exercice: Salarié }
    - { id_prof: closed_site, id_etablissement: F1, rang_site: 2, mode_exercice: Libéral }
  silver_consultation: [{ id_prof: salaried }, { id_prof: liberal }, { id_prof: closed_site }, { id_prof: no_site }]
expect:
  - { id_prof: salaried, id_etablissement: F2 }
  - { id_prof: liberal, id_etablissement: F2 }
  - { id_prof: closed_site, id_etablissement: F1 }
  - { id_prof: no_site, id_etablissement: INCONNU }
