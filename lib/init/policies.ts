// Guesses what may be kept of a column, from its name, its type and the kind of table that it is in.
import { kindOf } from '../bronze/postgres/catalog.js';
import * as known from '../profile/column-words.js';
import { guessPersonal, type PersonalGuess } from '../profile/personal.js';
import type { Column, Table } from './catalog.js';
import type { Links } from './links.js';
import { singular } from './names.js';
import { isOpaque, isText } from './types.js';

/**
 * - `people`: it hangs from the subject, or its name or columns suggest people, such as doctors.
 * - `things`: other tables refer to it, and its name says that it lists things, such as wards.
 * - `reference`: other tables refer to it, and its name says nothing.
 * - `unknown`: nothing tells what it holds.
 */
export type TableKind = 'people' | 'things' | 'reference' | 'unknown';

export interface Guess {
  readonly policy: 'keep' | 'drop' | 'pseudonymise' | 'generalise';
  readonly reason?: string | undefined;
}

export const isTemporal = (column: Column): boolean => ['date', 'timestamp'].includes(kindOf(column));

/** The guess from the name, unless the type rules it out: a boolean named `email` holds no address. */
export function personalIn(column: Column): PersonalGuess | undefined {
  // The type may say what the name leaves out: a date named `deces` is a date of death.
  const guess = guessPersonal(column.name) ?? (isTemporal(column) ? guessPersonal(`date ${column.name}`) : undefined);
  if (!guess || column.hasListedValues || ['boolean', 'time'].includes(kindOf(column))) return undefined;
  if (isTemporal(column)) return guess.kind.endsWith('_date') ? guess : undefined;
  return ['name', 'free_text'].includes(guess.kind) && kindOf(column) !== 'text' ? undefined : guess;
}

const nameHas = (name: string, words: ReadonlySet<string>): boolean =>
  known.wordsOf(name).some((word) => words.has(word) || words.has(singular(word)));

const givenNames = new Set([...known.personNames, ...known.nameParts]);

/** Whether only a table about people would have this column. */
function isTelling(column: Column): boolean {
  const kind = personalIn(column)?.kind;
  if (kind === 'name') return nameHas(column.name, givenNames);
  // A ward may refer to its doctor. A patient's number that refers to nothing is another matter.
  if (kind === 'record_number') return !column.table.foreignKeys.some(({ columns }) => columns.includes(column));
  return kind === 'birth_date' || kind === 'national_number';
}

const homeWords = new Set([...known.addresses, 'location', 'localisation', 'lieu', 'place', 'foyer', 'household']);

/** A table of street addresses, such as OMOP's `location`, lists where people live. */
const listsHomes = ({ name, columns }: Table): boolean =>
  nameHas(name, homeWords) && columns.some((column) => personalIn(column)?.kind === 'address');

const describesPeople = (table: Table): boolean =>
  (nameHas(table.name, known.people) && !nameHas(table.name, known.things)) ||
  table.columns.some(isTelling) ||
  listsHomes(table);

export function tableKind(table: Table, { linked, referredKeys }: Links): TableKind {
  if (linked.has(table) || describesPeople(table)) return 'people';
  if (!referredKeys.has(table)) return 'unknown';
  // A `dossier` is a thing in a file system, and a person in a hospital.
  if (nameHas(table.name, known.things) && !/dossier/i.test(table.name)) return 'things';
  return table.foreignKeys.some(({ target }) => describesPeople(target)) ? 'unknown' : 'reference';
}

const codeWord =
  /^(\w*(code|type|class|classe|category|categorie|status|statut)|etat|state|sexe?|gender|genre|marital|unite?|mode|kind|pays|country|region|departement|langue|language|devise|currency|cim|icd|ccam|atc|loinc|ghm|sanguin|rhesus)$/;
const labelWord = /^(libelle|lib|label|description|designation|intitule|title|titre)$/;
const proseWords = new Set([
  ...known.freeTexts,
  ...known.names,
  ...known.personNames,
  'autre',
  'other',
  'detail',
  'precision',
]);

const rankWords = new Set('rank rang seq sequence line ligne order ordre position version index year annee'.split(' '));

function isNamedAsCode({ name }: Column): boolean {
  const words = known.wordsOf(name);
  const isProse = nameHas(name, proseWords) || words.some((word) => labelWord.test(word));
  return !isProse && words.some((word) => codeWord.test(word) || codeWord.test(singular(word)));
}

/** Why a text column can be taken for a code, if it can. Any other may have been typed by hand. */
function codeReason(column: Column): string | undefined {
  // A varchar's modifier is its length plus 4.
  if (column.modifier > 0 && column.modifier - 4 <= 8) return 'it is too short for free text';
  return isNamedAsCode(column) ? 'its name suggests a code' : undefined;
}

/** Whether a column of a composite key is a time, a rank or a code, which many people's rows share, and not a serial number. */
export function describesRow(column: Column): boolean {
  if (column.hasListedValues || /^(date|time|timestamp|timestamptz|bool|int2)$/.test(column.base)) return true;
  return isNamedAsCode(column) || (kindOf(column) === 'integer' && nameHas(column.name, rankWords));
}

const keep: Guess = { policy: 'keep' };
const redactOffer = 'policy: redact would keep it without identifiers';

function byName(column: Column, { kind, reason }: PersonalGuess, table: TableKind): Guess {
  // In a table of wards, `name` and `ward_name` are the ward's, and `head_name` is a person's.
  const ownWords = [known.names, known.things, known.fillers];
  const isOwnName =
    kind === 'name' && known.wordsOf(column.name).every((word) => ownWords.some((words) => words.has(word)));
  if (table === 'things' && (isOwnName || kind === 'place'))
    return { policy: 'keep', reason: 'the name of this table suggests things, not people' };
  if (kind === 'record_number') return { policy: 'pseudonymise', reason };
  if (kind === 'free_text') return { policy: 'drop', reason: `${reason}; ${redactOffer}` };
  return { policy: isTemporal(column) ? 'generalise' : 'drop', reason };
}

/** For a column that is no key of a linked table. In doubt, it is dropped. */
export function guessPolicy(column: Column, table: TableKind): Guess {
  const personal = personalIn(column);
  if (personal) return byName(column, personal, table);
  if (isOpaque(column)) return { policy: 'drop', reason: 'its type can hold anything, names included' };
  if (table === 'things' || table === 'reference' || column.hasListedValues) return keep;
  const isUnique = column.table.uniqueKeys.some(([first, second]) => first === column && !second);
  if (table === 'people' && !isTemporal(column) && (isUnique || column.base === 'uuid'))
    return { policy: 'pseudonymise', reason: `${isUnique ? 'a unique value' : 'a UUID'} can identify a person` };
  if (!isText(column)) return keep;
  const isLabel = table === 'unknown' && known.wordsOf(column.name).some((word) => labelWord.test(word));
  const reason = isLabel ? 'its name suggests a label' : codeReason(column);
  return reason ? { policy: 'keep', reason } : { policy: 'drop', reason: `it may be free text; ${redactOffer}` };
}
