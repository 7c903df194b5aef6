// The entry of each column in a silver file. A column that refers to a key is treated exactly as that key is.
import { kindOf } from '../bronze/postgres/catalog.js';
import { identifier } from '../pipeline/quote.js';
import type { SourceColumnFile } from '../pipeline/schema/silver.js';
import { type Column, keyOf, nameOf, sameColumns } from './catalog.js';
import { type Key, type Links, originOf } from './links.js';
import { describesRow, type Guess, guessPolicy, isTemporal, personalIn, tableKind } from './policies.js';
import type { Probe } from './probe.js';
import { isText, mayBeUnreadable, typeOf } from './types.js';

export interface Planning {
  readonly links: Links;
  readonly probes: ReadonlyMap<Column, Probe>;
  /** The pseudonym domain of a key or a column that refers to nothing. */
  domainOf(origin: Key): string;
  /** How the pipeline that is already there reads this key, if it does. */
  earlierEntry(origin: Column): SourceColumnFile | undefined;
}

export interface Entry {
  readonly name: string;
  readonly settings: Readonly<Record<string, unknown>>;
  /** Why, for the comment beside it. */
  readonly reason?: string | undefined;
  readonly domain?: string | undefined;
  /** Whether its domain is the subject's, or belongs to one person. */
  readonly isOwned: boolean;
  /** Whether the other columns of its domain refer to this one. */
  readonly isOrigin?: boolean;
}

/** The keys by which a table's rows are known: its own, and those that other tables refer to. */
export function keysOf({ table }: Column, { personKey, referredKeys }: Links): Key[] {
  const keys = [
    personKey?.[0]?.table === table ? personKey : undefined,
    keyOf(table),
    ...(referredKeys.get(table) ?? []),
  ];
  return keys.filter((key) => key !== undefined);
}

/** Whether these columns finally refer to a person, or to a row that belongs to one. */
export function isOwned(columns: Key, links: Links): boolean {
  const origin = originOf(columns, links.linked);
  const [first] = origin;
  return (
    first !== undefined && links.linked.has(first.table) && keysOf(first, links).some((key) => sameColumns(key, origin))
  );
}

/** No one column of such a key says whose a row is, so a derived column joins them into one. */
export function needsJoining(key: Key, links: Links): boolean {
  if (key.length < 2 || !isOwned(key, links)) return false;
  return (
    sameColumns(originOf(key, links.linked), links.personKey ?? []) || !key.some((column) => isOwned([column], links))
  );
}

/** A key is never dropped, since joins need it. */
function keyPolicy(column: Column, links: Links): Guess {
  const kind = tableKind(column.table, links);
  const personal = personalIn(column);
  const hidden = (reason: string): Guess => ({ policy: 'pseudonymise', reason });
  if (!links.linked.has(column.table)) {
    const isReferred = links.referredKeys.has(column.table);
    const isHarmless = !personal || (isReferred && ['record_number', 'place'].includes(personal.kind));
    if (personal && !isHarmless && kind !== 'things') return hidden(`a key, and ${personal.reason}`);
    return kind === 'people' && !isReferred
      ? hidden('the key of a table that seems to be about people')
      : { policy: 'keep' };
  }
  if (personal) return hidden(`part of the key, and ${personal.reason}`);
  // Where no column of the key says whose the row is, even one named `code` may be what does.
  const isJoined = keysOf(column, links).some((key) => key.includes(column) && needsJoining(key, links));
  const isKept = isJoined ? isTemporal(column) || column.hasListedValues : describesRow(column);
  return isKept ? { policy: 'keep' } : hidden("part of the key, so it may number a person's record");
}

function policyOf(column: Column, origin: Column, { links, earlierEntry }: Planning): Guess {
  const inKey = (each: Column): boolean => keysOf(each, links).some((key) => key.includes(each));
  if (isTemporal(column) && personalIn(column) && !inKey(column)) return guessPolicy(column, 'people');
  const isGuess = column.table.foreignKeys.some((key) => key.isGuess && key.columns.includes(column));
  const reference = `${isGuess ? 'its name suggests that it refers' : 'refers'} to ${nameOf(origin.table)}.${origin.name}`;
  const own = links.personKey?.includes(column) ? "a person's number" : "the number of a person's record";
  const earlier = earlierEntry(origin)?.policy;
  let guess: Guess;
  if (earlier === 'keep' || earlier === 'pseudonymise') guess = { policy: earlier };
  else if (isOwned([origin], links)) guess = { policy: 'pseudonymise', reason: own };
  else guess = inKey(origin) ? keyPolicy(origin, links) : guessPolicy(origin, tableKind(origin.table, links));
  return column === origin ? guess : { ...guess, reason: reference };
}

