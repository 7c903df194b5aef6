// The words that say whether a name comes next. All are folded: lower case, with no accent.

/** Folding leaves œ as it is, so both spellings are there. */
export const setOfWords = (words: string): ReadonlySet<string> =>
  new Set(`${words} ${words.replaceAll('oe', 'œ')}`.trim().split(/\s+/));

export const particles = setOfWords('de du des d le la l les van von der den da di del dos el al ben ibn mac mc o');

/** A name follows these. */
export const titles = setOfWords(`m mr mm mme mmes me mlle melle monsieur madame mademoiselle messieurs mesdames maitre
  dr drs dre docteur docteurs docteure doct pr prof professeur professeure mrs`);

/** After these, a word with a capital is a name, even an ordinary one. */
export const nameLabels = setOfWords('patient patiente nom prenom prenoms ne nee epouse epoux ep veuve');

/** A name often follows these, but so does the rest of a sentence. */
export const roles =
  setOfWords(`${[...nameLabels].join(' ')} pere mere fils fille frere soeur mari femme conjoint conjointe
  compagne compagnon enfant bebe oncle tante voisin voisine ami amie tuteur tutrice interne internes externe ide
  infirmier infirmiere medecin secretaire chirurgien sage-femme kine signe signature contact identite cher chere
  maman papa famille cousin cousine neveu niece gendre operateur anesthesiste`);

/** After these, a lone word that French does not have is more likely a name than a brand. */
export const beforeNames = setOfWords(
  'avec par pour chez et selon voir vu vue appeler contacter joindre prevenir appelle',
);

export const placeCues = setOfWords('a habite habitant ville commune lieu vers domicile');

/** Endings of abstract nouns and adjectives, which surnames hardly ever have. */
export const abstractEnding =
  /^.{4,}(?:emie|ique|tion|pathie|logie|logue|tomie|scopie|therapie|graphie|plastie|iste|ment)s?$/;

/** Words that often have a capital, in a heading or a form, and are never part of a person's name. */
export const headings =
  setOfWords(`hopital hopitaux hospital hospitalier hospitaliere hospitalisation clinique centre service
  services departement unite pole institut universite universitaire laboratoire cabinet pharmacie chu chr chru ch gh ap-hp
  aphp ehpad samu smur urgence urgences soins chirurgie medecine medical medicale medicaux sante secretariat accueil chef
  responsable president directeur directrice confrere consoeur assistant assistante adjoint adjointe equipe date tel
  telephone fax mail email adresse numero ipp nda rdv dossier sexe age motif profession examen bilan compte rendu cedex
  lot anticorps`);

/** Short words and verbs that follow a title when no name does: "Madame vient pour…". */
export const sentenceWords =
  setOfWords(`a au aux et ou en est ne n s se qui que qu pour par avec sans sur dans chez des un une
  ce cette son sa ses il elle nous vous je va vient dit fait presente souffre consulte signale rapporte revient traitant
  referent generaliste junior admis admise hospitalise hospitalisee adressee agee revu revue inconnu inconnue`);

/** Words that show a passage to be in English. */
export const englishWords = setOfWords('the of and with was were is for from to in by has had at');

export const englishEnding = /^.{3,}(?:ing|ity|ogy|ness|ical|ional|ic|ive|ure|[aeou]ry|ous|sis|ed|ship|tions?|ments?)$/;
