title: Cloud Healthcare Unit
description:
  fr: Consultations, séjours, décès et satisfaction des patients.
  en: Consultations, hospital stays, deaths and patient satisfaction.
language: fr

labels:
  Inconnu: { fr: Inconnu, en: Unknown }
  inconnu: { fr: inconnu, en: unknown }
  Étranger: { fr: Étranger, en: Abroad }
  Collectivités d'outre-mer: { fr: Collectivités d’outre-mer, en: Overseas collectivities }
  Unknown site: { fr: Site inconnu, en: Unknown site }
  Practices and other sites: { fr: Cabinets et autres sites, en: Practices and other sites }
  1 or 2: { fr: 1 ou 2, en: 1 or 2 }
  3 to 5: { fr: 3 à 5, en: 3 to 5 }
  6 to 9: { fr: 6 à 9, en: 6 to 9 }
  10 to 19: { fr: 10 à 19, en: 10 to 19 }
  20 to 49: { fr: 20 à 49, en: 20 to 49 }
  50 or more: { fr: 50 ou plus, en: 50 or more }
  F: { fr: Femmes, en: Women }
  M: { fr: Hommes, en: Men }
  48h: &over_48_hours { fr: Séjours de plus de 48 h, en: Stays over 48 hours }
  ca: &day_surgery { fr: Chirurgie ambulatoire, en: Day surgery }

figures:
  - title: Consultations
    query: total_consultations
    column: nb_consultations
    people: nb_patients
    dates: fait_consultation.date_consultation
    <<: &against_last_year { default_period: last_full_year, compare: true }
  - title: &declared_stays { fr: Séjours déclarés, en: Declared stays }
    column: nb_sejours
    <<: &stay_totals
      query: total_sejours
      people: nb_patients
      dates: fait_sejour.date_entree
      <<: *against_last_year
  - title: &mean_length { fr: Durée moyenne de séjour, en: Mean length of stay }
    note: { fr: Sur les séjours déclarés, en: Of declared stays }
    column: duree_moyenne
    decimals: 1
    unit: &days { fr: jours, en: days }
    <<: *stay_totals
  - title: { fr: Patients inscrits, en: Registered patients }
    query: total_patients
    column: total_patients
    people: total_patients
  - title: &national_satisfaction { fr: "Satisfaction, France entière", en: "Satisfaction, all of France" }
    note:
      fr: Enquête nationale e-Satis, séjours de plus de 48 h, sur 100. Ce n’est pas la note de l’hôpital.
      en: National e-Satis survey, stays over 48 hours, out of 100. This is not the hospital's own score.
    query: satisfaction_nationale
    where: { enquete: 48h }
    column: score_pondere
    decimals: 2
    people: total_repondants
    dates: fait_satisfaction.annee
    compare: true
  - title: { fr: "Décès, France entière", en: "Deaths, all of France" }
    note: &national_deaths
      fr: Fichier national de l’INSEE. Ce ne sont pas les décès des patients de l’hôpital.
      en: INSEE's national file. These are not deaths of the hospital's patients.
    query: total_deces
    column: nb_deces
    people: nb_deces
    dates: fait_deces.date_deces
    compare: true

