// The first rows of a file, and the settings under which they were split.
import { containerOf } from '../bronze/files/bytes.js';
import { type CellRow, headerKey, isEmpty, shown } from '../bronze/files/header.js';
import { commonest } from '../bronze/files/table.js';
import { checkIsTable, delimitersOf, dialectOf, sampleRows } from '../bronze/files/text/detect.js';
import { openText } from '../bronze/files/text/read.js';
import { DataError } from '../pipeline/errors.js';
import type { FileSource } from '../pipeline/source.js';

export interface ProfileOptions {
  readonly sheet?: string | undefined;
  readonly delimiter?: string | undefined;
  readonly encoding?: string | undefined;
  /** Default: guessed from the first rows. */
  readonly header?: boolean | undefined;
}

export interface Sample {
  readonly rows: readonly CellRow[];
  /** The number of fields that most rows have. */
  readonly width: number;
  readonly settings: Pick<FileSource, 'sheet' | 'delimiter' | 'quoting' | 'escape' | 'encoding'>;
  readonly otherSheets: readonly string[];
}

/** One column whose values hold a comma, as in `1,5` or `Paris, 14e`, under a header that holds none. */
function isSplitByChance({ rows: [first, ...rest], width, settings }: Sample): boolean {
  const isOneValue = ({ cells }: CellRow) => cells.length === 1 || /^-?[\d\s.]+,\d+\D*$|, /.test(cells.join());
  return settings.delimiter === ',' && width > 1 && first?.cells.length === 1 && rest.every(isOneValue);
}

/** The separator under which the most rows have the same number of fields. On a tie, commas are decimal marks. */
function bestSeparator(samples: readonly Sample[]): Sample {
  const score = (sample: Sample): number => {
    const even = sample.rows.filter(({ cells }) => cells.length === sample.width).length;
    const bonus = sample.settings.delimiter === ',' ? 0 : 0.001;
    if (isSplitByChance(sample)) return 0;
    // Spaces separate fields only for want of another separator, and when they do so on every row.
    if (sample.settings.delimiter === ' ') return sample.width > 2 && even > 2 && even === sample.rows.length ? 1.5 : 0;
    return bonus + (sample.width > 1 ? even : even / (sample.rows.length + 1));
  };
  return samples.reduce((best, each) => (score(each) > score(best) ? each : best));
}

/** Whether the program that wrote these rows, read here without quoting, put quotes around fields. */
function quotesItsFields({ rows, width }: Sample): boolean {
  const isQuoted = (cell = '') => /^\s*".*"\s*$/.test(cell);
  const columns = Array.from({ length: width }, (_, index) => rows.map(({ cells }) => cells[index] ?? ''));
  return columns.some((cells) => cells.filter(isQuoted).length * 2 > cells.filter((cell) => !isEmpty(cell)).length);
}

async function textSamples(path: string, gzip: boolean, { delimiter, encoding }: ProfileOptions): Promise<Sample[]> {
  const text = await openText(path, gzip, encoding);
  await text.close();
  const head = Buffer.concat(text.head);
  checkIsTable(head);
  const delimiters = delimiter ? delimitersOf(head, delimiter).slice(0, 1) : [...delimitersOf(head), ' '];
  const sampleWith = (quotes: Pick<FileSource, 'quoting' | 'escape'>): Sample =>
    bestSeparator(
      delimiters.map((each) => {
        const dialect = dialectOf(head, each, quotes);
        const rows = sampleRows(head, dialect);
        const width = commonest(rows.map(({ cells }) => cells.length)) ?? 0;
        const escaping = dialect.backslashes ? ({ escape: 'backslash' } as const) : {};
        return {
          rows,
          width,
          settings: { delimiter: each, quoting: quotes.quoting, ...escaping, encoding },
          otherSheets: [],
        };
      }),
    );
  const unquoted = sampleWith({ quoting: false, escape: 'double' });
  return [
    sampleWith({ quoting: true }),
    sampleWith({ quoting: true, escape: 'backslash' }),
    ...(quotesItsFields(unquoted) ? [] : [unquoted]),
  ];
}

/** The first sheet that holds a table. A sheet of one column is often a notice, and is taken only for want of another. */
async function workbookSample(path: string, options: ProfileOptions): Promise<Sample> {
  const { openSheet, padded, withWorkbook } = await import('../bronze/files/xlsx/read.js');
  return withWorkbook(path, async (workbook) => {
    const names = workbook.sheets.map(({ name }) => name);
    const wanted = workbook.sheets.filter(({ name }) => !options.sheet || headerKey(name) === headerKey(options.sheet));
    let narrow: Sample | undefined;
    for (const sheet of wanted) {
      const { head, close } = await openSheet(workbook, sheet);
      await close();
      if (head.length < 2) continue;
      const width = Math.max(...head.map(({ cells }) => cells.length));
      const rows = head.map((row) => padded(row, width));
      const otherSheets = names.filter((name) => name !== sheet.name);
      const sample = { rows, width, settings: { sheet: sheet.name, quoting: true }, otherSheets };
      if (head.filter(({ cells }) => cells.filter((cell) => !isEmpty(cell)).length > 1).length > 1) return sample;
      narrow ??= sample;
    }
    if (narrow) return narrow;
    const found = names.map(shown).join(', ');
    throw new DataError(
      `it has no sheet ${options.sheet ? `${options.sheet} ` : ''}with rows. Sheets found: ${found}.`,
    );
  });
}

/** The ways to read the file, the most usual first. They differ by what a quote means. */
export async function samplesOf(path: string, options: ProfileOptions): Promise<Sample[]> {
  const container = containerOf(path);
  return container === 'zip' ? [await workbookSample(path, options)] : textSamples(path, container === 'gzip', options);
}
