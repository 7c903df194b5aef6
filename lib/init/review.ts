// What the author of a generated pipeline should look at before trusting it.
import { nameOf, type Table } from './catalog.js';
import type { Entry, Planning } from './columns.js';
import { ownedDomainsOf } from './domains.js';
import { type Existing, entryOf } from './existing.js';
import type { Links } from './links.js';
import { tableKind } from './policies.js';
import { entryLine, planSilver, type SilverPlan } from './silver-file.js';
import { isText } from './types.js';

export interface ReviewItem {
  readonly title: string;
  readonly details: readonly string[];
}

/** The tables that hang from the subject by declared foreign keys alone. */
function declaredLinks({ personKey = [], linked }: Links): Set<Table> {
  const found = new Set(personKey.map(({ table }) => table));
  for (const parent of found) {
    for (const table of linked)
      if (table.foreignKeys.some(({ target, isGuess }) => target === parent && !isGuess)) found.add(table);
  }
  return found;
}

/** The tables outside the subject's that linked tables refer to, at any depth. */
function referenceTables({ linked }: Links): Set<Table> {
  const found = new Set(linked);
  for (const table of found) for (const { target } of table.foreignKeys) found.add(target);
  return new Set([...found].filter((table) => !linked.has(table)));
}

export function reviewLinks(plans: readonly SilverPlan[], links: Links, reached: ReadonlySet<string>): ReviewItem[] {
  const where = (holds: (plan: SilverPlan) => boolean): string[] =>
    plans.filter(holds).map(({ table }) => nameOf(table));
  if (!links.personKey) {
    const title =
      'There is no --subject, so keys are kept in clear and nobody can be erased. These tables seem to be about people';
    const alone = where(({ table }) => table.foreignKeys.length === 0 && !links.referredKeys.has(table));
    return [
      { title, details: where(({ table }) => tableKind(table, links) === 'people') },
      { title: 'No foreign key links these tables to another', details: alone },
    ];
  }
  const [declared, references] = [declaredLinks(links), referenceTables(links)];
  const guesses = plans.flatMap(({ table }) =>
    table.foreignKeys.flatMap(({ isGuess, columns, target, targetColumns }) =>
      isGuess ? `${nameOf(table)}.${columns[0]?.name} → ${nameOf(target)}.${targetColumns[0]?.name}` : [],
    ),
  );
  return [
    {
      title:
        'No foreign key links these tables to the subject. Erasure reaches one only by a link guessed below, or a domain that you give',
      details: where(({ table }) => !declared.has(table) && !references.has(table)),
    },
    {
      title: 'These links are guessed from names. Erasure follows them, so remove any that is wrong',
      details: guesses,
    },
    {
      title: 'Erasure cannot reach these tables, because a table or a column between them and the subject is left out',
      details: where(
        (plan) => links.linked.has(plan.table) && !ownedDomainsOf(plan).some((domain) => reached.has(domain)),
      ),
    },
    {
      title: 'These are taken for reference tables, which keep their keys',
      details: where(({ table }) => references.has(table)),
    },
  ];
}

export function reviewColumns(plans: readonly SilverPlan[]): ReviewItem[] {
  const byTable = (namesIn: (plan: SilverPlan) => string[]): string[] =>
    plans.flatMap((plan) => (namesIn(plan).length > 0 ? `${nameOf(plan.table)}: ${namesIn(plan).join(', ')}` : []));
  const has = (policy: string) => (entry: Entry) => entry.settings.policy === policy;
  const withPolicy = (policy: string): string[] =>
    byTable(({ columns }) => [...columns.values()].filter(has(policy)).map(({ name }) => name));
  const keptText = byTable(({ columns }) =>
    [...columns]
      .filter(([column, entry]) => isText(column) && !column.hasListedValues && has('keep')(entry))
      .map(([, { name }]) => name),
  );
  return [
    { title: 'These text columns are kept. Check that none can name a person', details: keptText },
    {
      title: 'These columns are dropped, as they may identify a person. The comment beside each says why',
      details: withPolicy('drop'),
    },
    { title: 'These dates become years', details: withPolicy('generalise') },
    {
      title: 'These tables have a key in the database and none in silver, so that no row is rejected',
      details: plans.flatMap(({ table, keyProblem }) => (keyProblem ? `${nameOf(table)}: ${keyProblem}` : [])),
    },
    {
      title: 'The role may not read these columns, so they are not listed',
      details: byTable(({ table }) => table.columns.filter(({ readable }) => !readable).map(({ name }) => name)),
    },
  ];
}

export function reviewNewColumns(existing: Existing, planning: Planning): ReviewItem[] {
  return [...existing.sources].flatMap(([table, { silver }]) => {
    const unlisted = silver
      ? [...planSilver(table, planning).columns].filter(([column]) => !entryOf(existing, column))
      : [];
    const title = `${silver?.file} does not list these columns of ${nameOf(table)}, which stay in bronze. To read one, add its line`;
    return [{ title, details: unlisted.map(([, entry]) => entryLine(entry)) }];
  });
}