/** Whether every value is known to be read: a NOT NULL column is then never NULL in silver, and a key stays unique. */
export function isReadWhole(column: Column, { links, probes }: Planning): boolean {
  const [origin = column] = originOf([column], links.linked);
  const isGuess = column.table.foreignKeys.some((key) => key.isGuess && key.columns.includes(column));
  if (isGuess && column.base !== origin.base && kindOf(origin) !== 'text') return false;
  if (kindOf(column) === 'integer' || column.base === 'uuid' || column.base === 'bool') return true;
  const probe = probes.get(column) ?? (isGuess ? undefined : probes.get(origin));
  return probe !== undefined && !probe.hasOddValues;
}

/** The width to give back to a key such as 0000017, where a guessed link may hold it as 17. */
function padOf(origin: Column, { links, probes, earlierEntry }: Planning): number | undefined {
  const [earlier, probe] = [earlierEntry(origin), probes.get(origin)];
  if (earlier) return earlier.pad;
  return (links.guessedOrigins.has(origin) && probe?.hasLeadingZeros && probe.width) || undefined;
}

/**
 * Whether a number refers to a text whose leading zeros it cannot be given back. It is then read as a number: erasure
 * ignores zeros in such a domain, and `validate` warns that the two may not join.
 */
const lacksZeros = (column: Column, origin: Column, planning: Planning): boolean =>
  isText(origin) &&
  ['integer', 'number'].includes(kindOf(column)) &&
  planning.probes.get(origin)?.hasLeadingZeros !== false &&
  !padOf(origin, planning);

/** How the text is read. Pseudonyms are equal only if the two sides are read alike. */
function readingOf(column: Column, like: Column, policy: Guess['policy'], planning: Planning) {
  const { probes, earlierEntry } = planning;
  const pad = policy === 'pseudonymise' ? padOf(like, planning) : undefined;
  const earlier = policy === 'pseudonymise' ? earlierEntry(like) : undefined;
  const { type, reason } = earlier ? { type: earlier.type, reason: undefined } : typeOf(like, probes.get(like)?.digits);
  const differs =
    kindOf(column) !== kindOf(like) ||
    (type === 'text' && kindOf(column) !== 'text') ||
    (earlier !== undefined && type !== typeOf(column).type);
  // A database's codes have been through no spreadsheet, so 1001.0 is not to be taken for 1001.
  const code = policy === 'pseudonymise' && type === 'text' && like.base !== 'uuid' && !pad ? false : undefined;
  const letterCase = policy === 'pseudonymise' && like.base === 'citext' ? 'lower' : undefined;
  const settings = {
    type: type === 'text' ? undefined : type,
    source_type: differs ? kindOf(column) : undefined,
    ...(earlier ? { code: earlier.code, pad, case: earlier.case } : { code, pad, case: letterCase }),
    unreadable:
      mayBeUnreadable(column) || (type === 'text' ? pad && column !== like : column.type !== like.type)
        ? 'warn'
        : undefined,
  };
  return { settings, reason };
}

/** `freeName` gives a name that no other column of the file has. */
export function columnEntry(
  column: Column,
  name: string,
  planning: Planning,
  freeName: (wanted: string) => string,
): Entry {
  const { links } = planning;
  const [origin = column] = originOf([column], links.linked);
  const { policy, reason } = policyOf(column, origin, planning);
  const isHidden = policy === 'pseudonymise';
  const like = isHidden && !lacksZeros(column, origin, planning) ? origin : column;
  const reading = policy === 'drop' ? undefined : readingOf(column, like, policy, planning);
  const domain = isHidden ? planning.domainOf([origin]) : undefined;
  const owned = isHidden && isOwned([origin], links);
  const isJoinedOn = column !== origin || keysOf(column, links).some((key) => key.includes(column));
  const settings = {
    from: column.name === name ? undefined : column.name,
    ...reading?.settings,
    required: (owned && column.notNull && isReadWhole(column, planning)) || undefined,
    policy,
    domain,
    into:
      policy === 'generalise'
        ? { name: freeName(`${name}_year`), type: 'integer', sql: `year(${identifier(name)})` }
        : undefined,
    // A code that looks like a phone number must not be masked on one side of a join.
    scan_identifiers: policy === 'keep' && isJoinedOn && isText(column) ? false : undefined,
    description: column.description.replace(/\s+/g, ' ').trim() || undefined,
  };
  return {
    name,
    settings,
    domain,
    isOwned: owned,
    isOrigin: column === origin,
    reason: [reason, reading?.reason].filter(Boolean).join('; '),
  };
}
