// Which columns of each silver table say whose a row is. It is worked out from `subject` and the pseudonym domains.
import type { Subject } from './schema/subject.js';
import type { SilverTable } from './silver-table.js';
import { namesIn } from './sql/tokens.js';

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
  /** The column that stands for the table's key, when it is a person's number or one of `defines`. */
  readonly identity: IdColumn | undefined;
}

/** Whether a column is the table's whole key, or is derived from all the columns of a composite key and no others. */
function standsForKey({ key, derived, sourceColumns }: SilverTable, name: string): boolean {
  if (key.length === 1) return key[0] === name;
  const used = namesIn(derived.find((column) => column.name === name)?.sql ?? '');
  return (
    key.length > 1 && [...sourceColumns, ...derived].every((each) => used.has(each.name) === key.includes(each.name))
  );
}

function idColumns(table: SilverTable, { domain: person, owns }: Subject): IdColumn[] {
  return table.columns.flatMap(({ name, pseudonym }) => {
    if (!pseudonym || (pseudonym.domain !== person && !owns.includes(pseudonym.domain))) return [];
    const inKey = table.key.includes(name) || standsForKey(table, name);
    const required = inKey || table.sourceColumns.some((column) => column.name === name && column.required);
    return [{ name, domain: pseudonym.domain, isPerson: pseudonym.domain === person, inKey, required }];
  });
}

/**
 * The tables that have such columns. Domains are followed outwards from the person's, as foreign keys would be. A domain
 * is defined by the tables whose key it is. One that is no table's key is defined by the table of people if that has it,
 * as it has a second patient number, and otherwise by the tables that have it and are nearest to the person.
 * `defined_by` settles it instead, for the domains that it lists.
 */
export function ownershipOf(tables: readonly SilverTable[], subject: Subject): Ownership[] {
  const linked = tables
    .map((table) => {
      const columns = idColumns(table, subject);
      const defines: IdColumn[] = [];
      return { table, columns, defines, key: columns.find(({ name }) => standsForKey(table, name)) };
    })
    .filter(({ columns }) => columns.length > 0);
  const definers = new Map(Object.entries(subject.defined_by ?? {}));
  const depths = new Map([[subject.domain, 0]]);
  for (;;) {
    const next = linked.flatMap((link) => {
      const depth = 1 + Math.min(...link.columns.map(({ domain }) => depths.get(domain) ?? Infinity));
      return link.columns.flatMap((column) =>
        depth === Infinity || depths.has(column.domain) ? [] : { link, column, depth },
      );
    });
    const declared = next.filter(
      ({ link, column }) => definers.get(column.domain) === `${link.table.source.name}.${column.name}`,
    );
    const inferred = next.filter(({ column }) => !definers.has(column.domain));
    // A domain that is some table's key waits until that table is reached, while there is any other to follow.
    const keyless = inferred.filter(({ column }) => !linked.some(({ key }) => key?.domain === column.domain));
    const nearest = Math.min(...keyless.map(({ depth }) => depth));
    const chosen = [
      declared,
      keyless.filter(({ link }) => link.key?.isPerson),
      inferred.filter(({ link, column }) => link.key === column),
      keyless.filter(({ depth }) => depth === nearest),
      next,
    ].find((candidates) => candidates.length > 0);
    if (!chosen) break;
    for (const { link, column, depth } of chosen) {
      // A second column of the same domain refers to another row.
      if (!link.defines.some(({ domain }) => domain === column.domain)) link.defines.push(column);
      depths.set(column.domain, Math.min(depth, depths.get(column.domain) ?? depth));
    }
  }
  return linked.map(({ key, ...link }) => ({
    ...link,
    identity: key && (key.isPerson || link.defines.includes(key)) ? key : undefined,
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