sections:
  - title: { fr: Évolution de l’activité et de la satisfaction, en: Trends in activity and satisfaction }
    charts:
      - title: { fr: Consultations par mois, en: Consultations by month }
        type: line
        query: evolution_consultations
        dates: fait_consultation.date_consultation
        label: { title: { fr: Mois, en: Month }, column: periode }
        people: nb_patients
        value: { title: Consultations, column: nb_consultations }
      - title: { fr: Séjours déclarés par année d’entrée, en: Declared stays by year of entry }
        <<: &stays_by_year
          type: line
          query: evolution_sejours
          dates: fait_sejour.date_entree
          label: &year { title: { fr: Année, en: Year }, column: annee }
          people: nb_patients
        value: { title: *declared_stays, column: nb_sejours }
      - title: { fr: Durée moyenne des séjours déclarés, en: Mean length of declared stays }
        <<: *stays_by_year
        value: { title: *mean_length, column: duree_moyenne, decimals: 1, unit: *days }
      - title: *national_satisfaction
        type: line
        query: evolution_satisfaction
        dates: fait_satisfaction.annee
        label: *year
        split: { title: { fr: Enquête, en: Survey }, column: enquete }
        people: total_repondants
        value: &score { title: { fr: Note sur 100, en: Score out of 100 }, column: score_pondere, decimals: 1 }

  - title: { fr: Consultations par établissement et par diagnostic, en: Consultations by establishment and diagnosis }
    description:
      fr: La source ne dit pas où une consultation a eu lieu. Elle compte donc pour le site principal du professionnel.
      en: A consultation counts for its professional's main site, since the source does not say where it took place.
    denominator:
      fr: Toutes les consultations de la période, cabinets et sites inconnus compris.
      en: All consultations of the period, those of practices and of unknown sites included.
    charts:
      - title: { fr: Les établissements les plus actifs, en: The busiest establishments }
        query: taux_consultation_site
        label: { title: { fr: Établissement, en: Establishment }, column: etablissement }
        top: 10
        aside: [Practices and other sites, Unknown site]
        <<: &consultations
          dates: fait_consultation.date_consultation
          people: nb_patients
          value:
            title: { fr: Part des consultations, en: Share of consultations }
            column: taux_pct
            decimals: 2
            unit: "%"
          details: [{ title: Consultations, column: nb_consultations }]
      - title: { fr: Les diagnostics les plus fréquents, en: The most frequent diagnoses }
        query: taux_consultation_diagnostic
        label: &diagnosis { title: { fr: Diagnostic, en: Diagnosis }, column: libelle }
        top: 10
        aside: [Inconnu]
        <<: *consultations

  - title: { fr: Consultations par professionnel, en: Consultations by professional }
    description:
      fr: Les professionnels sont regroupés, pour qu’aucun ne puisse être reconnu.
      en: Professionals are grouped, so that none can be recognised.
    denominator: { fr: Toutes les consultations de la période., en: All consultations of the period. }
    charts:
      - title: { fr: Les spécialités les plus actives, en: The busiest specialities }
        query: taux_consultation_specialite
        label: { title: { fr: Spécialité, en: Speciality }, column: nom_specialite }
        top: 8
        <<: &professionals
          people: [nb_patients, nb_professionnels]
          aside: [Inconnu]
          details:
            - { title: { fr: Professionnels, en: Professionals }, column: nb_professionnels }
            - { title: Consultations, column: nb_consultations }
          <<: *consultations
      - title: { fr: Selon le nombre de consultations de chacun, en: By the number of consultations that each gave }
        query: taux_consultation_charge
        label: { title: { fr: Consultations par professionnel, en: Each gave }, column: charge }
        order: label
        spare: [50 or more, 20 to 49, 10 to 19]
        <<: *professionals

  - title: { fr: Taux d’hospitalisation, en: Hospitalisation rate }
    description:
      fr: Seuls les séjours déclarés sont des hospitalisations attestées. Les deux chiffres ne s’additionnent pas.
      en: Only declared stays are recorded hospitalisations. The two figures must not be added up.
    denominator: &registered { fr: Tous les patients inscrits., en: All registered patients. }
    figures:
      - title: &with_stay { fr: Patients avec un séjour déclaré, en: Patients with a declared stay }
        note:
          fr: Au moins un séjour dans le fichier des hospitalisations. C’est le taux à citer.
          en: At least one stay in the file of hospitalisations. This is the rate to quote.
        column: taux_sejour_pct
        people: patients_sejour
        dates: fait_sejour.date_entree
        <<: &rate { query: taux_hospitalisation, decimals: 2, unit: "%", out_of: total_patients }
      - title: &seen_twice { fr: Patients vus deux jours de suite, en: Patients seen on two days running }
        note:
          fr: Des consultations sur des jours consécutifs. C’est un indice, et non un taux d’hospitalisation.
          en: Consultations on consecutive days. This is a hint, and not a hospitalisation rate.
        column: taux_episode_pct
        people: patients_episode
        dates: fait_hospitalisation.date_entree
        <<: *rate

  - title: { fr: Séjours et consultations rapprochées par diagnostic, en: Stays and repeat visits by diagnosis }
    denominator: *registered
    charts:
      - <<:
          - &by_diagnosis
            query: taux_hospitalisation_diagnostic
            label: *diagnosis
            out_of: total_patients
            top: 8
            aside: [Inconnu]
          - &stays
            title: *with_stay
            dates: fait_sejour.date_entree
            people: patients_sejour
            value: &patient_share
              title: { fr: Part des patients, en: Share of patients }
              column: taux_sejour_pct
              decimals: 2
              unit: "%"
        details: [{ title: Patients, column: patients_sejour }]
      - <<:
          - *by_diagnosis
          - &episodes
            title: *seen_twice
            dates: fait_hospitalisation.date_entree
            people: patients_episode
            value: { <<: *patient_share, column: taux_episode_pct }
        details: [{ title: Patients, column: patients_episode }]

  - title: { fr: Séjours et consultations rapprochées par sexe et par âge, en: Stays and repeat visits by sex and age }
    denominator:
      fr: Les patients inscrits de ce sexe et de cet âge, selon leur âge à la mi-2021.
      en: The registered patients of that sex and age, by their age in mid-2021.
    charts:
      - <<:
          - *stays
          - &by_sex_and_age
            query: taux_hospitalisation_sexe_age
            label: { title: { fr: Âge, en: Age }, column: tranche_age }
            split: { title: { fr: Sexe, en: Sex }, column: sexe }
            order: label
            out_of: total_patients
            spare: [inconnu, 0-17, 18-29, 30-49, 50-64]
        details:
          - { title: Patients, column: patients_sejour }
          - &out_of { title: { fr: Sur, en: Out of }, column: total_patients }
      - <<: [*episodes, *by_sex_and_age]
        details: [{ title: Patients, column: patients_episode }, *out_of]

  - title: { fr: "Décès en France, par région", en: "Deaths in France, by region" }
    description: *national_deaths
    denominator: { fr: Tous les décès chargés pour la période., en: All loaded deaths of the period. }
    charts:
      - title: { fr: Selon la région du décès, en: By region of death }
        type: map
        areas: regions
        query: deces_par_region
        label: &region { title: { fr: Région, en: Region }, column: libelle_region }
        people: nb_deces
        value: { title: { fr: Part des décès, en: Share of deaths }, column: part_pct, decimals: 1, unit: "%" }
        details: [{ title: { fr: Décès, en: Deaths }, column: nb_deces }]
        aside: [Inconnu]
        spare: [Collectivités d'outre-mer, Étranger, Mayotte, Guyane, Martinique, Guadeloupe, Corse]

  - title: { fr: "Satisfaction en France, par région", en: "Satisfaction in France, by region" }
    description:
      fr: La note globale des enquêtes nationales e-Satis, qui portent sur des années entières.
      en: The overall score of the national e-Satis surveys, which cover whole years.
    denominator:
      fr: Les répondants des sites notés. Chaque site pèse autant qu’il en a eu.
      en: The respondents of the scored sites. Each site weighs as many as it had.
    charts:
      - title: *over_48_hours
        where: { enquete: 48h }
        <<: &satisfaction
          type: map
          areas: regions
          query: satisfaction_par_region
          label: *region
          people: total_repondants
          value: *score
          details: [{ title: { fr: Répondants, en: Respondents }, column: total_repondants }]
      - title: *day_surgery
        where: { enquete: ca }
        <<: *satisfaction
