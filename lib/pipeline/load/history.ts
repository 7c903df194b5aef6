import type { Column, History } from '../pipeline.js';
import { type HistoryKind, historyFields, type Role } from '../schema/history.js';
import type { ModelFile } from '../schema/model.js';
import type { YamlFile } from './files.js';
import { unknownName } from './problems.js';

const roleColumns: Record<Role, Omit<Column, 'name'>> = {
  surrogate_key: { type: 'text', description: 'Identifies this version of the key, and never changes.' },
  valid_from: { type: 'timestamp', description: 'The start of this version (UTC), included. 1900 for the first.' },
  valid_to: { type: 'timestamp', description: 'The end of this version (UTC), excluded. NULL while it is current.' },
  is_current: { type: 'boolean', description: 'Whether this version still holds. A deleted key has no such row.' },
  version: { type: 'integer', description: 'The rank of this version for its key, from 1.' },
  hash_key: { type: 'text', description: 'The hash of the business key.' },
  hashdiff: { type: 'text', description: 'The hash of the descriptive columns.' },
  load_time: { type: 'timestamp', description: 'When the row was loaded (UTC).' },
  record_source: { type: 'text', description: 'Where the row comes from.' },
};

/** The generated columns and the settings of each kind. The first role is the table's first column; the others come last. */
const kinds: Record<HistoryKind, { roles: [Role, ...Role[]]; settings: string[] }> = {
  scd2: { roles: ['surrogate_key', 'valid_from', 'valid_to', 'is_current', 'version'], settings: ['track'] },
  hub: { roles: ['hash_key', 'load_time', 'record_source'], settings: ['record_source'] },
  link: { roles: ['hash_key', 'load_time', 'record_source'], settings: ['record_source', 'hubs'] },
  satellite: { roles: ['hash_key', 'hashdiff', 'load_time', 'record_source'], settings: ['record_source', 'parent'] },
};

export function checkHistorySettings({ value, report }: YamlFile<ModelFile>): void {
  const allowed = value.kind === 'table' ? [] : ['generated', ...kinds[value.kind].settings];
  for (const setting of Object.keys(historyFields).filter((each) => each in value && !allowed.includes(each))) {
    report([setting], `does not apply to the kind ${value.kind}`);
  }
}

function checkKind({ value, report }: YamlFile<ModelFile>, kind: HistoryKind, others: readonly string[]): void {
  if (value.key.length === 0) report(['kind'], `the kind ${kind} needs a key: the columns of the business key`);
  if (value.engine === 'athena') report(['engine'], 'history is loaded by duckdb: read a model that runs on athena');
  for (const role of Object.keys(value.generated ?? {})) {
    const { roles } = kinds[kind];
    if (!roles.some((each) => each === role)) report(['generated', role], unknownName('generated column', role, roles));
  }
  for (const column of (value.track ?? []).filter((each) => !others.includes(each))) {
    report(['track'], unknownName('column outside the key', column, others));
  }
  if ((kind === 'hub' || kind === 'link') && others.length > 0) {
    report(['columns'], `a ${kind} holds its key alone: move ${others.join(', ')} to a satellite`);
  }
  if (kind === 'satellite' && others.length === 0) report(['columns'], 'a satellite needs a column outside its key');
  if (kind === 'satellite' && !value.parent)
    report(['kind'], 'a satellite needs parent: its hub or link, as table.column');
  if (kind === 'link' && Object.keys(value.hubs ?? {}).length < 2) report(['hubs'], 'a link needs two hubs or more');
  for (const [hub, { columns }] of Object.entries(value.hubs ?? {})) {
    for (const column of columns.filter((each) => !value.key.includes(each))) {
      report(['hubs', hub, 'columns'], unknownName('key column', column, value.key));
    }
  }
}

/** The columns and the key of the stored table: the model's own columns, and those that its kind generates. */
export function buildHistory(
  yaml: YamlFile<ModelFile>,
  kind: HistoryKind,
  snapshot: readonly Column[],
): { history: History; columns: Column[]; key: string[] } {
  const { key, track, hubs = {}, generated: names = {}, record_source: recordSource } = yaml.value;
  const others = snapshot.map(({ name }) => name).filter((name) => !key.includes(name));
  checkKind(yaml, kind, others);
  const nameOf = (role: Role): string => names[role] ?? role;
  const columnOf = (role: Role): Column => ({ name: nameOf(role), ...roleColumns[role] });
  const [first, ...last] = kinds[kind].roles;
  const columns = [
    columnOf(first),
    ...Object.entries(hubs).map(([name, hub]) => ({ name, type: 'text', description: `Joins ${hub.references}.` })),
    ...snapshot,
    ...last.map(columnOf),
  ];
  for (const { name } of columns.filter((each, index) => columns.findIndex((c) => c.name === each.name) < index)) {
    yaml.report(['columns', name], `the kind ${kind} generates a column ${name}: rename one of the two`);
  }
  const hashes = {
    [nameOf(first)]: kind === 'scd2' ? [...key, nameOf('version')] : key,
    ...Object.fromEntries(Object.entries(hubs).map(([name, hub]) => [name, hub.columns])),
    ...(kind === 'satellite' && { [nameOf('hashdiff')]: others }),
  };
  const generated = Object.fromEntries(kinds[kind].roles.map((role) => [role, nameOf(role)]));
  return {
    history: { kind, key, generated, hashes, snapshot, tracked: track ?? others, recordSource },
    columns,
    key: kind === 'satellite' ? [nameOf(first), nameOf('load_time')] : [nameOf(first)],
  };
}
