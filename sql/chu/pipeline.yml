description: A hospital group's care database and national files, as a pseudonymised star schema.

limits: { rejected: 0.05, shrink: 0.2, grace_rows: 20 }

# Erasure follows a patient's number, and the numbers of their consultations and stays.
# AAAA has names and addresses, and nothing says whose.
subject: { domain: patient, owns: [consultation, sejour], unlinked: [aaaa], no_people: [date] }

mask_identifiers: true

parameters:
  deces_debut: { type: integer, default: 0, description: The first year of deaths to load }
  deces_fin: { type: integer, default: 9999, description: The last year of deaths to load }

sources:
  # Tasks start in this order, so the longest come first.
  deces:
    description: INSEE's file of deceased persons.
    files: [deces*.csv, deces-*.txt]
    years: { column: date_deces, from: deces_debut, to: deces_fin }
    layouts:
      commas:
        columns:
          nom:
          prenom:
          sexe:
          date_naissance:
          code_lieu_naissance:
          lieu_naissance:
          pays_naissance:
          date_deces:
          code_lieu_deces:
          numero_acte_deces:
      insee:
        columns:
          nomprenom:
          sexe:
          date_naissance: datenaiss
          code_lieu_naissance: lieunaiss
          lieu_naissance: commnaiss
          pays_naissance: paysnaiss
          date_deces: datedeces
          code_lieu_deces: lieudeces
          numero_acte_deces: actedeces
      insee_fixed_width:
        positions:
          nomprenom: [1, 80]
          sexe: [81, 81]
          date_naissance: [82, 89]
          code_lieu_naissance: [90, 94]
          lieu_naissance: [95, 124]
          pays_naissance: [125, 154]
          date_deces: [155, 162]
          code_lieu_deces: [163, 167]
          numero_acte_deces: [168, 176]
  activite:
    description: Where each professional practises.
    files: activite_professionnel_sante.csv
    optional: true
  etablissement_sante:
    description: The national directory of health establishments and practices.
    files: etablissement_sante.csv
  departements:
    description: Departments and their regions.
    files: departements-francais.csv
  hospitalisations:
    description: Declared stays.
    files: Hospitalisations.csv
    optional: true
  satisfaction:
    description: The e-Satis surveys of the Haute Autorité de santé.
    files:
      - resultats-esatis{48h,ca}-mco-open-data-[0-9][0-9][0-9][0-9].{csv,xlsx}
      - ESATIS48H_MCO_recueil[0-9][0-9][0-9][0-9]_donnees.csv
    sheet: Resultats
    from_name: { enquete: "esatis(48h|ca)", annee: '(\d{4})' }
    layouts:
      48h:
        columns:
          finess:
          rs_finess:
          finess_geo:
          rs_finess_geo:
          region:
          participation:
          depot:
          classement:
          evolution:
          score_global: score_all_rea_ajust
          nb_repondants: nb_rep_score_all_rea_ajust
          score_accueil: score_accueil_rea_ajust
          score_pec_infirmiers: score_PECinf_rea_ajust
          score_pec_medecins: score_PECmed_rea_ajust
          score_chambre: score_chambre_rea_ajust
          score_repas: score_repas_rea_ajust
          score_sortie: score_sortie_rea_ajust
          nb_rep_accueil: nb_rep_score_accueil_rea_ajust
          nb_rep_pec_infirmiers: nb_rep_score_PECinf_rea_ajust
          nb_rep_pec_medecins: nb_rep_score_PECmed_rea_ajust
          nb_rep_chambre: nb_rep_score_chambre_rea_ajust
          nb_rep_repas: nb_rep_score_repas_rea_ajust
          nb_rep_sortie: nb_rep_score_sortie_rea_ajust
          taux_recommandation: taux_reco_brut
          nb_recommandations: nb_reco_brut
        # 2017 has no recommendation. The others are not used.
        optional:
          [
            taux_recommandation,
            nb_recommandations,
            finess,
            rs_finess,
            rs_finess_geo,
            participation,
            depot,
            evolution,
            nb_rep_accueil,
            nb_rep_pec_infirmiers,
            nb_rep_pec_medecins,
            nb_rep_chambre,
            nb_rep_repas,
            nb_rep_sortie,
          ]
      ca:
        columns:
          finess:
          rs_finess:
          finess_geo:
          rs_finess_geo:
          region:
          participation:
          depot:
          classement:
          evolution:
          score_global: score_all_ajust
          nb_repondants: nb_rep_score_all_ajust
          score_avant_hospitalisation: score_AVH_ajust
          score_accueil: score_ACC_ajust
          score_prise_en_charge: score_PEC_ajust
          score_chambre_repas: score_CER_ajust
          score_sortie: score_OVS_ajust
          nb_rep_avant_hospitalisation: nb_rep_score_AVH_ajust
          nb_rep_accueil: nb_rep_score_ACC_ajust
          nb_rep_prise_en_charge: nb_rep_score_PEC_ajust
          nb_rep_chambre_repas: nb_rep_score_CER_ajust
          nb_rep_sortie: nb_rep_score_OVS_ajust
          taux_recommandation: taux_reco_brut
          nb_recommandations: nb_reco_brut
        optional:
          [
            taux_recommandation,
            nb_recommandations,
            finess,
            rs_finess,
            rs_finess_geo,
            participation,
            depot,
            evolution,
            nb_rep_avant_hospitalisation,
            nb_rep_accueil,
            nb_rep_prise_en_charge,
            nb_rep_chambre_repas,
            nb_rep_sortie,
          ]

  consultation: { table: Consultation }
  professionnel_de_sante: { table: Professionnel_de_sante }
  prescription: { table: Prescription }
  patient: { table: Patient }
  salle: { table: Salle }
  adher: { table: Adher }
  diagnostic: { table: Diagnostic }
  medicaments: { table: Medicaments }
  laboratoire: { table: Laboratoire }
  mutuelle: { table: Mutuelle }
  specialites: { table: Specialites }
  date: { table: date, description: A scratch table. It goes no further than bronze. }
  aaaa: { table: AAAA, description: A scratch table. It goes no further than bronze. }
