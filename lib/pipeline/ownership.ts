// Which columns of each silver table say whose a row is. It is worked out from `subject` and the pseudonym domains.
import type { Subject } from './schema/subject.js';
import type { SilverTable } from './silver-table.js';

/** A pseudonymised column that holds a person's number, or the number of something that a person owns. */
export interface IdColumn {
  readonly name: string;
  readonly domain: string;
  readonly isPerson: boolean;
  readonly inKey: boolean;
  readonly required: boolean;
}

export interface Ownership {
  readonly table: SilverTable;
  readonly columns: readonly IdColumn[];
  /** The columns whose values belong to whoever the row belongs to: a consultation's number, in the table of consultations. */
  readonly defines: readonly IdColumn[];
  /** The column that is the table's whole key, when it is a person's number or one of `defines`. */
  readonly identity: IdColumn | undefined;
}

function idColumns(table: SilverTable, { domain: person, owns }: Subject): IdColumn[] {
  return table.columns.flatMap(({ name, pseudonym }) => {
    if (!pseudonym || (pseudonym.domain !== person && !owns.includes(pseudonym.domain))) return [];
    const inKey = table.key.includes(name);
    const required = inKey || table.sourceColumns.some((column) => column.name === name && column.required);
    return [{ name, domain: pseudonym.domain, isPerson: pseudonym.domain === person, inKey, required }];
  });
}

/**
 * The tables that have such columns. Domains are followed outwards from the person's, as foreign keys would be. A domain
 * is defined by the tables whose key it is. One that is no table's key is defined by the table of people if that has it,
 * as it has a second patient number, and otherwise by every table that has it beside a domain already reached.
 */
export function ownershipOf(tables: readonly SilverTable[], subject: Subject): Ownership[] {
  const linked = tables
    .map((table) => ({ table, columns: idColumns(table, subject), defines: [] as IdColumn[] }))
    .filter(({ columns }) => columns.length > 0);
  const isWholeKey = (table: SilverTable, column: IdColumn): boolean => column.inKey && table.key.length === 1;
  const keyDomains = linked.flatMap(({ table, columns }) =>
    columns.filter((column) => isWholeKey(table, column)).map(({ domain }) => domain),
  );
  const reached = new Set([subject.domain]);
  for (;;) {
    const next = linked
      .filter(({ columns }) => columns.some(({ domain }) => reached.has(domain)))
      .flatMap((link) => link.columns.filter(({ domain }) => !reached.has(domain)).map((column) => ({ link, column })));
    const keys = next.filter(({ link, column }) => isWholeKey(link.table, column));
    // A domain that is some table's key waits until that table is reached, while there is any other to follow.
    const keyless = next.filter(({ column }) => !keyDomains.includes(column.domain));
    const otherNumbers = keyless.filter(({ link }) =>
      link.columns.some((column) => column.isPerson && isWholeKey(link.table, column)),
    );
    const chosen = [otherNumbers, keys, keyless, next].find((candidates) => candidates.length > 0);
    if (!chosen) break;
    for (const { link, column } of chosen) {
      // A second column of the same domain refers to another row.
      if (!link.defines.some(({ domain }) => domain === column.domain)) link.defines.push(column);
      reached.add(column.domain);
    }
  }
  return linked.map((link) => ({
    ...link,
    identity: link.columns.find(
      (column) => isWholeKey(link.table, column) && (column.isPerson || link.defines.includes(column)),
    ),
  }));
}

/**
 * Groups the columns that can say whose a row is, strongest first: people before what they own, then the key, required
 * columns and optional ones, and last a reference to another row of the same table. The first group with a value decides.
 */
export function byPrecedence(columns: readonly IdColumn[], defines: readonly IdColumn[] = []): IdColumn[][] {
  const rankOf = ({ domain, isPerson, inKey, required }: IdColumn): number => {
    if (defines.some((own) => own.domain === domain)) return 6;
    return (isPerson ? 0 : 3) + (inKey ? 0 : required ? 1 : 2);
  };
  const others = columns.filter((column) => !defines.includes(column));
  return [...new Set(others.map(rankOf))].sort().map((rank) => others.filter((column) => rankOf(column) === rank));
}
