// Which tables `init` adds, and which of them is the table of people.
import { UsageError } from '../pipeline/errors.js';
import { nameOf, type Table } from './catalog.js';
import { domainsIn, type Existing } from './existing.js';
import { fold } from './names.js';

export interface TableChoice {
  /** Default: every schema. */
  readonly schemas?: readonly string[] | undefined;
  /** By name, or as `schema.name`. Default: every table of the schemas, and no view. */
  readonly tables?: readonly string[] | undefined;
  /** The table of people. */
  readonly subject?: string | undefined;
}

const some = (names: readonly string[]): string =>
  `${names.slice(0, 20).join(', ') || 'none'}${names.length > 20 ? '…' : ''}`;

function findTable(tables: readonly Table[], flag: string, name: string): Table {
  const matching = (spell: (text: string) => string): Table[] =>
    tables.filter((table) => [table.name, nameOf(table)].map(spell).includes(spell(name)));
  const exact = matching(String);
  const [table, ...others] = exact.length > 0 ? exact : matching((text) => fold(text, ''));
  if (table && others.length === 0) return table;
  throw new UsageError(
    table
      ? `${flag} ${name} could be ${[table, ...others].map(nameOf).join(' or ')}: give one of those.`
      : `${flag} ${name}: there is no such table. A partition is read through its parent. The tables are: ${some(tables.map(nameOf))}.`,
  );
}

/** Why a run could not read the table, if it could not. */
function obstacle(table: Table): string | undefined {
  if (table.columns.length === 0) return 'it has no column';
  if (!table.mayUseSchema || !table.columns.some(({ readable }) => readable)) return 'the role may not read it';
  if (table.hasRowPolicy) return 'row-level security could hide some of its rows from the role';
  return table.isPopulated ? undefined : 'it is not populated';
}

/** The table whose key has the subject's domain in the pipeline as it is. */
function earlierSubject({ pipeline, sources }: Existing): Table | undefined {
  const domain = pipeline.subject?.domain;
  const holders = [...sources].filter(([, { silver }]) => domain && silver && domainsIn(silver.value).includes(domain));
  const byKey = holders.find(([, { silver }]) => {
    const [name = '', second] = silver?.value.key ?? [];
    return !second && (silver?.value.columns[name] ?? silver?.value.derived[name])?.domain === domain;
  });
  return (holders.find(([, { name }]) => name === domain) ?? byKey)?.[0];
}

export interface Chosen {
  /** The tables to add. */
  readonly tables: readonly Table[];
  readonly subject: Table | undefined;
  /** Each with its reason. */
  readonly leftOut: readonly string[];
}

export function chooseTables(all: readonly Table[], choice: TableChoice, existing: Existing | undefined): Chosen {
  const { schemas = [], tables: names = [] } = choice;
  const known = [...new Set(all.map(({ schema }) => schema))];
  for (const schema of schemas.filter((each) => !known.includes(each)))
    throw new UsageError(
      `--schema ${schema}: no table is in such a schema. The schemas with tables are: ${some(known)}.`,
    );
  const inScope = all.filter(({ schema }) => schemas.length === 0 || schemas.includes(schema));
  const named = names.map((name) => findTable(inScope, '--table', name));
  const subject =
    choice.subject === undefined
      ? existing && earlierSubject(existing)
      : findTable(inScope, '--subject', choice.subject);
  if (existing?.pipeline.subject && !subject)
    throw new UsageError(
      'No table of the pipeline has the subject as its key: name the table of people with --subject.',
    );
  if (existing && subject && !existing.pipeline.subject) {
    throw new UsageError(
      'This pipeline has no subject, and adding one would change files that may have been edited. Run init with --subject in a new folder.',
    );
  }
  const asked = new Set([...named, ...(subject ? [subject] : [])]);
  for (const table of asked)
    if (obstacle(table)) throw new UsageError(`${nameOf(table)} cannot be read: ${obstacle(table)}.`);

  const reasonToLeave = (table: Table): string | undefined => {
    if (asked.has(table)) return undefined;
    if (existing?.added.includes(nameOf(table))) return 'it was removed from the pipeline; --table adds it again';
    return obstacle(table) ?? (table.isDerived ? 'it is a view or a foreign table; --table adds it' : undefined);
  };
  const candidates = all
    .filter((table) => asked.has(table) || (named.length === 0 && inScope.includes(table)))
    .filter((table) => !existing?.sources.has(table));
  const leftOut = candidates.filter(reasonToLeave).map((table) => `${nameOf(table)}: ${reasonToLeave(table)}`);
  const tables = candidates.filter((table) => !reasonToLeave(table));
  if (tables.length === 0 && !existing)
    throw new UsageError(['The database has no table to read.', ...leftOut].join('\n'));
  return { tables, subject, leftOut };
}
