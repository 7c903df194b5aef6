import type { Figure } from '../../pipeline/schema/report.js';
import type { Shown } from '../shown.js';
import { type Content, html } from './html.js';
import type { Wording } from './wording.js';

/** A rate moves by points, and anything else by a share of what it was. No colour says whether that is good. */
function changeText(now: number, before: number, figure: Figure, wording: Wording): string {
  const isRate = figure.unit === '%';
  const isShare = !isRate && before !== 0;
  const change = isShare ? (100 * (now - before)) / Math.abs(before) : now - before;
  const measure = isShare
    ? { decimals: 1, unit: '%' }
    : { ...figure, unit: isRate ? wording.words.points : figure.unit };
  if (Number(change.toFixed(measure.decimals)) === 0) return wording.words.unchanged;
  return `${change > 0 ? '▲\u00a0+' : '▼\u00a0−'}${wording.amount(Math.abs(change), measure)}`;
}

function comparison(figure: Figure, now: ReturnType<Shown['figure']>, wording: Wording): Content {
  const { before } = now;
  if (!before || now.hidden || now.value === null) return undefined;
  const period = wording.period(before.period);
  if (before.hidden || before.value === null) return html`<dd>${wording.words.noComparison(period)}</dd>`;
  const change = changeText(Number(now.value), Number(before.value), figure, wording);
  const against = wording.words.against(wording.amount(before.value, figure), period);
  return html`<dd class="change"><b>${change}</b> ${against}</dd>`;
}

function tile(figure: Figure, shown: Shown, wording: Wording): Content {
  const { words } = wording;
  const now = shown.figure(figure);
  const amount = html`<dd class="amount">${now.hidden ? words.hidden : wording.amount(now.value, figure)}</dd>`;
  const period = html`<dd class="period">${wording.period(now.period, figure.period)}</dd>`;
  const notes = [now.hidden && words.hiddenWhy, figure.note].map((note) => note && html`<dd>${note}</dd>`);
  return html`<div><dt>${figure.title}</dt>${amount}${period}${comparison(figure, now, wording)}${notes}</div>`;
}

export const keyFigures = (figures: readonly Figure[], shown: Shown, wording: Wording): Content =>
  figures.length > 0 && html`<dl class="tiles">${figures.map((figure) => tile(figure, shown, wording))}</dl>`;
