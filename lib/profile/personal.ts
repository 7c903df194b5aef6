// Guesses from a column's name whether it holds personal data. In doubt, it says that it does.
import * as known from './column-words.js';

const descriptions = {
  name: "a person's name",
  contact: 'a way to contact a person',
  address: "a person's address or birthplace",
  national_number: 'an official number of a person',
  record_number: "the number of a person's record",
  secret: 'a password or an access code',
  birth_date: 'a date of birth',
  death_date: 'a date of death',
  coordinates: 'coordinates, which can locate a home',
  place: 'a town or a postcode, which helps to single a person out',
  free_text: 'free text, which can name people',
} as const;

/** `coordinates`, `place`, `death_date` and `free_text` are personal only in a table about people. */
export type PersonalKind = keyof typeof descriptions;

export interface PersonalGuess {
  readonly kind: PersonalKind;
  /** Such as "its name suggests a date of birth". */
  readonly reason: string;
}

/** For names glued to words that the lists lack, such as `PRENOMUSU`. No ordinary word contains these. */
const stems: readonly (readonly [RegExp, PersonalKind])[] = [
  [
    /prenom|patronym|(first|last|sur|maiden|given|family|middle)name|^(pat)?nom(usu|jf|mar|nai)|^patpre$|^pren$/,
    'name',
  ],
  [/email|courriel|telephone$|phonenum/, 'contact'],
  [/passe?port|numsecu/, 'national_number'],
  [/d(a?te?)?nai|birthda?t|dateofbirth/, 'birth_date'],
  [/^da?te?dec$/, 'death_date'],
  [/^c(od?e?|d)post?$/, 'place'],
  [/adresse|address/, 'address'],
];

const officialPhrase =
  /\b(securite sociale?|social security|(num|numero|no|n) (ss|insee)|national (id|number)|carte (vitale|identite)|drivers? licen[cs]e|permis conduire|(id|credit) card)\b|^ss$/;

/** Who did something to the row: `saisi_par`, `created_by`, `user_maj`. */
const authorPhrase = /. (par|by)$|^(user|usr|util|utilisateur) (crea|creation|maj|modif|modification|saisie)$/;

function kindOf(allWords: readonly string[]): PersonalKind | undefined {
  const words = allWords.filter((word) => !known.fillers.has(word));
  const has = (set: ReadonlySet<string>): boolean => words.some((word) => set.has(word));
  const only = (...sets: ReadonlySet<string>[]): boolean => words.every((word) => sets.some((set) => set.has(word)));
  const phrase = words.join(' ');
  const isOfThing = has(known.things) && !has(known.people);
  if (words.length === 0) return undefined;

  if (has(known.personNames) && !has(known.measures)) return 'name';
  if (has(known.names) && !has(known.measures)) {
    // In `patient_city_name`, the name is the city's.
    const isOfPlace = has(known.places) || has(known.coarse);
    if (!isOfThing && !isOfPlace && !has(known.addresses)) return 'name';
  }
  if (has(known.nameParts) && only(known.nameParts, known.people)) return 'name';
  if (has(known.measures)) return undefined;
  if (has(known.secrets) || /^(mot passe|code porte)$/.test(phrase)) return 'secret';
  // A `chef_lieu` is a town.
  const isRole = has(known.roles) && !phrase.includes('chef lieu');
  if (isRole && only(known.roles, known.people, known.things, known.numbers)) return 'name';
  if (authorPhrase.test(phrase)) return 'name';
  if (has(known.nationalNumbers) || officialPhrase.test(phrase)) return 'national_number';
  if (has(known.birthDates) || /^nee?( e)?$/.test(phrase)) return 'birth_date';
  if (has(known.births)) {
    if (has(known.coarse)) return undefined;
    return has(known.places) || has(known.things) ? (has(known.dates) ? 'birth_date' : 'address') : 'birth_date';
  }
  if (has(known.deaths) && allWords.some((word) => known.dates.has(word))) return 'death_date';
  if (has(known.contacts) && !isOfThing) return 'contact';
  if (has(known.coordinates)) return 'coordinates';
  if (has(known.places)) return 'place';
  if (has(known.addresses) && !isOfThing) return 'address';
  if (has(known.recordNumbers) || /\bmedical record\b/.test(phrase)) return 'record_number';
  if (has(known.people) && only(known.people, known.numbers)) {
    // `patients` counts people, where `patient` is one.
    return /^(patients|people)$/.test(phrase) ? undefined : 'record_number';
  }
  if (has(known.freeTexts) && !has(known.numbers) && !has(known.dates)) return 'free_text';
  return isOfThing ? undefined : stems.find(([stem]) => stem.test(words.join('')))?.[1];
}

/** The kind of personal data that a column of this name seems to hold, in French or English and in any letter case. */
export function guessPersonal(column: string): PersonalGuess | undefined {
  const kind = kindOf(known.wordsOf(column));
  return kind && { kind, reason: `its name suggests ${descriptions[kind]}` };
}
