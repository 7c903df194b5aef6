import { containerOf } from '../bronze/files/bytes.js';
import { type CellRow, headerKey, isEmpty, shown } from '../bronze/files/header.js';
import { limits, tooManyColumns } from '../bronze/files/limits.js';
import { commonest, filledWidth } from '../bronze/files/table.js';
import { checkIsTable, delimitersOf, sampleRows } from '../bronze/files/text/detect.js';
import { openText } from '../bronze/files/text/read.js';
import { DataError } from '../pipeline/errors.js';
import type { FileSource } from '../pipeline/source.js';

export interface ProfileOptions {
  readonly sheet?: string | undefined;
  readonly delimiter?: string | undefined;
  readonly encoding?: string | undefined;
  /** Default: guessed from the first row. */
  readonly header?: boolean | undefined;
}

interface Sample {
  readonly rows: readonly CellRow[];
  readonly width: number;
  readonly settings: Pick<FileSource, 'sheet' | 'delimiter' | 'quoting'>;
}

/** The dialect under which the most rows have one same width. A split that the first rows lack is a decimal comma. */
async function sampleText(path: string, gzip: boolean, options: ProfileOptions): Promise<Sample> {
  const text = await openText(path, gzip, options.encoding);
  await text.close();
  const head = Buffer.concat(text.head);
  checkIsTable(head);
  const delimiters = delimitersOf(head, options.delimiter).slice(0, options.delimiter ? 1 : undefined);
  const samples = delimiters.flatMap((delimiter) =>
    [true, false].map((quoting) => {
      const rows = sampleRows(head, { delimiter, quoting });
      const width = commonest(rows.map(({ cells }) => cells.length)) ?? 0;
      const even = rows.filter(({ cells }) => cells.length === width);
      const quotesAreText =
        !quoting && (delimiter !== '\t' || even.some(({ cells }) => cells.every((cell) => cell.startsWith('"'))));
      const score = quotesAreText ? 0 : width > 1 ? even.length : 0.5;
      return { rows: even, width, settings: { delimiter, quoting }, score };
    }),
  );
  return samples.reduce((best, each) => (each.score > best.score ? each : best));
}

async function sampleWorkbook(path: string, options: ProfileOptions): Promise<Sample> {
  const { openSheet, withWorkbook } = await import('../bronze/files/xlsx/read.js');
  return withWorkbook(path, async (workbook) => {
    const wanted = workbook.sheets.filter(({ name }) => !options.sheet || headerKey(name) === headerKey(options.sheet));
    for (const sheet of wanted) {
      const { head: rows, close } = await openSheet(workbook, sheet);
      await close();
      const width = Math.max(...rows.map(({ cells }) => cells.length));
      if (rows.length > 1) return { rows, width, settings: { sheet: sheet.name, quoting: true } };
    }
    const names = workbook.sheets.map(({ name }) => shown(name)).join(', ');
    throw new DataError(
      `it has no sheet ${options.sheet ? `${options.sheet} ` : ''}with rows. Sheets found: ${names}.`,
    );
  });
}

/** A name that a definition accepts. */
function plainName(text: string, fallback: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const name = words.join('_').slice(0, 60);
  return /^[a-z]/.test(name) ? name : [fallback, name].filter(Boolean).join('_');
}

/** A source whose one layout is what the file seems to have, so that the ordinary reader can read it. */
export async function guessSource(path: string, name: string, options: ProfileOptions): Promise<FileSource> {
  const container = await containerOf(path);
  const { rows, width, settings } = await (container === 'zip'
    ? sampleWorkbook(path, options)
    : sampleText(path, container === 'gzip', options));
  const filled = ({ cells }: CellRow) => cells.filter((cell) => !isEmpty(cell));
  const fullest = Math.max(...rows.map((row) => filled(row).length));
  const first = rows.find((row) => filled(row).length > fullest / 2);
  if (!first) throw new DataError('it has no well-formed row.');
  if (width > limits.columns) throw tooManyColumns(first.line);
  const hasHeader = options.header ?? !filled(first).some((cell) => /^[-+]?\d[\d\s.,:/T-]*$|\d{8}/.test(cell.trim()));
  const headers = hasHeader ? first.cells.slice(0, filledWidth(first.cells)) : Array<string>(width).fill('');
  const keys = headers.map(headerKey);
  const taken = new Set<string>(['ingestion_timestamp', 'source_system', 'source_table']);
  const columns = headers.flatMap((header, index) => {
    const key = keys[index] ?? '';
    if (hasHeader && (key === '' || keys.indexOf(key) !== keys.lastIndexOf(key))) return [];
    let column = plainName(header || String(index + 1), 'column');
    while (taken.has(column)) column += `_${index + 1}`;
    taken.add(column);
    return [{ name: column, headers: [hasHeader ? header.trim() : column], optional: false }];
  });
  if (columns.length === 0) throw new DataError(`the headers on line ${first.line} are all alike. Try --no-header.`);
  return {
    kind: 'files',
    name: plainName(name.replace(/(\.\w+)?(\.gz)?$/i, ''), 'file'),
    definedIn: 'the options of this command',
    patterns: [name.replace(/[*?[\]{}()!+@|\\]/g, '?')],
    optional: false,
    layouts: [{ name: 'default', kind: hasHeader ? 'header' : 'ordered', columns }],
    fromName: {},
    encoding: options.encoding,
    ...settings,
  };
}
