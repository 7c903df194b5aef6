// The data dictionary: one page made from the definition alone, so that it holds no value of the data.
import { createHash } from 'node:crypto';
import { lineageOf, lineageWarnings } from '../lineage/index.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { type Content, html } from '../report/page/html.js';
import { flowOf } from './flow.js';
import { policyBadge, policyMeanings, tableLink } from './origins.js';
import { searchScript } from './search.js';
import { sectionOf } from './sections/index.js';
import type { Contents } from './sections/parts.js';
import { starsOf } from './stars.js';
import { style } from './style.js';

const layers = [
  { layer: 'gold', title: 'Gold', note: 'The tables that analysts query.' },
  { layer: 'silver', title: 'Silver', note: 'The sources, once typed, checked and protected by their policies.' },
  {
    layer: 'bronze',
    title: 'Bronze',
    note: 'The sources as they came, stored as text. Each column is shown with the type that silver reads it as. A source may have more columns than its definition lists, and those go no further.',
  },
];

function overviewOf({ tables }: Contents): { id: string; title: string; content: Content }[] {
  const stars = starsOf(tables.filter((table) => table.layer === 'gold'));
  const starSchema = html`<p class="note">Each model is drawn with the tables that it refers to. Under each table is the model's column that joins it.</p>
    <div class="stars">${stars}</div>`;
  const flow = html`<p class="note">Data goes from left to right. Point at a table to see what it reads and what reads it.</p>
    ${flowOf(tables)}`;
  const policies = html`<p class="note">Each source column has a policy, which says what silver stores of it.</p>
    <dl>${Object.entries(policyMeanings).map(([policy, meaning]) => html`<dt>${policyBadge(policy)}</dt><dd>${meaning}</dd>`)}</dl>`;
  // A table's name has no hyphen, so these ids are free.
  return [
    ...(stars.length > 0 ? [{ id: 'star-schema', title: 'Star schema', content: starSchema }] : []),
    { id: 'table-flow', title: 'Flow of tables', content: flow },
    { id: 'privacy-policies', title: 'Privacy policies', content: policies },
  ];
}

function page(contents: Contents): string {
  const { pipeline, tables } = contents;
  const overview = overviewOf(contents);
  const groups = layers
    .map((group) => ({
      ...group,
      members: tables.filter(({ layer }) => layer === group.layer).sort((a, b) => a.name.localeCompare(b.name, 'en')),
    }))
    .filter(({ members }) => members.length > 0);
  const title = `Data dictionary of ${pipeline.name}`;
  const scriptHash = createHash('sha256').update(searchScript).digest('base64');
  return html`<!doctype html>
  <html lang="en"><head><meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${scriptHash}'">
  <link rel="icon" href="data:,"><title>${title}</title><style>${{ markup: style }}</style></head>
  <body><header class="banner"><h1>${title}</h1><p>${pipeline.description}</p>
  <p class="release">Tables: ${groups.map(({ layer, members }) => `${members.length} ${layer}`).join(', ')}.
  This page is made from the pipeline's definition, and holds no data.</p></header>
  <div class="search" role="search" hidden>
  <input type="search" aria-label="Search" placeholder="Search tables, columns, sources and policies"><output></output></div>
  <main><nav><div class="overview"><b>Overview</b><ul>${overview.map(({ id, title }) => html`<li><a href="#${id}">${title}</a></li>`)}</ul></div>
  ${groups.map(({ title, members }) => html`<div><b>${title}</b><ul>${members.map(({ name }) => html`<li>${tableLink(name)}</li>`)}</ul></div>`)}</nav>
  <div>${overview.map(({ id, title, content }) => html`<section class="overview" id="${id}"><h2>${title}</h2>${content}</section>`)}
  ${groups.map(
    ({ title, note, members }) => html`<div class="layer"><h2>${title}</h2><p class="note">${note}</p>
      ${members.map((table) => sectionOf(table, contents))}</div>`,
  )}</div></main>
  <script>${{ markup: searchScript }}</script></body></html>\n`.markup;
}

/** One HTML page that loads nothing. `warn` is told of SQL that lineage could not follow, as the page's reader is. */
export async function renderDictionary(pipeline: Pipeline, warn?: (warning: string) => void): Promise<string> {
  const lineage = await lineageOf(pipeline);
  for (const warning of lineageWarnings(lineage)) warn?.(warning);
  const tables = [...pipeline.tables, ...pipeline.streams.flatMap(({ model, totals }) => [model, ...totals])];
  return page({ pipeline, tables, lineage });
}
