// The French and English words that tell what a column holds, in lower case and without accents.

const setOf = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** Words that only link others, or that say nothing of what a column is about. */
export const fillers = setOf('a de du des d la le l les of the s txt str lib col');

export const people = setOf(`patient patiente patients pat pt malade usager resident assure beneficiaire benef personne
  pers individu person people user utilisateur client customer member membre adherent subject sujet participant defunt
  medecin praticien docteur doctor physician provider practitioner prescripteur chirurgien infirmier nurse soignant
  professionnel ps agent salarie employe employee staff etudiant student eleve passenger owner titulaire auteur author
  pere mere father mother parent conjoint spouse epoux epouse enfant child tuteur guardian contact kin proche donneur donor`);

/** What has a name, an address or a telephone without being a person. */
export const things = setOf(`commune com ville city town departement dep dept dpt region reg pays country state county
  canton arrondissement epci iris quartier district province territoire zone secteur academie bassin continent lieu place
  location etablissement etab es ej hopital hospital clinique clinic site centre center service unite unit uf pole ward salle
  room structure organisation organization organisme societe company entreprise business officine pharmacie laboratoire
  labo fabricant manufacturer fournisseur supplier marque brand mutuelle payer caisse ecole school station gare airport
  magasin store shop team equipe department produit product article item medicament drug medication molecule substance
  vaccin vaccine acte procedure examen test analyse diagnostic diagnosis maladie disease pathologie specialite specialty
  categorie category classe class type groupe group indicateur indicator variable parametre colonne column champ field
  table fichier file dossier projet project etude study programme program plan modele model equipement equipment device
  machine espece species gene language langue currency devise mois month jour day event page domain host package
  code commercial scientifique scientific officiel official`);

/** A column of figures about many people, or of a fact about one value, holds none of the values themselves. */
export const measures = setOf(`nb nbr nbre nombre count total taux tx rate pct percent ratio part moyenne moy mean avg
  median effectif poids weight taille rang terme has is flag consent consentement type statut status`);

export const numbers = setOf('num numero no n nr number id identifiant identifier code cle key');

export const names = setOf('nom noms name names');
export const personNames = setOf(`prenom prenoms patronyme patronymique surname forename nickname fname lname maiden
  initiales initials surnom username login identite`);
/** Alone, or beside `name`, these are parts of a person's name. */
export const nameParts = setOf('first last middle given family full prefix suffix');
export const nameKinds = setOf('usage usuel famille marital jeune fille complet exercice');

/** A column named after one of these roles holds the name of whoever has it, even in a table of wards. */
export const roles = setOf(`responsable resp cadre chef referent referente directeur directrice director manager head
  supervisor signataire redacteur valideur operateur interlocuteur correspondant secretaire traitant prevenir confiance`);

export const secrets = setOf('mdp password passwd pwd digicode');

export const contacts = setOf(
  'email mail courriel mel tel telephone phone gsm fax telecopie telecom portable mobile cellphone tph ip',
);
export const addresses = setOf('adresse adr address addr street rue voie domicile lieudit');
export const coordinates = setOf('lat lon lng latitude longitude gps');
export const places = setOf('ville city town commune county cp postal postcode zip zipcode fips iris');

export const nationalNumbers =
  setOf(`nir nirpp nia ins secu nss ssn nhs niss avs passport passeport cni drivers iban rib
  rpps adeli npi udi immatriculation immat`);
export const recordNumbers = setOf('ipp nip mrn nda iep matricule');

export const births = setOf('naissance naiss nais nai birth born');
export const birthDates = setOf('ddn dob dn birthday bdate');
export const deaths = setOf('deces dc dcd decede decedee death deceased');
export const dates = setOf('date dat dt d datetime time jour day le on at');
export const coarse = setOf('annee an year yr mois month pays country departement dep dept dpt region');

export const freeTexts = setOf(`commentaire commentaires comment comments note notes remarque remarques remark remarks
  observation observations texte text memo message motif anamnese antecedents conclusion rendu cr courrier narrative`);

const others = setOf(`ss social sociale securite security insee national carte card vitale permis license licence driver
  e ne nee home work fixe pro perso medical record compte libre free line ligne`);

const vocabulary = new Set(
  [
    ...[fillers, people, things, measures, numbers, names, personNames, nameParts, nameKinds, contacts, addresses],
    ...[
      coordinates,
      places,
      nationalNumbers,
      recordNumbers,
      births,
      birthDates,
      deaths,
      dates,
      coarse,
      freeTexts,
      others,
    ],
  ].flatMap((words) => [...words]),
);

/** Splits `nompatient` into known words, the longest first. Gives nothing when some letters would be left over. */
function knownWords(glued: string): string[] | undefined {
  const endings = new Map<number, string[]>([[glued.length, []]]);
  for (let start = glued.length - 1; start >= 0; start--) {
    for (let end = glued.length; end > start + 1 && !endings.has(start); end--) {
      const rest = endings.get(end);
      if (rest && vocabulary.has(glued.slice(start, end))) endings.set(start, [glued.slice(start, end), ...rest]);
    }
  }
  // Two short words, as in `ins` and `at`, meet by chance too often.
  const words = endings.get(0);
  return words?.some(({ length }) => length > 3) || words?.some((word) => names.has(word) || numbers.has(word))
    ? words
    : undefined;
}

/** The words of a column's name, whether it is written `NomPatient`, `nom_patient` or `NOMPATIENT`. */
export function wordsOf(column: string): string[] {
  const spaced = column
    .slice(0, 200)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' ');
  return (spaced.toLowerCase().match(/[a-z]+/g) ?? []).flatMap((word) => knownWords(word) ?? [word]);
}

const codes = setOf('code codes cod cp postal postcode zip zipcode fips insee finess siren siret cim icd ccam version');
/** Alone, these name a code. `population_departement` is a number. */
const codesAlone = setOf('dep dept dpt departement diag diagnostic diagnosis');

/** Whether the digits in a column of this name make a code, whose zeros and letters matter: `038.10`, `2A`. */
export function isCodeName(column: string): boolean {
  const words = wordsOf(column);
  if (words.some((word) => measures.has(word))) return false;
  return codes.has(words[0] ?? '') || codes.has(words.at(-1) ?? '') || codesAlone.has(words.join(' '));
}
