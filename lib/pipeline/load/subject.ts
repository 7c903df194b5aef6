import { ownershipOf } from '../ownership.js';
import type { Table } from '../pipeline.js';
import type { Subject } from '../schema/subject.js';
import type { YamlFile } from './files.js';
import { unknownName } from './problems.js';

export function checkSubject(
  { value, report }: YamlFile<{ subject?: Subject | undefined }>,
  tables: readonly Table[],
): void {
  if (!value.subject) return;
  const { domain, owns, unlinked, no_people } = value.subject;
  const silver = tables.filter((table) => table.layer === 'silver');
  const all = new Set(silver.flatMap((table) => table.columns.flatMap((column) => column.pseudonym?.domain ?? [])));
  if (!all.has(domain)) report(['subject', 'domain'], unknownName('domain', domain, all));
  const reached = ownershipOf(silver, value.subject).flatMap(({ defines }) => defines.map((column) => column.domain));
  all.delete(domain);
  for (const owned of owns.filter((each) => !reached.includes(each))) {
    const unreached = `no table has ${owned} beside ${domain}, or beside an owned domain that leads to ${domain}`;
    report(['subject', 'owns'], all.has(owned) ? unreached : unknownName('domain', owned, all));
  }
  for (const [owned, given] of Object.entries(value.subject.defined_by ?? {})) {
    const columns = silver.flatMap(({ source, columns }) =>
      columns.flatMap(({ name, pseudonym }) => (pseudonym?.domain === owned ? `${source.name}.${name}` : [])),
    );
    if (!columns.includes(given))
      report(['subject', 'defined_by', owned], unknownName(`column of ${owned}:`, given, columns));
  }
  const sources = tables.flatMap((table) => (table.layer === 'bronze' ? table.source.name : []));
  const bronzeOnly = sources.filter((name) => !silver.some(({ source }) => source.name === name));
  for (const source of unlinked.filter((each) => !bronzeOnly.includes(each))) {
    report(['subject', 'unlinked'], unknownName('source with no silver table:', source, bronzeOnly));
  }
  for (const source of (no_people ?? []).filter((each) => !sources.includes(each))) {
    report(['subject', 'no_people'], unknownName('source', source, sources));
  }
}
