// France's regions and departments, as shapes on a page, with the overseas ones in a row below.
import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { outlineFiles, outlinePath } from './outline-files.js';

export type Areas = keyof typeof outlineFiles;
type Point = readonly [number, number];
type Ring = readonly Point[];

export interface Outline {
  readonly name: string;
  /** Its ISO 3166-2 code, as the files write it. */
  readonly iso: string;
  /** Its names and codes, as `areaKey` writes them. */
  readonly keys: readonly string[];
  /** An SVG path. */
  readonly path: string;
  /** Where its value is written. */
  readonly centre: Point;
  readonly overseas: boolean;
}

export const mapSize = { width: 410, height: 474 };
const mainlandBox = { left: 2, top: 2, width: 406, height: 385 };
const inset = { top: 396, size: 38 };

const overseas = [
  { name: 'Guadeloupe', iso: ['GP', 'GUA'], department: '971', region: '01' },
  { name: 'Martinique', iso: ['MQ', 'MTQ'], department: '972', region: '02' },
  { name: 'Guyane', iso: ['GF', 'GUF'], department: '973', region: '03' },
  { name: 'La Réunion', iso: ['RE', 'LRE'], department: '974', region: '04' },
  { name: 'Mayotte', iso: ['YT', 'MAY'], department: '976', region: '06' },
];

/** INSEE's code of each mainland region. */
const regionCodes: Readonly<Record<string, string>> = Object.fromEntries(
  'IDF:11 CVL:24 BFC:27 NOR:28 HDF:32 GES:44 PDL:52 BRE:53 NAQ:75 OCC:76 ARA:84 PAC:93 COR:94'
    .split(' ')
    .map((pair) => pair.split(':')),
);

const polygon = z.array(z.array(z.tuple([z.number(), z.number()])));
const collection = z.object({
  features: z.array(
    z.object({
      properties: z.object({ ISO: z.string(), NAME_1: z.string() }),
      geometry: z.object({ coordinates: z.union([polygon, z.array(polygon).transform((all) => all.flat())]) }),
    }),
  ),
});

/** Case, accents, punctuation, a leading "la" and leading zeros do not matter. */
export const areaKey = (label: string): string =>
  label
    .normalize('NFD')
    .toLowerCase()
    .replace(/^(?:la |fr-)?0*/, '')
    .replace(/[^a-z0-9]/g, '');

/** Returns the function that fits these longitudes and latitudes into a box. */
function fitting(points: Ring, { left, top, width, height }: typeof mainlandBox): (point: Point) => Point {
  const [longitudes, latitudes] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [west, east] = [Math.min(...longitudes), Math.max(...longitudes)];
  const [south, north] = [Math.min(...latitudes), Math.max(...latitudes)];
  const narrowing = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const scale = Math.min(width / ((east - west) * narrowing), height / (north - south));
  return ([x, y]) => [
    left + width / 2 + (x - (west + east) / 2) * narrowing * scale,
    top + height / 2 - (y - (south + north) / 2) * scale,
  ];
}

/** The centre of gravity of the shape's largest ring. */
function centreOf(rings: readonly Ring[]): Point {
  const [largest = []] = rings.toSorted((a, b) => b.length - a.length);
  const sums = { x: 0, y: 0, area: 0 };
  for (const [index, [x, y]] of largest.entries()) {
    const [nextX, nextY] = largest[(index + 1) % largest.length] ?? [x, y];
    const cross = x * nextY - nextX * y;
    sums.x += (x + nextX) * cross;
    sums.y += (y + nextY) * cross;
    sums.area += cross;
  }
  return [sums.x / (3 * sums.area), sums.y / (3 * sums.area)];
}

/** A page shows no detail under half a pixel. */
function pathOf(rings: readonly Ring[]): string {
  const written = rings.map((ring) => ring.map((point) => point.map((value) => Math.round(value * 2) / 2).join(' ')));
  return written.map((ring) => `M${ring.filter((point, index) => point !== ring[index - 1]).join(' ')}Z`).join('');
}

export function outlinesOf(areas: Areas): Outline[] {
  const { features } = collection.parse(JSON.parse(readFileSync(outlinePath(outlineFiles[areas]), 'utf8')));
  const shapes = features.map(({ properties: { ISO: iso, NAME_1: name }, geometry }) => {
    const code = iso.trim().replace('FR-', '');
    return {
      iso,
      code,
      name,
      rings: geometry.coordinates,
      slot: overseas.findIndex((each) => each.iso.includes(code)),
    };
  });
  const mainlandPoints = shapes.flatMap(({ rings, slot }) => (slot < 0 ? rings.flat() : []));
  const onMainland = fitting(mainlandPoints, mainlandBox);
  return shapes.map(({ iso, code, name, rings, slot }) => {
    const territory = overseas[slot];
    const middle = ((slot + 0.5) * mapSize.width) / overseas.length;
    const box = { left: middle - inset.size / 2, top: inset.top, width: inset.size, height: inset.size };
    const place = territory ? fitting(rings.flat(), box) : onMainland;
    const placed = rings.map((ring) => ring.map(place));
    const regionCode = areas === 'regions' ? (territory?.region ?? regionCodes[code]) : undefined;
    return {
      name: territory?.name ?? name,
      iso,
      keys: [name, code, territory?.name, territory?.department, regionCode].flatMap((key) =>
        key ? areaKey(key) : [],
      ),
      path: pathOf(placed),
      centre: territory ? [middle, inset.top + inset.size + 30] : centreOf(placed),
      overseas: territory !== undefined,
    };
  });
}
