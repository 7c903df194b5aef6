// Follows foreign keys: which tables hang from the table of people, and which key each column finally refers to.
import { kindOf } from '../bronze/postgres/catalog.js';
import { UsageError } from '../pipeline/errors.js';
import { fillers, numbers, recordNumbers, wordsOf } from '../profile/column-words.js';
import { guessPersonal } from '../profile/personal.js';
import { type Column, type ForeignKey, keyOf, nameOf, sameColumns, type Table } from './catalog.js';
import { singular } from './names.js';
import { isOpaque, isText } from './types.js';

/** One column or several, whose values name a row. */
export type Key = readonly Column[];

export interface Links {
  /** The key that numbers people. Undefined without a subject. */
  readonly personKey: Key | undefined;
  /** The table of people, and the tables that hang from it at any depth. */
  readonly linked: ReadonlySet<Table>;
  /** For each table that others refer to, the keys that they refer to. */
  readonly referredKeys: ReadonlyMap<Table, readonly Key[]>;
  /** The keys that a guessed link finally refers to. Nothing makes such a link spell them as they do. */
  readonly guessedOrigins: ReadonlySet<Column>;
}

/** The columns that these finally refer to, in the same order. They are their own origin when they refer to nothing. */
export function originOf(columns: Key, linked: ReadonlySet<Table>): Key {
  const rank = (key: ForeignKey): number =>
    (key.columns.length > columns.length ? 2 : 0) + (linked.has(key.target) ? 0 : 1);
  // One column is also followed through a composite foreign key, so that both sides of a join are treated alike.
  const covers = (key: ForeignKey, from: Key): boolean =>
    from.length === 1 ? from.every((column) => key.columns.includes(column)) : sameColumns(key.columns, from);
  const path: Key[] = [];
  for (let from = columns; ; ) {
    const circle = path.findIndex((earlier) => sameColumns(earlier, from));
    // Keys that refer to each other in a circle agree on one of them.
    if (circle >= 0)
      return path.slice(circle).reduce((a, b) => ((a[0]?.table.oid ?? 0) <= (b[0]?.table.oid ?? 0) ? a : b));
    path.push(from);
    const [key] = (from[0]?.table.foreignKeys ?? [])
      .filter((each) => covers(each, from))
      .sort((a, b) => rank(a) - rank(b));
    if (!key) return from;
    from = from.flatMap((column) => key.targetColumns[key.columns.indexOf(column)] ?? []);
  }
}

const isRecordNumber = ({ name }: Column): boolean => guessPersonal(name)?.kind === 'record_number';

function personKeyOf(subject: Table): Key {
  const readable = subject.columns.filter((column) => column.readable);
  const named = readable.find(({ name }) => /^id$/i.test(name)) ?? readable.find(isRecordNumber);
  const key =
    keyOf(subject) ?? subject.uniqueKeys.find((each) => each.every((column) => column.readable)) ?? (named && [named]);
  if (key) return key;
  throw new UsageError(
    `--subject ${nameOf(subject)} has no primary key, unique column or column named id that the role can read, so nothing numbers its people.`,
  );
}

const singularWords = (name: string): string[] => wordsOf(name).map(singular);

/** Words that say which person or record is meant, as in `ipp_mere` or `preceding_visit_id`. */
const relations = new Set(
  `mere mother pere father parent enfant child bebe baby conjoint spouse tuteur guardian donneur donor receveur recipient
  fusion merged maitre master preceding previous precedent next suivant`
    .split(/\s+/)
    .map(singular),
);

interface Circumstances {
  /** Whether the target numbers people. */
  readonly isPerson: boolean;
  /** Whether the column's table already hangs from the subject. */
  readonly isLinked: boolean;
  /** Whether all the plainer links have been found. */
  readonly isLastResort: boolean;
}

