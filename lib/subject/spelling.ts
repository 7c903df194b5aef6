// One number can be written in several ways: 7 and 00007, or a UUID in capitals. Each spelling has its own pseudonym in
// silver, and those never change. So a search compares numbers in a standard spelling, and then looks for all the others.
import { decimalShape } from '../pipeline/column-type.js';
import { type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';

/** How a pseudonymised column writes its values before they are hashed. */
export interface Spelling {
  readonly table: SilverTable;
  readonly column: string;
  readonly type: string;
  readonly pad?: number | undefined;
  readonly letterCase?: string | undefined;
}

export function spellingsOf(pipeline: Pipeline, domain: string): Spelling[] {
  return tablesIn(pipeline, 'silver').flatMap((table) =>
    table.columns
      .filter(({ pseudonym }) => pseudonym?.domain === domain)
      .map(({ name }) => {
        const source = table.sourceColumns.find((column) => column.name === name);
        const type = source?.value.type ?? table.derived.find((column) => column.name === name)?.type ?? 'text';
        if (type === 'text')
          return { table, column: name, type, pad: source?.value.pad, letterCase: source?.letterCase };
        return { table, column: name, type };
      }),
  );
}

const isWhole = (type: string): boolean => ['integer', 'bigint'].includes(type) || decimalShape(type)?.scale === 0;
const isNumeric = (type: string): boolean => isWhole(type) || type === 'double' || decimalShape(type) !== undefined;

/** Two columns with the same description give one number the same pseudonym. */
export function describeSpelling({ type, pad, letterCase }: Spelling): string {
  if (isWhole(type)) return 'a whole number';
  return [type, pad && `padded to ${pad}`, letterCase && `in ${letterCase} case`].filter(Boolean).join(', ');
}

/** Which differences mean nothing in a domain. Where every column is plain text, 007 and 7 are two people. */
function ignoredIn(pipeline: Pipeline, domain: string): { zeros: boolean; letterCase: boolean } {
  const spellings = spellingsOf(pipeline, domain);
  const differ = new Set(spellings.map(describeSpelling)).size > 1;
  return {
    zeros: differ && spellings.some(({ type, pad }) => isNumeric(type) || pad !== undefined),
    letterCase: differ && spellings.some(({ letterCase }) => letterCase),
  };
}

const isUuid = (text: string): string =>
  `strlen(${text}) = 36 AND regexp_full_match(${text}, '(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}')`;

/** SQL for the standard spelling of a text of this domain. */
export function standardSpelling(pipeline: Pipeline, domain: string, text: string): string {
  const { zeros, letterCase } = ignoredIn(pipeline, domain);
  const cased = letterCase ? `lower(${text})` : `CASE WHEN ${isUuid(text)} THEN lower(${text}) ELSE ${text} END`;
  return zeros ? String.raw`regexp_replace(${cased}, '^\+?0*(\d+)(\.0+)?$', '\1')` : cased;
}

/** The widest that a number is expected to be padded, unless a column says more: a bigint has 19 digits. */
const usualWidth = 20;

/** SQL for the list of ways in which a source may have written a number that is given in its standard spelling. */
export function otherSpellings(pipeline: Pipeline, domain: string, text: string): string {
  const { zeros, letterCase } = ignoredIn(pipeline, domain);
  const cased = `[${text}, CASE WHEN ${letterCase || isUuid(text)} THEN upper(${text}) END]`;
  if (!zeros) return cased;
  const width = Math.max(usualWidth, ...spellingsOf(pipeline, domain).map(({ pad }) => pad ?? 0));
  const padded = `[lpad(${text}, CAST(width AS INTEGER), '0') FOR width IN range(strlen(${text}) + 1, ${width + 1})]`;
  return String.raw`list_concat(${cased}, CASE WHEN regexp_full_match(${text}, '\d+') THEN ${padded} END)`;
}
