import type { TableLineage } from '../../lineage/index.js';
import type { SilverTable } from '../../pipeline/pipeline.js';
import { type Content, type Html, html } from '../../report/page/html.js';
import { duplicateKeyFinding, rulesOf } from '../../silver/rules.js';
import { originList, separated } from '../origins.js';
import {
  alsoUsing,
  type Contents,
  cautions,
  checkList,
  columnTable,
  type Fact,
  folded,
  names,
  outcomes,
  rowFilters,
  sqlBlock,
  tableSection,
} from './parts.js';

function silverGrain({ key, duplicates }: SilverTable): Content {
  if (key.length > 0) return ['One row for each ', names(key)];
  return duplicates === 'keep' ? 'One row for each source row' : 'One row for each distinct source row';
}

export function silverSection(table: SilverTable, traced: TableLineage, { pipeline, tables }: Contents): Html {
  const rows = table.columns.map((column) => {
    const { sources = [], filters } = traced.columns.find((each) => each.name === column.name) ?? {};
    const { domain, unless } = column.pseudonym ?? {};
    const about = [
      column.description,
      domain &&
        html` <small>pseudonym in the domain ${domain}${unless && html`, but in clear when <code>${unless}</code>`}</small>`,
      column.redacted && html` <small>redacted</small>`,
    ];
    return { ...column, cells: [about, [separated(originList(sources), ' '), alsoUsing(filters)]] };
  });
  const rules = [...rulesOf(pipeline, table), ...(table.key.length > 0 ? [duplicateKeyFinding(table, 0)] : [])];
  const checks = rules.map(({ rule, description, action }) => ({
    name: rule,
    description,
    outcome: outcomes[action],
    sql: table.checks.find(({ name }) => name === rule)?.require,
  }));
  const derived = table.derived.map(({ name, sql }) => `${sql.trim()} AS ${name}`);
  const facts: Fact[] = [
    ['Grain', silverGrain(table)],
    ['Key', table.key.length > 0 && names(table.key)],
  ];
  return tableSection(table, tables, facts, [
    cautions(traced),
    columnTable(table.name, ['Description', 'Made from'], rows),
    rowFilters(traced),
    checkList(checks),
    derived.length > 0 && folded('SQL of the derived columns', sqlBlock(derived.join(',\n\n'))),
  ]);
}
