// Which tables can hold a person, and which of their bronze rows do.
import type { Session } from '../engine/duckdb.js';
import type { Part } from '../lake/manifest.js';
import { UsageError } from '../pipeline/errors.js';
import {
  type BronzeTable,
  type Pipeline,
  type SilverColumn,
  type SilverTable,
  tablesIn,
} from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import type { Subject } from '../pipeline/schema/subject.js';
import { bitsAsHex, pseudonymBits } from '../silver/pseudonym.js';
import { openBronze, type ReadingContext } from '../silver/reading.js';
import { typedRows } from '../silver/select.js';
import { keyOf, type SuppressionList, withPseudonyms } from './suppression.js';

export interface Link {
  readonly bronze: BronzeTable;
  /** Absent for an unlinked source, whose rows cannot be told apart by person. */
  readonly silver?: SilverTable | undefined;
  /** The columns that say whose a row is: the person's number when the table has it, else those of what they own. */
  readonly deciding: readonly SilverColumn[];
  /** Beside a person's number, the columns of what they own. */
  readonly owned: readonly SilverColumn[];
}

export function subjectOf({ name, subject }: Pipeline): Subject {
  if (!subject) throw new UsageError(`${name} does not say whose data it holds: add \`subject\` to its pipeline.yml.`);
  return subject;
}

export const domainOf = (column: SilverColumn): string => column.pseudonym?.domain ?? '';

export function linksOf(pipeline: Pipeline): Link[] {
  const { domain, owns, unlinked } = subjectOf(pipeline);
  return tablesIn(pipeline, 'bronze').flatMap((bronze): Link[] => {
    const silver = tablesIn(pipeline, 'silver').find(({ inputs }) => inputs.includes(bronze.name));
    const person = silver?.columns.filter((column) => domainOf(column) === domain) ?? [];
    const things = silver?.columns.filter((column) => owns.includes(domainOf(column))) ?? [];
    if (person.length > 0) return [{ bronze, silver, deciding: person, owned: things }];
    return things.length > 0 || unlinked.includes(bronze.source.name)
      ? [{ bronze, silver, deciding: things, owned: [] }]
      : [];
  });
}

/** The linked silver tables, and every table made from them. */
export function tablesWithPeople(pipeline: Pipeline): Set<string> {
  const found = new Set(linksOf(pipeline).flatMap(({ silver }) => silver?.name ?? []));
  for (const { name, inputs } of pipeline.tables) if (inputs.some((input) => found.has(input))) found.add(name);
  return found;
}

export const textList = (values: readonly string[]): string => `CAST([${values.map(literal).join(', ')}] AS VARCHAR[])`;

export interface Search {
  readonly context: ReadingContext;
  readonly key: Buffer;
  readonly list: SuppressionList;
}

const bitsOf = (session: Session, key: Buffer, column: SilverColumn): string =>
  pseudonymBits(session, key, domainOf(column), `CAST(${identifier(column.name)} AS VARCHAR)`);

/** Attaches a bronze part, and gives the query of its typed rows that belong to a listed person, rejected ones too. */
export async function listedRows(
  session: Session,
  { context, key, list }: Search,
  link: Link & { silver: SilverTable },
  part: Part,
): Promise<string> {
  const rows = typedRows(link.silver, await openBronze(session, context, link.silver, part));
  const tests = list.generations.flatMap((generation) =>
    link.deciding.map((column) => {
      const listed = textList(generation.pseudonyms[domainOf(column)] ?? []);
      return `${bitsOf(session, keyOf(generation, key), column)} IN (SELECT CAST(unnest(${listed}) AS UUID))`;
    }),
  );
  return `SELECT * FROM (${rows}) WHERE ${tests.join(' OR ')}`;
}

/** The list, with what its people own in this part: their consultations, say, so that the prescriptions go too. */
export async function withOwnedIn(session: Session, search: Search, link: Link, part: Part): Promise<SuppressionList> {
  let { list } = search;
  const { silver, owned } = link;
  if (!silver || owned.length === 0) return list;
  const rows = await listedRows(session, search, { ...link, silver }, part);
  const names = owned.map(({ name }) => identifier(name));
  await session.run(`CREATE OR REPLACE TEMP TABLE listed AS SELECT ${names.join(', ')} FROM (${rows})`);
  for (const column of owned) {
    const found = await session.rows(
      `SELECT ${bitsAsHex(bitsOf(session, search.key, column))} AS pseudonym FROM listed`,
    );
    list = withPseudonyms(
      list,
      search.key,
      domainOf(column),
      found.flatMap(({ pseudonym }) => (pseudonym ? String(pseudonym) : [])),
    );
  }
  return list;
}
