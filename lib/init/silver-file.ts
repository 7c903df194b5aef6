// Plans the silver file of one table, and writes it as YAML.
import { Document, type Node } from 'yaml';
import { kindOf } from '../bronze/postgres/catalog.js';
import { identifier } from '../pipeline/quote.js';
import { type Column, keyOf, nameOf, sameColumns, type Table } from './catalog.js';
import { columnEntry, type Entry, isReadWhole, keysOf, needsJoining, type Planning } from './columns.js';
import { type Key, originOf } from './links.js';
import { claim, columnNames } from './names.js';
import { mayMerge } from './types.js';

export interface SilverPlan {
  readonly table: Table;
  readonly columns: ReadonlyMap<Column, Entry>;
  readonly derived: readonly Entry[];
  readonly key: readonly string[];
  /** Why the table's key in the database is not silver's. */
  readonly keyProblem?: string | undefined;
}

/** The key's columns as one text, such as `H1|1042`, in the order of the table that they refer to. */
function joinedEntry(key: Key, columns: ReadonlyMap<Column, Entry>, planning: Planning, taken: Set<string>): Entry {
  const origin = originOf(key, planning.links.linked);
  const place = (column: Column): number => {
    const target = origin[key.indexOf(column)] ?? column;
    return target.table.columns.indexOf(target);
  };
  const ordered = key.toSorted((a, b) => place(a) - place(b));
  const parts = ordered.map((column, index) => {
    const name = identifier(columns.get(column)?.name ?? '');
    if (kindOf(column) !== 'text') return `CAST(${name} AS VARCHAR)`;
    // Escaping the separator keeps ('a|b', 'c') apart from ('a', 'b|c').
    return index === ordered.length - 1 ? name : `replace(replace(${name}, '%', '%25'), '|', '%7C')`;
  });
  const domain = planning.domainOf(origin);
  const target = origin[0] && nameOf(origin[0].table);
  return {
    name: claim(taken, `${domain}_key`),
    settings: { sql: parts.join(" || '|' || "), policy: 'pseudonymise', domain },
    reason: `the key of ${target} as one value: ${ordered.map(({ name }) => name).join('|')}`,
    domain,
    isOwned: true,
    isOrigin: sameColumns(key, origin),
  };
}

function keyProblem(table: Table, key: Key, planning: Planning): string | undefined {
  if (table.hasChildren) return 'its key may repeat among the tables that inherit from it';
  const merging = key.find(mayMerge);
  if (merging) return `silver could give two values of ${merging.name}, in its key, the same time`;
  const odd = key.find((column) => !isReadWhole(column, planning));
  return odd && `${odd.name}, in its key, may have values that silver would trim or could not read`;
}

export function planSilver(table: Table, planning: Planning): SilverPlan {
  const { links } = planning;
  const taken = new Set<string>();
  const readable = table.columns.filter((column) => column.readable);
  const names = columnNames(readable, taken);
  const freeName = (wanted: string): string => claim(taken, wanted);
  const columns = new Map(
    readable.map((column) => [column, columnEntry(column, names.get(column) ?? '', planning, freeName)]),
  );

  const ownKeys = readable[0] ? keysOf(readable[0], links) : [];
  const joined = [...ownKeys, ...table.foreignKeys.map((key) => key.columns)]
    .filter((key, index, all) => all.findIndex((other) => sameColumns(key, other)) === index)
    .filter((key) => key.every((column) => columns.has(column)) && needsJoining(key, links))
    .map((key) => ({ key, entry: joinedEntry(key, columns, planning, taken) }));
  const derived = joined.map(({ entry }) => entry);
  if ([...columns.values()].every(({ settings }) => settings.policy === 'drop')) {
    const settings = { sql: '1', type: 'integer', policy: 'keep' };
    derived.push({
      name: freeName('row_count'),
      settings,
      reason: 'every column is dropped, and a table needs one',
      isOwned: false,
    });
  }

  const key = keyOf(table);
  const problem = key && keyProblem(table, key, planning);
  if (!key || problem) return { table, columns, derived, key: [], keyProblem: problem };
  const asOne = joined.find((each) => sameColumns(each.key, key))?.entry.name;
  return { table, columns, derived, key: asOne ? [asOne] : key.map((column) => names.get(column) ?? '') };
}

const yamlOptions = { lineWidth: 0, singleQuote: true } as const;

/** A comment must stay on its line, whatever the database's names hold. */
const asComment = (text: string): string => ` ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')}`;

function entryNode(document: Document, { settings, reason }: Entry): Node {
  const node = document.createNode(settings, { flow: true });
  if (reason) node.comment = asComment(reason);
  return node;
}

/** One entry, as the line to paste under `columns`. */
export function entryLine(entry: Entry): string {
  const document = new Document({});
  document.set(entry.name, entryNode(document, entry));
  return document.toString(yamlOptions).trimEnd();
}

export function silverText({ table, columns, derived, key, keyProblem }: SilverPlan): string {
  const document = new Document({ description: table.description.trim() || undefined });
  document.commentBefore = ' Each policy is a guess from the catalogue, with its reason beside it. Review them.';
  if (key.length > 0) document.set('key', document.createNode(key, { flow: true }));
  else {
    const keep = document.createNode('keep');
    keep.comment = asComment(`no key, so equal rows are all kept${keyProblem ? `: ${keyProblem}` : ''}`);
    document.set('duplicates', keep);
  }
  for (const entry of columns.values()) {
    // A key is required anyway.
    const settings = key.includes(entry.name)
      ? { ...entry.settings, required: undefined, unreadable: undefined }
      : entry.settings;
    document.setIn(['columns', entry.name], entryNode(document, { ...entry, settings }));
  }
  for (const entry of derived) document.setIn(['derived', entry.name], entryNode(document, entry));
  return document.toString(yamlOptions);
}