/** Whether a column with no foreign key is named like one to `target`: patient_id, id_patient, or ipp as in that table. */
function seemsToReferTo(column: Column, target: Column, { isPerson, isLinked, isLastResort }: Circumstances): boolean {
  const kinds = [column, target].map((each) => kindOf(each).replace('number', 'integer'));
  if (
    column === target ||
    isOpaque(column) ||
    (kinds[0] !== kinds[1] && !kinds.every((kind) => /text|integer/.test(kind)))
  )
    return false;
  const words = singularWords(column.name);
  const meaning = words.filter((word) => !numbers.has(word) && word !== 'fk');
  const spelling = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  if (isRecordNumber(target) && spelling(column.name) === spelling(target.name)) return true;
  const tableWords = singularWords(target.table.name);
  const core = meaning.filter((word) => tableWords.includes(word) || !(relations.has(word) || fillers.has(word)));
  // `mother_id` names no table. In the table of people, it can only mean another person.
  if (core.length === 0) {
    const isOwnKey = target.table === column.table && sameColumns(keyOf(target.table) ?? [], [target]);
    return isPerson && isOwnKey && words.includes('id') && meaning.some((word) => relations.has(word));
  }
  const hasRelation = meaning.some((word) => relations.has(word) && !core.includes(word));
  // A mother's number must not take a baby's row from the baby, so it links only a table that nothing else does.
  if (target.table === column.table ? !hasRelation : hasRelation && (isLinked || !isLastResort)) return false;
  const [number, ...others] = core.filter((word) => !tableWords.includes(word));
  if (number && others.length === 0 && recordNumbers.has(number) && wordsOf(target.name).includes(number)) return true;
  if (core.join('') !== tableWords.join('')) return false;
  if (!sameColumns(keyOf(target.table) ?? [target], [target])) return false;
  if (meaning.length < words.length) return true;
  // Alone, `stay` may be a number of days. A text `patient` may be a name, which must not outweigh a link that is known.
  return isPerson ? !hasRelation && !(isLinked && isText(column)) : column.base === 'uuid' && target.base === 'uuid';
}

/** Many databases declare few foreign keys. Adds those that names suggest, to the numbers of people and of what is theirs. */
function guessForeignKeys(
  tables: readonly Table[],
  linked: ReadonlySet<Table>,
  personKey: Key,
  isLastResort: boolean,
): void {
  const refers = (column: Column): boolean => column.table.foreignKeys.some(({ columns }) => columns.includes(column));
  const keys = [personKey, ...[...linked].flatMap(({ uniqueKeys }) => uniqueKeys)];
  const targets = keys.filter((key) => key.length === 1).flat();
  const candidates = tables
    .flatMap(({ columns }) => columns)
    .filter((column) => !personKey.includes(column) && !refers(column));
  for (const target of targets) {
    for (const column of refers(target) ? [] : candidates) {
      const circumstances = { isPerson: personKey.includes(target), isLinked: linked.has(column.table), isLastResort };
      if (seemsToReferTo(column, target, circumstances) && !refers(column))
        column.table.foreignKeys.push({
          columns: [column],
          target: target.table,
          targetColumns: [target],
          isGuess: true,
        });
    }
  }
}

function followFrom(tables: readonly Table[], personKey: Key): Set<Table> {
  const linked = new Set(personKey.map(({ table }) => table));
  const grow = (): boolean => {
    const before = linked.size;
    // A Set's iterator also visits what is added on the way.
    for (const parent of linked)
      for (const table of tables) if (table.foreignKeys.some(({ target }) => target === parent)) linked.add(table);
    return linked.size > before;
  };
  grow();
  for (const isLastResort of [false, true]) {
    do guessForeignKeys(tables, linked, personKey, isLastResort);
    while (grow());
  }
  return linked;
}

/** Adds the guessed foreign keys to the tables. When the subject's key refers to another table, that table's key numbers people. */
export function findLinks(tables: readonly Table[], subject: Table | undefined): Links {
  const personKey = subject && originOf(personKeyOf(subject), new Set());
  const linked = personKey ? followFrom(tables, personKey) : new Set<Table>();
  const referredKeys = new Map<Table, Key[]>();
  for (const { target, targetColumns } of tables.flatMap(({ foreignKeys }) => foreignKeys))
    referredKeys.set(target, [...(referredKeys.get(target) ?? []), targetColumns]);
  const guesses = tables.flatMap(({ foreignKeys }) => foreignKeys).filter(({ isGuess }) => isGuess);
  const guessedOrigins = new Set(guesses.flatMap(({ columns }) => originOf(columns, linked)));
  return { personKey, linked, referredKeys, guessedOrigins };
}
