// How the page names a column, and the source columns behind it.
import { type Origin, sourceName } from '../lineage/index.js';
import type { SilverColumn, SourceColumn } from '../pipeline/pipeline.js';
import { breakable, type Content, type Html, html } from '../report/page/html.js';

export const policyMeanings: Record<SourceColumn['policy'], string> = {
  keep: 'Stored in clear.',
  pseudonymise: 'Replaced by a keyed hash.',
  generalise: 'Replaced by a coarser value.',
  redact: 'Free text, with its identifiers replaced by tags.',
  drop: 'Not stored in silver, though a derived column may be computed from it.',
};

export const policyBadge = (policy: string): Html => html`<span class="badge ${policy}">${policy}</span>`;

export const columnId = (table: string, column: string): string => `${table}.${column}`;

export const tableLink = (table: string): Html => html`<a href="#${table}">${breakable(table)}</a>`;

export function columnLink(table: string, column: string, text = columnId(table, column)): Html {
  return html`<a href="#${encodeURIComponent(columnId(table, column))}">${breakable(text)}</a>`;
}

export const separated = (items: readonly Content[], separator: Content = ', '): Content[] =>
  items.map((item, index) => [index > 0 && separator, item]);

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** Each source column once, with its policy. */
export function originList(origins: readonly Origin[]): Html[] {
  const entries = origins.map(({ source, column }): [string, Html] => {
    const text = `${sourceName(source)}.${column.from}`;
    const link = columnLink(`bronze_${source.name}`, column.from, text);
    return [`${text} ${column.policy}`, html`<span class="origin">${link} ${policyBadge(column.policy)}</span>`];
  });
  return [...new Map(entries)].sort(([a], [b]) => a.localeCompare(b, 'en')).map(([, entry]) => entry);
}

function treatmentOf({ pseudonym, redacted }: SilverColumn): Content {
  if (!pseudonym) return redacted ? 'redacted' : 'kept in clear';
  return pseudonym.unless ? html`pseudonymised unless <code>${pseudonym.unless}</code>` : 'pseudonymised';
}

/** A derived column is computed before any policy applies, so its own policy is the one that protects the value. */
function passage({ column, silverTable, through }: Origin): Content {
  if (!through) return undefined;
  if (through.name === column.name) return through.pseudonym?.unless && html`<small>${treatmentOf(through)}</small>`;
  return html`<small>computed into ${columnLink(silverTable, through.name)}, which is ${treatmentOf(through)}</small>`;
}

/** The sources of a gold column, grouped by the silver column that they pass through. */
export function originsThroughSilver(origins: readonly Origin[]): Html[] {
  const groups = groupsOf(origins, ({ silverTable, through }) => columnId(silverTable, through?.name ?? ''));
  return [...groups.values()].map(
    (group) => html`<div>${separated(originList(group), ' ')} ${group.map(passage).find(Boolean)}</div>`,
  );
}
