export const style = `
:root { --ink: #1c2b36; --soft: #566672; --rule: #dde4e9; --main: #17698a; --deep: #0f3a4d; --wash: #f2f5f7;
  --margin: max(12px, (100% - 1080px) / 2); }
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0; background: var(--wash); color: var(--ink); font: 15px/1.45 Arial, Helvetica, sans-serif;
  overflow-wrap: break-word; }
h1, h2, h3, h4, p, dl, dd, figure, ol, ul { margin: 0; padding: 0; }
small { display: block; color: var(--soft); font-size: 12px; }
main, footer, .banner, .synthetic { padding: 20px var(--margin); }
footer { padding-top: 0; color: var(--soft); font-size: 13px; }
.banner { padding-block: 32px 26px; background: var(--deep); color: #fff; }
h1 { font-size: clamp(24px, 4vw, 32px); line-height: 1.2; margin-bottom: 6px; }
.synthetic { padding-block: 10px; background: #fdeecf; color: #5c3b00; }
.release { margin-top: 8px; color: #b5d3e0; font-size: 13px; }

.tiles { display: flex; flex-wrap: wrap; gap: 12px; }
.tiles > div, section { background: #fff; border: 1px solid var(--rule); border-radius: 8px; }
.tiles > div { flex: 1 1 150px; padding: 14px 16px; }
main > .tiles > div { flex-basis: max(150px, 30%); }
.tiles dt { font-weight: bold; font-size: 14px; }
.tiles dd { color: var(--soft); font-size: 13px; }
.tiles .amount { color: var(--main); font-size: clamp(22px, 3vw, 30px); font-weight: bold; white-space: nowrap; }
.period, .tiles .period { color: var(--ink); font-size: 13px; }
.change b { color: var(--ink); white-space: nowrap; }
nav ol { margin-top: 18px; columns: 260px; list-style-position: inside; color: var(--soft); font-size: 14px; line-height: 1.8; }
nav li:last-child { list-style: none; }
a { color: var(--main); text-decoration: none; }
a:hover { text-decoration: underline; }

section { margin-top: 18px; padding: clamp(12px, 2.5vw, 26px); }
h2 { font-size: 21px; line-height: 1.25; margin-bottom: 6px; }
h2 span { color: var(--main); margin-right: 4px; }
h3 { font-size: 17px; margin: 28px 0 10px; }
.terms { margin-top: 10px; padding: 8px 12px; font-size: 14px;
  background: var(--wash); border-radius: 6px; }
.terms dt { display: inline; font-weight: bold; margin-right: 6px; }
.terms dd { display: inline; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 400px), 1fr)); gap: 28px 40px;
  align-items: start; margin-top: 18px; }
figcaption { font-weight: bold; font-size: 16px; }
.chart svg { display: block; width: 100%; max-width: 490px; height: auto; }
.map path { stroke: #52646f; stroke-width: .5; stroke-linejoin: round; }
.map text { font-size: 14px; font-weight: bold; text-anchor: middle; fill: var(--ink); stroke: #fff; stroke-width: 3;
  paint-order: stroke; stroke-linejoin: round; pointer-events: none; }
.map .name { font-size: 13px; font-weight: normal; }
.legend, .note { color: var(--soft); font-size: 13px; margin: 4px 0 8px; }
.legend span { margin-left: 14px; color: var(--ink); }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; }
.scale span { display: inline-block; margin: 0 14px 0 0; }

.scroll { overflow-x: auto; }
.long { max-height: 480px; overflow-y: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 6px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { color: var(--soft); font-size: 12px; vertical-align: bottom; border-color: var(--soft); }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
td em { color: var(--soft); }
summary { margin-top: 10px; font-size: 14px; color: var(--main); cursor: pointer; }
.ledger { display: flex; flex-wrap: wrap; gap: 16px 40px; margin-top: 14px; }
.ledger > :first-child { flex: 3 1 400px; }
.ledger > :last-child { flex: 1 1 200px; }
.badge { padding: 2px 8px; border-radius: 10px; font-size: 12px; background: #fbe0da; color: #8c2a16; }
.badge.warned { background: #fdeecf; color: #754c00; }
.badge.passed { background: #dcf1e4; color: #1b5e37; }

.stages, .stages ul { list-style: none; }
.stages > li { display: flex; flex-wrap: wrap; gap: 10px; }
.stages > li + li::before { content: "↓"; width: 100%; margin: 2px 0 -8px; text-align: center; color: var(--soft); font-size: 20px; }
.stages > li > div { flex-basis: 240px; padding: 10px 12px; background: var(--wash); border-radius: 6px; }
.stages h4 { font-size: 13px; color: var(--main); margin-bottom: 4px; }
.stages ul { display: grid; grid-template-columns: repeat(auto-fill, 216px); gap: 6px 22px; align-items: start; }
.stages ul li { display: grid; grid-template-columns: 1fr auto; gap: 1px 8px; font-size: 13px; }
.stages b, .stages small { grid-column: 1 / -1; }
.stages b { height: 5px; overflow: hidden; background: var(--rule); }
.stages i { display: block; height: 5px; min-width: 2px; background: var(--main); }
.stages .reused i { background: var(--soft); }

@media (max-width: 480px) {
  main { padding-inline: 6px; }
  nav { padding-inline: 12px; }
  table { font-size: 13px; }
  th { font-size: 11px; }
  .fold th { overflow-wrap: anywhere; hyphens: auto; }
  th, td { padding-inline: 3px; }
  figure td.number { padding-left: 9px; }
  .stages ul { grid-template-columns: 1fr; }
  .ledger table, .ledger th { font-size: 11px; }
}
@page { margin: 14mm 12mm; }
@media print {
  :root { --margin: 0px; }
  body { background: none; font-size: 13px; }
  .banner { padding: 0; background: none; color: var(--deep); }
  .release { color: var(--soft); }
  nav { display: none; }
  section { border: 0; padding: 10px 0 0; }
  header, .chart, tr, .tiles, .ledger, .stages > li > div { break-inside: avoid; }
  section > header, figcaption, figcaption + p, h3, h3 + .note { break-after: avoid; }
  .tiles > div { flex-basis: 120px; padding: 8px; }
  .tiles dt, .tiles dd, .terms, .legend, .note, .stages ul li { font-size: 11px; }
  .stages > li > div { flex-basis: 220px; }
  .stages ul { grid-template-columns: repeat(auto-fill, 196px); }
  .chart svg { max-width: 280px; }
  .tiles .amount { font-size: 20px; }
  .figures { grid-template-columns: 1fr 1fr; column-gap: 24px; }
  .fold > summary { display: none; }
  .fold::details-content { content-visibility: visible; }
  .synthetic { padding: 6px 8px; margin-bottom: 10px; }
  table { font-size: 11px; line-height: 1.2; }
  th, small { font-size: 10px; }
  th, td { padding: 2px 4px; }
  .scroll { overflow: visible; }
  .long { max-height: none; overflow: visible; }
}
`;
