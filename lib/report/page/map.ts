// A map of France, each area shaded by its value.
import { UsageError } from '../../pipeline/errors.js';
import type { Chart } from '../../pipeline/schema/report.js';
import type { ShownRow } from '../figures.js';
import { areaKey, mapSize, type Outline, outlinesOf } from '../outlines.js';
import { type Content, type Html, html } from './html.js';
import type { Wording } from './wording.js';

const shades = ['#e1f0f5', '#b0d6e4', '#72b1cb', '#2f7fa3', '#0f4a66'];
const blank = '#d9d4cc';

type MapChart = Pick<Chart, 'title' | 'value' | 'areas'>;

interface DrawnMap {
  readonly picture: Html;
  readonly legend: Html;
  /** The rows whose label names no area. */
  readonly unplaced: readonly ShownRow[];
}

function placed(rows: readonly ShownRow[], outlines: readonly Outline[]): Map<ShownRow, Outline> {
  const byKey = new Map(outlines.flatMap((outline) => outline.keys.map((key) => [key, outline])));
  const places = new Map<ShownRow, Outline>();
  for (const row of rows) {
    const outline = byKey.get(areaKey(row.label));
    if (outline) places.set(row, outline);
  }
  return places;
}

/** Regions, unless more of the labels are departments. */
function chooseAreas(rows: readonly ShownRow[], { areas }: MapChart): { outlines: Outline[]; isRegions: boolean } {
  if (areas) return { outlines: outlinesOf(areas), isRegions: areas === 'regions' };
  const [regions, departments] = [outlinesOf('regions'), outlinesOf('departments')];
  const isRegions = placed(rows, regions).size >= placed(rows, departments).size;
  return { outlines: isRegions ? regions : departments, isRegions };
}

/** Up to five classes with about as many areas in each, so that one large value does not make the rest look alike. */
function classesOf(values: readonly number[]): { low: number; high: number; shade: string }[] {
  const sorted = values.toSorted((a, b) => a - b);
  const starts = shades.flatMap((_, index) => sorted[Math.floor((index * sorted.length) / shades.length)] ?? []);
  const lows = [...new Set(starts)];
  return lows.map((low, index) => ({
    low,
    high: sorted.findLast((value) => value < (lows[index + 1] ?? Number.POSITIVE_INFINITY)) ?? low,
    shade: shades[lows.length === 1 ? 2 : Math.round((index * (shades.length - 1)) / (lows.length - 1))] ?? blank,
  }));
}

export function mapOf(all: readonly ShownRow[], chart: MapChart, wording: Wording): DrawnMap {
  const rows = all.filter(({ value }) => value !== null);
  const { outlines, isRegions } = chooseAreas(rows, chart);
  const places = placed(rows, outlines);
  const rowAt = new Map([...places].map(([row, outline]) => [outline, row]));
  if (rowAt.size < places.size) {
    throw new UsageError(
      `The map "${chart.title}" needs one row an area, and its query gives several: group them, or add where.`,
    );
  }
  const classes = classesOf([...places.keys()].map(({ value }) => Number(value)));
  const shadeOf = (row?: ShownRow): string =>
    (row && classes.findLast(({ low }) => low <= Number(row.value))?.shade) || blank;
  const bare = { ...chart.value, unit: '' };

  const area = (outline: Outline): Html => {
    const row = rowAt.get(outline);
    const value = row ? wording.amount(row.value, chart.value) : wording.words.notShown;
    return html`<path d="${outline.path}" fill="${shadeOf(row)}"><title>${outline.name} · ${value}</title></path>`;
  };
  const caption = (outline: Outline): Content => {
    const row = rowAt.get(outline);
    const [x = '', y = ''] = outline.centre.map((value) => value.toFixed(0));
    const name = outline.overseas && html`<text x="${x}" y="${y}" dy="-14" class="name">${outline.name}</text>`;
    const isWritten = row && (isRegions || outline.overseas);
    return [name, isWritten && html`<text x="${x}" y="${y}" dy="4">${wording.amount(row.value, bare)}</text>`];
  };
  const key = (shade: string, text: string): Html => html`<span><i style="background:${shade}"></i>${text}</span>`;
  const keys = classes.map(({ low, high, shade }) =>
    key(shade, `${low === high ? '' : `${wording.amount(low, bare)} – `}${wording.amount(high, chart.value)}`),
  );
  if (rowAt.size < outlines.length) keys.push(key(blank, wording.words.notShown));
  const viewBox = `0 0 ${mapSize.width} ${mapSize.height}`;
  return {
    picture: html`<svg class="map" viewBox="${viewBox}">${outlines.map(area)}${outlines.map(caption)}</svg>`,
    legend: html`<p class="legend scale">${keys}</p><small>${wording.words.mapCredit}</small>`,
    unplaced: rows.filter((row) => !places.has(row)),
  };
}
