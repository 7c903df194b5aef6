// Describes a file as one or more sources, so that the ordinary reader can read it.
import { type CellRow, headerByPosition, isEmpty, spelling } from '../bronze/files/header.js';
import { limits, tooManyColumns } from '../bronze/files/limits.js';
import { filledWidth, isTooFullForTitle } from '../bronze/files/table.js';
import { DataError } from '../pipeline/errors.js';
import type { FileSource } from '../pipeline/source.js';
import { type FoundHeader, findHeaderRow, firstFullRow } from './find-header.js';
import { recordTypesOf } from './record-types.js';
import type { Sample } from './sample.js';

export interface GuessedColumn {
  /** Its name in silver. */
  readonly name: string;
  /** Its name in the rows that `profile` reads. */
  readonly field: string;
  /** What stands for it in the file's header, if there is one. */
  readonly header?: string | undefined;
  readonly label?: string | undefined;
}

export interface GuessedSource {
  readonly source: FileSource;
  readonly columns: readonly GuessedColumn[];
}

const signWords: Readonly<Record<string, string>> = {
  '<=': 'le',
  '≤': 'le',
  '>=': 'ge',
  '≥': 'ge',
  '<': 'lt',
  '>': 'gt',
  '%': 'pct',
  '+': 'plus',
};

/** A name that a definition accepts. */
function plainName(text: string, fallback: string): string {
  const letters = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('œ', 'oe');
  const name = (letters.match(/[a-z0-9]+/g) ?? []).join('_').slice(0, 60);
  return /^[a-z]/.test(name) ? name : [fallback, name].filter(Boolean).join('_');
}

/** Gives each text a name of its own. Signs are spelled out where they tell two names apart: `age_lt_18`, `age_ge_18`. */
function distinctNames(texts: readonly string[]): string[] {
  const nameOf = (text: string, index: number) =>
    plainName(text, '') ? plainName(text, 'column') : `column_${index + 1}`;
  const names = texts.map(nameOf);
  // DuckDB gives these two to the columns that it adds.
  const taken = new Set(['file_index', 'file_row_number']);
  return texts.map((text, index) => {
    const isShared = names.indexOf(nameOf(text, index)) !== names.lastIndexOf(nameOf(text, index));
    let name = nameOf(isShared ? text.replace(/[<>]=?|[≤≥%+]/g, (sign) => ` ${signWords[sign]} `) : text, index);
    while (taken.has(name)) name += `_${index + 1}`;
    taken.add(name);
    return name;
  });
}

function columnsUnder({ row, labels }: FoundHeader, rows: readonly CellRow[]): GuessedColumn[] {
  const aligned = rows.filter(({ line, cells }) => line >= row.line && cells.length === row.cells.length);
  const width = Math.max(...aligned.map(({ cells }) => filledWidth(cells)));
  const headers = row.cells.slice(0, width).map((cell) => (isEmpty(cell) ? '' : spelling(cell)));
  return distinctNames(headers).map((name, index) => {
    const header = headers[index] ?? '';
    return {
      name,
      field: `field_${index}`,
      header: header === '' || headers.indexOf(header) < index ? headerByPosition(index) : header,
      label: spelling(labels?.cells[index] ?? '') || undefined,
    };
  });
}

function columnsInOrder(width: number): GuessedColumn[] {
  return Array.from({ length: width }, (_, index) => ({ name: `column_${index + 1}`, field: `column_${index + 1}` }));
}

/** Many rows are short and none ends with an empty field: the program that wrote them left those out. */
function isRagged(header: CellRow, rows: readonly CellRow[]): boolean {
  const below = rows.filter(({ line }) => line > header.line).map(({ cells }) => cells);
  const short = below.filter(({ length }) => length > 1 && length < header.cells.length).length;
  const endsFilled = (cells: readonly string[]) => filledWidth(cells) === cells.length;
  return short > Math.max(1, below.length / 5) && [header.cells, ...below].every(endsFilled);
}

/** One source, or one for each type of record. */
export async function guessSources(
  { path, name }: { readonly path: string; readonly name: string },
  sample: Sample,
  hasHeader: boolean | undefined,
): Promise<GuessedSource[]> {
  const { rows, width, settings } = sample;
  const first = firstFullRow(rows, width);
  if (!first) throw new DataError('it has no well-formed row.');
  if (width > limits.columns) throw tooManyColumns(first.line);
  const stem = plainName(name.replace(/(\.\w+)?(\.gz)?$/i, ''), 'file');
  const guess = (columns: GuessedColumn[], own: Partial<FileSource> = {}): GuessedSource => ({
    columns,
    source: {
      kind: 'files',
      name: stem,
      definedIn: 'the options of this command',
      patterns: [name.replace(/[*?[\]{}()!+@|\\"]/g, '?')],
      optional: false,
      layouts: [
        {
          name: 'default',
          kind: columns[0]?.header === undefined ? 'ordered' : 'header',
          columns: columns.map(({ field, header = field }) => ({ name: field, headers: [header], optional: false })),
        },
      ],
      fromName: {},
      ...settings,
      ...own,
    },
  });

  const header = findHeaderRow(rows, first, hasHeader);
  if (header) {
    const columns = columnsUnder(header, rows);
    const above = rows.filter(({ line }) => line < header.row.line);
    const lastFull = above.findLast((row) => row === header.labels || isTooFullForTitle(row.cells, columns.length));
    const ragged = isRagged(header.row, rows) || undefined;
    return [guess(columns, { skipLines: lastFull && header.row.line - 1, ragged })];
  }
  const types = await recordTypesOf(path, sample);
  if (types.length === 0) return [guess(columnsInOrder(width))];
  const names = distinctNames(types.map((type, index) => (index === 0 ? stem : `${stem}_${type.name}`.slice(-60))));
  return types.map((type, index) => {
    const skip = types.filter((other) => other !== type).map((other) => other.name);
    return guess(columnsInOrder(type.width), { name: names[index] ?? stem, recordTypes: { read: type.name, skip } });
  });
}
