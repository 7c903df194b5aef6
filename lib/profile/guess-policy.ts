// Chooses a first policy for each column of a file, from its name and its values.
import { people, wordsOf } from './column-words.js';
import type { GuessedColumn } from './guess-source.js';
import type { ColumnProfile } from './guess-type.js';
import { guessPersonal, type PersonalGuess, type PersonalKind } from './personal.js';

export type ProfiledColumn = GuessedColumn & ColumnProfile;

export interface PolicyGuess {
  readonly policy: 'keep' | 'drop' | 'pseudonymise';
  readonly domain?: string;
  readonly reason?: string | undefined;
}

/** The last two digits of a French social security number are a check on the others. */
function isSocialSecurityNumber(text: string): boolean {
  const digits = text.replace(/\s/g, '').replace('2A', '19').replace('2B', '18');
  return /^[1-478]\d{14}$/.test(digits) && 97 - (Number(digits.slice(0, 13)) % 97) === Number(digits.slice(13));
}

const personalValues: readonly (readonly [(text: string) => boolean, PersonalGuess])[] = [
  [
    (text) => /^[^@\s]+@[^@\s]+\.\p{L}+$/u.test(text),
    { kind: 'contact', reason: 'its values look like e-mail addresses' },
  ],
  [
    (text) => /^(0|\+33 ?)[1-9]([ .-]?\d\d){4}$/.test(text),
    { kind: 'contact', reason: 'its values look like telephone numbers' },
  ],
  [isSocialSecurityNumber, { kind: 'national_number', reason: 'its values look like social security numbers' }],
];

const isPatientNumber = (header: string): boolean =>
  wordsOf(header).some((word) => /^(patiente?|pat|ipp|nip|mrn)$/.test(word));

/** A column named `mobile` or `naissance` may hold flags or counts, which identify nobody. */
function canHold({ header = '', spec, maximum }: ProfiledColumn, { kind }: PersonalGuess): boolean {
  if (kind === 'coordinates' || kind === 'place') return true;
  if (spec.type === 'boolean') return false;
  if (!/^(integer|bigint|double|decimal)/.test(spec.type)) return true;
  // `staff` counts people, where `staff_id` numbers them.
  if (kind === 'record_number') return isPatientNumber(header) || !wordsOf(header).every((word) => people.has(word));
  return kind !== 'name' && kind !== 'free_text' && Number(maximum) >= 10_000;
}

function personalKindOf(column: ProfiledColumn): PersonalGuess | undefined {
  const { header = '', label = '', sample } = column;
  const byName = [guessPersonal(header), guessPersonal(label)].find((guess) => guess && canHold(column, guess));
  const byValues = personalValues.find(([test]) => sample.filter(test).length * 2 > sample.length)?.[1];
  return byName?.kind === 'record_number' ? byName : (byValues ?? byName);
}

/** Files must share the domain of their patients' numbers to be joined. A column `Patient` may hold names instead. */
function domainOf({ name, header = '', sample }: ProfiledColumn): string {
  if (!isPatientNumber(header)) return name;
  const names = sample.filter((text) => /^\D+ \D+$/.test(text));
  return names.length * 2 > sample.length ? 'patient_name' : 'patient';
}

export function guessPolicies(columns: readonly ProfiledColumn[]): PolicyGuess[] {
  const guesses = columns.map(personalKindOf);
  const count = (...kinds: PersonalKind[]): number =>
    guesses.filter((guess) => guess && kinds.includes(guess.kind)).length;
  // One name alone may be that of a hospital.
  const isAboutPeople = count('birth_date', 'national_number', 'record_number') > 0 || count('name') > 1;
  const policies = columns.map((column, index): PolicyGuess => {
    const { kind, reason } = guesses[index] ?? {};
    if (kind === undefined) {
      const mayNumberPeople = isAboutPeople && column.name === 'id' && !count('record_number');
      return { policy: 'keep', reason: mayNumberPeople ? 'if it numbers people, pseudonymise it' : undefined };
    }
    if (kind === 'record_number') return { policy: 'pseudonymise', domain: domainOf(column), reason };
    if (kind === 'coordinates') return isAboutPeople ? { policy: 'drop', reason } : { policy: 'keep' };
    if (kind === 'free_text') return { policy: 'keep', reason: `${reason}: consider redact or drop` };
    if (kind === 'place' || kind === 'death_date')
      return { policy: 'keep', reason: isAboutPeople ? reason : undefined };
    return { policy: 'drop', reason };
  });
  if (policies.some(({ policy }) => policy !== 'drop')) return policies;
  // A silver table needs a column.
  return columns.map(({ name }, index) => ({ policy: 'pseudonymise', domain: name, reason: policies[index]?.reason }));
}
