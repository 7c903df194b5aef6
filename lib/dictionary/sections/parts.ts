// The parts that the sections of every layer are made of. The search shows or hides each element of class `item`.
import { describeUnfollowed, type Lineage, type Origin, type TableLineage } from '../../lineage/index.js';
import type { Pipeline, Table } from '../../pipeline/pipeline.js';
import { breakable, type Content, type Html, html } from '../../report/page/html.js';
import { columnId, originList, separated, tableLink } from '../origins.js';

export interface Contents {
  readonly pipeline: Pipeline;
  /** The streams' tables included. */
  readonly tables: readonly Table[];
  readonly lineage: Lineage;
}

export const outcomes = {
  fail: 'the run fails',
  warn: 'the run warns',
  reject: 'the row is rejected',
  filter: 'the row is left out',
};

export const alsoUsing = (filters: readonly Origin[] = []): Content =>
  filters.length > 0 && html`<div class="also">Also depends on ${separated(originList(filters), ' ')}</div>`;

export type Fact = readonly [string, Content];

export interface ColumnRow {
  readonly name: string;
  readonly type: string;
  readonly cells: readonly Content[];
}

/** On a narrow screen each row becomes a card, in which `data-label` stands for the heading. */
export function columnTable(table: string, head: readonly string[], rows: readonly ColumnRow[]): Content {
  if (rows.length === 0) return undefined;
  const row = ({ name, type, cells }: ColumnRow): Html => html`<tr class="item" id="${columnId(table, name)}">
    <th scope="row"><code>${breakable(name)}</code> <small>${type}</small></th>
    ${cells.map((cell, index) => html`<td data-label="${head[index]}">${cell}</td>\n`)}</tr>`;
  return html`<table class="columns"><thead><tr>${['Column', ...head].map((text) => html`<th scope="col">${text}</th>`)}</tr></thead>
    <tbody>${rows.map(row)}</tbody></table>`;
}

export const folded = (summary: string, content: Content): Html =>
  html`<details class="item"><summary>${summary}</summary> ${content}</details>`;

export const sqlBlock = (sql: string): Html => html`<pre>${sql.trim()}</pre>`;

export interface ShownCheck {
  readonly name: string;
  readonly description: string;
  /** What happens when it is not met. */
  readonly outcome: string;
  readonly sql?: string | undefined;
}

export function checkList(checks: readonly ShownCheck[]): Content {
  const entry = ({ name, description, outcome, sql }: ShownCheck): Html =>
    html`<li><code>${breakable(name)}</code>: ${description} <span class="outcome">Otherwise ${outcome}.</span>
      ${sql !== description && sql && sqlBlock(sql)}</li>\n`;
  return checks.length > 0 && folded(`Checks (${checks.length})`, html`<ul class="checks">${checks.map(entry)}</ul>`);
}

export function rowFilters({ filters }: TableLineage): Content {
  const origins = originList(filters);
  const summary = `Source columns that filter, join, group or order its rows (${origins.length})`;
  return origins.length > 0 && folded(summary, html`<p class="origins">${separated(origins, ' ')}</p>`);
}

export const cautions = ({ unfollowed }: TableLineage): Content =>
  unfollowed.map((each) => html`<p class="caution" role="note">${describeUnfollowed(each)}</p>`);

export const names = (columns: readonly string[]): Content =>
  separated(columns.map((name) => html`<code>${name}</code>`));

/** `all` is every table, among which its readers are found. */
export function tableSection(table: Table, all: readonly Table[], facts: readonly Fact[], body: Content): Html {
  const links = (tables: readonly string[]): Content =>
    tables.length > 0 && separated([...new Set(tables)].map(tableLink));
  const shown: Fact[] = [
    ...facts,
    ['Reads', links(table.inputs)],
    ['Read by', links(all.filter(({ inputs }) => inputs.includes(table.name)).map(({ name }) => name))],
  ];
  return html`<section class="table" id="${table.name}">
    <header><h3>${breakable(table.name)}</h3> <p>${table.description}</p></header>
    <dl>${shown.map(([term, content]) => content && html`<dt>${term}</dt><dd>${content}</dd>`)}</dl>
    ${body}</section>\n`;
}
