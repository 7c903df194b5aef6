import { posix } from 'node:path';
import { DataError } from '../../../pipeline/errors.js';
import type { Archive } from './archive.js';
import { type DateSystem, type NumberStyle, numberStyle } from './numbers.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
}

export interface Workbook {
  readonly archive: Archive;
  /** The visible ones first. */
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly dateSystem: DateSystem;
}

/** A workbook writes control characters as `_x000D_`. */
export function cellText(stored: string): string {
  const text = stored.replace(/_x([0-9a-f]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return text.replace(/\r\n?/g, '\n');
}

async function relationsOf(archive: Archive, part: string): Promise<{ id: string; kind: string; part: string }[]> {
  const folder = posix.dirname(part);
  const listing = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relations: { id: string; kind: string; part: string }[] = [];
  if (!archive.has(listing)) return relations;
  await archive.parse(listing, {
    open(tag, { Id = '', Type = '', Target = '' }) {
      if (tag === 'Relationship')
        relations.push({ id: Id, kind: posix.basename(Type), part: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return relations;
}

async function sharedStrings(archive: Archive, part: string): Promise<string[]> {
  const strings: string[] = [];
  let [current, inText, phonetic] = ['', false, false];
  await archive.parse(part, {
    open(tag) {
      if (tag === 'rPh') phonetic = true;
      inText = tag === 't' && !phonetic;
    },
    text(text) {
      if (inText) current += text;
    },
    close(tag) {
      inText = false;
      if (tag === 'rPh') phonetic = false;
      if (tag !== 'si') return;
      strings.push(cellText(current));
      current = '';
    },
  });
  return strings;
}

async function numberStyles(archive: Archive, part: string): Promise<NumberStyle[]> {
  const codes = new Map<string, string | undefined>();
  const styles: NumberStyle[] = [];
  let section = '';
  await archive.parse(part, {
    open(tag, { numFmtId = '0', formatCode }) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(tag)) section = tag;
      if (tag === 'numFmt' && section === 'numFmts') codes.set(numFmtId, formatCode);
      if (tag === 'xf' && section === 'cellXfs') styles.push(numberStyle(Number(numFmtId), codes.get(numFmtId)));
    },
  });
  return styles;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main =
    (await relationsOf(archive, '')).find(({ kind }) => kind === 'officeDocument')?.part ?? 'xl/workbook.xml';
  const relations = await relationsOf(archive, main);
  if (!main.endsWith('.xml') || !relations.some(({ kind }) => kind === 'worksheet')) {
    throw new DataError('it is a zip archive but not an .xlsx workbook. Unpack it, or save it as CSV or .xlsx.');
  }
  const parts = new Map(relations.filter(({ kind }) => kind === 'worksheet').map(({ id, part }) => [id, part]));
  const [visible, hidden]: [Sheet[], Sheet[]] = [[], []];
  let dateSystem: DateSystem = '1900';
  await archive.parse(main, {
    open(tag, attributes) {
      if (tag === 'fileVersion' && attributes.appName === 'Calc') dateSystem = '1899';
      if (tag === 'workbookPr' && (attributes.date1904 === '1' || attributes.date1904 === 'true')) dateSystem = '1904';
      if (tag !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (part) (state === 'visible' ? visible : hidden).push({ name, part });
    },
  });
  const partOf = (kind: string) => relations.find((each) => each.kind === kind && archive.has(each.part))?.part;
  const [strings, styles] = [partOf('sharedStrings'), partOf('styles')];
  return {
    archive,
    sheets: [...visible, ...hidden],
    strings: strings ? await sharedStrings(archive, strings) : [],
    styles: styles ? await numberStyles(archive, styles) : [],
    dateSystem,
  };
}
