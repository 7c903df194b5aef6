import { style as reportStyle } from '../report/page/style.js';

/** The report's look, with what only the dictionary has. */
export const style = `${reportStyle}
:root { --margin: max(12px, (100% - 1480px) / 2); --mono: Menlo, "DejaVu Sans Mono", "Liberation Mono", Consolas, monospace; }
html { scroll-padding-top: 68px; }
[hidden], .searching .overview, .layer:not(:has(.table:not([hidden]))), nav div:not(:has(li:not([hidden]))),
.columns:not(:has(.item:not([hidden]))) { display: none !important; }
code, pre, svg { font-family: var(--mono); font-size: 12px; }
pre { margin: 6px 0; padding: 10px 12px; white-space: pre-wrap; overflow-wrap: anywhere; background: var(--wash); border-radius: 6px; }

.search { position: sticky; top: 0; z-index: 1; display: flex; gap: 14px; align-items: center; padding: 10px var(--margin);
  background: #fff; border-bottom: 1px solid var(--rule); }
.search input { flex: 0 1 520px; min-width: 0; padding: 7px 10px; font: inherit; border: 1px solid var(--soft); border-radius: 6px; }
.search output { color: var(--soft); font-size: 13px; }
main { display: grid; grid-template-columns: 210px minmax(0, 1fr); gap: 20px; align-items: start; padding-top: 0; }
nav { position: sticky; top: 56px; max-height: calc(100vh - 56px); padding-block: 8px 20px; overflow-y: auto; font-size: 13px; }
nav b { display: block; margin-top: 10px; }
nav ul { list-style: none; line-height: 1.6; }
.layer > h2 { margin-top: 30px; }
section h3 { margin: 0 0 2px; font-size: 19px; }
section { padding: clamp(12px, 2vw, 20px); }
section dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 3px 14px; margin: 10px 0; font-size: 13px; align-items: baseline; }
dt, .outcome, .also { color: var(--soft); }
.caution { margin: 10px 0; padding: 8px 12px; border-radius: 6px; background: #fdeecf; color: #5c3b00; font-size: 14px; }

.columns { table-layout: fixed; overflow-wrap: anywhere; }
.columns thead th:first-child { width: 21%; }
.columns thead th:last-child { width: 46%; }
.columns tbody th { border-color: var(--rule); color: var(--ink); vertical-align: top; }
.columns tbody th code { font-size: 13px; }
.columns th small { font-weight: normal; }
.columns td:last-child, .origins, .checks { font-size: 13px; }
.columns div + div { margin-top: 4px; }
.columns a { display: inline-block; }
tr:target { background: #fff8dc; }
.also { font-size: 12px; }
.origin { display: inline-block; margin: 0 8px 2px 0; overflow-wrap: anywhere; }
.origins, .checks { margin-top: 6px; }
.checks { padding-left: 18px; }
.checks pre { padding-block: 5px; }
.checks li { margin-top: 4px; }
.outcome::before { content: "· "; }
summary { margin-top: 8px; font-size: 13px; }
.badge { padding: 1px 7px; font-size: 11px; white-space: nowrap; background: #e6ebee; color: #3d4c57; }
.badge.pseudonymise { background: #e6e0f7; color: #46308c; }
.badge.generalise { background: #dcf1e4; color: #1b5e37; }
.badge.redact { background: #fdeecf; color: #754c00; }
.badge.drop { background: #fbe0da; color: #8c2a16; }

svg { display: block; width: 100%; margin: auto; }
svg path { fill: none; stroke: #9fb0bb; }
svg text { text-anchor: middle; fill: var(--ink); }
svg .via { fill: var(--soft); font-size: 11px; }
svg .heading { text-anchor: start; font: bold 14px Arial, Helvetica, sans-serif; }
svg .bronze rect { fill: #f6e6da; stroke: #b9835a; }
svg .silver rect { fill: #edf1f4; stroke: #8a9aa6; }
svg .gold rect { fill: #fdeeb8; stroke: #c29a1c; }
svg .dimension rect { fill: #fffaea; stroke: #d8c27a; }
svg .own { stroke: none; stroke-width: 2.5; pointer-events: none; }
svg a:is(:hover, :focus) :is(path, rect) { stroke: var(--main); }
.stars { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 12px; margin-top: 12px; }
.stars > div { display: grid; padding: 8px; border: 1px solid var(--rule); border-radius: 6px; }

@media (max-width: 900px) {
  main { display: block; }
  nav { position: static; max-height: none; padding-bottom: 0; }
  nav ul { display: flex; flex-wrap: wrap; gap: 0 12px; }
  .searching nav { display: none; }
}
@media (max-width: 640px) {
  .columns thead, .columns td:empty { display: none; }
  .columns, .columns :is(tbody, tr, th, td) { display: block; }
  .columns tr { padding: 7px 0; border-top: 1px solid var(--rule); }
  .columns tbody :is(th, td) { padding: 1px 0; border: 0; }
  .columns th small { display: inline; }
  .columns td:last-child { margin-top: 3px; padding-left: 8px; border-left: 2px solid var(--rule); }
  .columns td:last-child::before { content: attr(data-label); display: block; color: var(--soft); font-size: 11px; }
  .stars > div { padding: 6px 0; border-width: 1px 0 0; border-radius: 0; }
}
@media print {
  main { display: block; }
  .search { display: none; }
  svg { min-width: 0 !important; }
  details::details-content { content-visibility: visible; }
}
`;
