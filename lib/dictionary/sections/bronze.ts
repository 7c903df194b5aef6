import { usesOf } from '../../lineage/index.js';
import type { BronzeTable } from '../../pipeline/pipeline.js';
import { type Html, html } from '../../report/page/html.js';
import { columnLink, groupsOf, policyBadge, separated, tableLink } from '../origins.js';
import { type Contents, columnTable, type Fact, names, tableSection } from './parts.js';

/** Lineage read forwards: each source column, with the gold columns that are made from it. */
export function bronzeSection(table: BronzeTable, { tables, lineage }: Contents): Html {
  const { source } = table;
  const listed = tables.flatMap((each) =>
    each.layer === 'silver' && each.inputs.includes(table.name) ? each.sourceColumns : [],
  );
  const byName = groupsOf(listed, ({ from }) => from);
  const inLayouts = source.kind === 'files' ? source.layouts.flatMap(({ columns }) => columns) : [];
  const rows = [...new Set([...byName.keys(), ...inLayouts.map(({ name }) => name)])].map((name) => {
    const readings = byName.get(name) ?? [];
    const uses = readings.map((column) => usesOf(lineage, column));
    const made = uses.flatMap(({ columns }) => columns);
    const filtered = [...new Set(uses.flatMap(({ goldTables }) => goldTables))].filter(
      (gold) => !made.some((each) => each.table === gold),
    );
    const about = readings.map(({ policy, description }) => html`<div>${policyBadge(policy)} ${description}</div>`);
    const deciding = [...lineage].filter(
      ([, { layer, filters }]) => layer === 'silver' && filters.some(({ column }) => readings.includes(column)),
    );
    const goesInto = [
      made.length > 0
        ? separated(made.map((each) => columnLink(each.table, each.name)))
        : html`<small>No column</small>`,
      filtered.length > 0 && html` <div class="also">Also affects ${separated(filtered.map(tableLink))}</div>`,
      deciding.map(([silver]) => html` <div class="also">Decides which rows ${tableLink(silver)} keeps</div>`),
    ];
    const type = [...new Set(readings.map(({ value }) => value.type))].join(', ') || 'text';
    return { name, type, cells: [readings.length > 0 ? about : policyBadge('bronze only'), goesInto] };
  });
  const origin =
    source.kind === 'files'
      ? ['Files named ', names(source.patterns)]
      : ['The PostgreSQL table ', names([[source.schema ?? [], source.table].flat().join('.')])];
  const facts: Fact[] = [
    ['Source', origin],
    ['Grain', 'One row for each source row'],
    ['Read by', listed.length === 0 && 'No silver table, so it stays in bronze'],
  ];
  return tableSection(table, tables, facts, columnTable(table.name, ['Policy', 'Goes into'], rows));
}
