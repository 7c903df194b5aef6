// Rows by layer, rejects and checks. In a pipeline about people, each count is rounded before anything is made of it.
import type { Counts, Manifest } from '../../lake/manifest.js';
import type { Release } from '../../lake/releases.js';
import { roundRows, rowStep } from '../disclosure.js';
import type { Words } from './english.js';
import { breakable, type Content, type Html, html, table } from './html.js';
import type { Wording } from './wording.js';

/** Writes the sum of some counts. Rounding the true sum would tell more than its rounded parts do. */
function sumText(parts: readonly number[], personal: boolean, wording: Wording): string {
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  if (!personal) return wording.count(sum(parts));
  const rounded = sum(parts.map(roundRows));
  const ceiling = parts.filter(Boolean).length * rowStep;
  return rounded > 0 ? `${wording.count(rounded)}+` : ceiling > 0 ? `<\u00a0${wording.count(ceiling)}` : '0';
}

const fateNames = ['duplicates', 'rejected', 'filtered', 'written'] as const;
const fates = (counts: Counts): number[] => fateNames.map((fate) => counts[fate]);

export function rowsByLayer({ tables }: Release, personal: boolean, wording: Wording): Html {
  const { words } = wording;
  const inLayer = (layer: Manifest['layer']): Manifest[] =>
    Object.values(tables).filter((each) => each.layer === layer);
  const [silver, gold] = [inLayer('silver'), inLayer('gold')];
  // Few pipelines filter, and a phone has little room.
  const columns = fateNames.filter((fate) => fate !== 'filtered' || silver.some(({ counts }) => counts.filtered > 0));
  const line = (name: string, counts: Counts): Content[] => [
    breakable(name),
    sumText(fates(counts), personal, wording),
    ...columns.map((fate) => sumText([counts[fate]], personal, wording)),
  ];
  // Silver accounts for every row of its source. Bronze's own count, less an exact total, could tell the rejects.
  const bronzeRows = personal
    ? silver.flatMap(({ counts }) => fates(counts))
    : inLayer('bronze').map(({ counts }) => counts.written);
  const written = (manifests: readonly Manifest[]): number[] => manifests.map(({ counts }) => counts.written);
  const layers: [string, number[], string][] = [
    ['Bronze', bronzeRows, personal ? words.receivedForSilver : words.received],
    ['Silver', written(silver), words.typed],
    ['Gold', written(gold), words.rowsPublished],
  ];
  return html`<dl class="tiles">${layers.map(
    ([layer, parts, note]) =>
      html`<div><dt>${layer}</dt><dd class="amount">${sumText(parts, personal, wording)}</dd><dd>${note}</dd></div>`,
  )}</dl>
    <div class="ledger">${table(
      [words.silverTable, words.fates.read, ...columns.map((fate) => words.fates[fate])],
      silver.map(({ name, counts }) => line(name.replace(/^silver_/, ''), counts)),
    )}${table(
      [words.goldTable, words.rows],
      gold.map(({ name, counts }) => [breakable(name), sumText([counts.written], personal, wording)]),
    )}</div>`;
}

export function checksAndRejects({ tables, checks }: Release, personal: boolean, wording: Wording): Html {
  const { words } = wording;
  const line = (
    outcome: keyof Words['outcomes'],
    name: string,
    rule: string,
    description: string,
    rows: number,
  ): Content[] => [
    html`<span class="badge ${outcome}">${words.outcomes[outcome]}</span>`,
    html`${breakable(name)}: ${breakable(rule)}<small>${description}</small>`,
    sumText([rows], personal, wording),
  ];
  // Silver counts bronze's malformed lines among its own rejects.
  const findings = Object.values(tables).flatMap(({ layer, name, findings: all }) =>
    (layer === 'bronze' ? [] : all).map(({ action, rule, description, rows }) =>
      line(action === 'warn' ? 'warned' : 'rejected', name, rule, description, rows),
    ),
  );
  const lines = (passed: boolean): Content[][] =>
    checks
      .filter(({ status }) => (status === 'passed') === passed)
      .map((check) => line(check.status, check.table, check.name, check.description, check.failing));
  const head = words.checkColumns;
  const [broken, passed] = [[...findings, ...lines(false)], lines(true)];
  return html`${broken.length > 0 ? table(head, broken, 2) : html`<p>${words.noBrokenRule}</p>`}
    ${passed.length > 0 && html`<details><summary>${words.checksPassed(passed.length, checks.length)}</summary>${table(head, passed, 2)}</details>`}`;
}
