import type { GoldTable } from '../pipeline/pipeline.js';
import { type Html, html } from '../report/page/html.js';
import { at, boxWidth, drawing, tableBox } from './drawing.js';

const gap = 24;
const rowHeight = 48;

export const referencesOf = ({ checks }: GoldTable) => checks.flatMap(({ reference }) => reference ?? []);

/** The model in the middle, and on both sides the tables that it refers to, each with the column that does. */
function starOf(model: GoldTable): Html {
  const references = referencesOf(model);
  const rows = Math.ceil(references.length / 2);
  const height = rows * rowHeight;
  const [right, left] = [references.slice(0, rows), references.slice(rows)];
  const widthOf = (side: typeof references): number => boxWidth(side.flatMap(({ table, column }) => [table, column]));
  const centre = {
    x: left.length > 0 ? widthOf(left) + gap : 0,
    y: height / 2,
    width: boxWidth([model.name]),
    height: 38,
  };
  const edge = centre.x + centre.width;
  const drawSide = (side: typeof references, x: number, from: number, to: number): Html[] =>
    side.map(({ table, column }, index) => {
      const y = centre.y + (index - (side.length - 1) / 2) * rowHeight;
      const line = html`<path d="M${at(from, centre.y)}L${at(to, y)}"/>`;
      return tableBox(table, 'dimension', { x, y, width: widthOf(side), height: 38 }, column, line);
    });
  return drawing(`What ${model.name} refers to`, edge + gap + widthOf(right), height, [
    drawSide(left, 0, centre.x, centre.x - gap),
    drawSide(right, edge + gap, edge, edge + gap),
    tableBox(model.name, 'gold', centre),
  ]);
}

/** One star for each model that has references, the largest first. */
export function starsOf(models: readonly GoldTable[]): Html[] {
  return models
    .filter((model) => referencesOf(model).length > 0)
    .toSorted((a, b) => referencesOf(b).length - referencesOf(a).length)
    .map(starOf);
}
