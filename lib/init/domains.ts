// Names the pseudonym domains, and works out which of them erasure can follow.
import type { SourceColumnFile } from '../pipeline/schema/silver.js';
import { type Column, keyOf, sameColumns, type Table } from './catalog.js';
import type { Planning } from './columns.js';
import { domainsIn, type Existing, entryOf } from './existing.js';
import { type Key, type Links, originOf } from './links.js';
import { claim, fold } from './names.js';
import type { SilverPlan } from './silver-file.js';

/** How the pipeline reads each key: by the key's own entry, or else by that of a column that refers to it. */
function earlierEntries(existing: Existing | undefined, { linked }: Links): Map<Column, SourceColumnFile> {
  const entries = new Map<Column, SourceColumnFile>();
  for (const column of [...(existing?.sources.keys() ?? [])].flatMap(({ columns }) => columns)) {
    const [entry, [origin = column]] = [entryOf(existing, column), originOf([column], linked)];
    if (entry && (origin === column || !entries.has(origin))) entries.set(origin, entry);
  }
  return entries;
}

/** A table's key has a domain named after its source, and any other column `<source>_<column>`. Those in use are kept. */
export function domainNames(
  sources: ReadonlyMap<Table, string>,
  links: Links,
  existing: Existing | undefined,
): Pick<Planning, 'domainOf' | 'earlierEntry'> {
  const earlier = earlierEntries(existing, links);
  const named: { key: Key; domain: string }[] = [...earlier].flatMap(([column, { domain }]) =>
    domain ? [{ key: [column], domain }] : [],
  );
  if (links.personKey && existing?.pipeline.subject)
    named.unshift({ key: links.personKey, domain: existing.pipeline.subject.domain });
  const taken = new Set(existing?.silvers.flatMap(domainsIn));
  const joined = new Set(
    existing?.silvers.flatMap(({ derived }) => Object.values(derived).map(({ domain }) => domain)),
  );

  const newDomain = (key: Key, table: Table): string => {
    const source = sources.get(table) ?? fold(table.name, 'table');
    const isMain = sameColumns(key, keyOf(table) ?? []) || sameColumns(key, links.personKey ?? []);
    const wanted = isMain ? source : fold([source, ...key.map(({ name }) => name)].join('_'), '');
    // A composite key has no entry of its own, so its domain is recognised by name.
    const isEarlier = key.length > 1 && joined.has(wanted) && !named.some(({ domain }) => domain === wanted);
    return isEarlier ? wanted : claim(taken, wanted);
  };
  return {
    earlierEntry: (origin) => earlier.get(origin),
    domainOf(key) {
      const [first] = key;
      if (!first) throw new Error('A key has a column.');
      const domain = named.find((each) => sameColumns(each.key, key))?.domain;
      if (domain) return domain;
      const made = { key, domain: newDomain(key, first.table) };
      named.push(made);
      return made.domain;
    },
  };
}

export const ownedDomainsOf = ({ columns, derived }: SilverPlan): string[] =>
  [...columns.values(), ...derived].flatMap(({ domain, isOwned }) => (isOwned && domain ? [domain] : []));

/** The subject's domain, and the owned ones that lead to it. One may not, when a table between the two is left out. */
export function reachedDomains(
  subject: string,
  plans: readonly SilverPlan[],
  existing: Existing | undefined,
): Set<string> {
  const owned = new Set([subject, ...(existing?.pipeline.subject?.owns ?? []), ...plans.flatMap(ownedDomainsOf)]);
  const tables = [...(existing?.silvers.map(domainsIn) ?? []), ...plans.map(ownedDomainsOf)];
  const reached = new Set([subject]);
  for (const domain of reached) {
    for (const beside of tables.filter((domains) => domains.includes(domain)).flat())
      if (owned.has(beside)) reached.add(beside);
  }
  return reached;
}

/** For `defined_by`: the owned domains of this table that are not its key in silver, which erasure could not work out alone. */
export function definersIn({ columns, derived, key }: SilverPlan, source: string): [domain: string, column: string][] {
  return [...columns.values(), ...derived].flatMap(({ name, domain, isOwned, isOrigin }) =>
    domain && isOwned && isOrigin && key.join() !== name ? [[domain, `${source}.${name}`]] : [],
  );
}
