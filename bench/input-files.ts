// The files that bench/input.ts and bench/input-scenarios.ts read, and the source that describes them.
import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { strToU8, Zip, ZipDeflate } from 'fflate';
import iconv from 'iconv-lite';
import type { FileSource, LayoutColumn } from '../lib/pipeline/source.js';

const widths = {
  nom: 40,
  prenom: 40,
  sexe: 1,
  naissance: 8,
  code: 5,
  commune: 30,
  pays: 30,
  deces: 8,
  lieu: 5,
  acte: 9,
};
export const names = Object.keys(widths);

let end = 0;
const columns = Object.entries(widths).map(([name, width]): LayoutColumn => {
  end += width;
  const value = width === 8 ? { type: 'date', formats: ['yyyyMMdd'] } : undefined;
  return { name, headers: [name], optional: false, position: [end - width + 1, end], value };
});

export const source: FileSource = {
  ...{
    kind: 'files',
    name: 'people',
    definedIn: 'bench/input-files.ts',
    patterns: ['*'],
    optional: false,
    quoting: true,
    fromName: {},
  },
  layouts: (['header', 'fixed'] as const).map((kind) => ({ name: kind, kind, columns })),
  years: { column: 'deces', from: 'first', to: 'last' },
};

function row(index: number): string[] {
  const pick = (salt: number, count: number) => (Math.imul(index + salt, 2654435761) >>> 8) % count;
  const day = (year: number) => `${year}-0${1 + pick(5, 9)}-${10 + pick(6, 19)}`;
  const commune = index % 50 === 0 ? 'PARIS, 14E' : index % 101 === 0 ? 'SÈTE' : `SAINT-VILLE${pick(3, 3000)}`;
  return [
    ...[`FAMILLE${pick(1, 50_000)}`, `MARIE ANNE${pick(2, 999)}`, String(1 + (index % 2)), day(1910 + pick(7, 60))],
    ...[
      String(10_000 + pick(8, 80_000)),
      commune,
      '',
      day(1984 + (index % 40)),
      String(10_000 + pick(9, 80_000)),
      String(index % 9999),
    ],
  ];
}

function* batches(rows: number, line: (cells: string[]) => string): Generator<string> {
  for (let start = 0; start < rows; start += 5000) {
    yield Array.from({ length: Math.min(5000, rows - start) }, (_, index) => line(row(start + index))).join('');
  }
}

function* csv(rows: number, after = ''): Generator<string> {
  yield `${names.join()}\n`;
  yield* batches(rows, (cells) => `${cells.map((cell) => (cell.includes(',') ? `"${cell}"` : cell)).join()}\n`);
  yield after;
}

/** The same rows with French text in each: seven characters a row lie outside ASCII. */
export function writeFrenchCsv(path: string, rows: number, encoding: string): Promise<void> {
  function* lines(): Generator<Buffer> {
    for (const text of csv(rows))
      yield iconv.encode(
        text.replaceAll('MARIE ANNE', 'Hélène Zoé').replaceAll('SAINT-VILLE', 'L’Haÿ-lès-Vœux'),
        encoding,
      );
  }
  return writeFile(path, lines());
}

function* repeated(first: string, text: string, mebibytes: number): Generator<string> {
  yield first;
  const block = text.repeat(2 ** 20 / text.length);
  for (let written = 0; written < mebibytes; written++) yield block;
}

async function workbook(path: string, sheet: Iterable<string>): Promise<void> {
  const packed: Uint8Array[] = [];
  const zip = new Zip((_, chunk) => packed.push(chunk));
  const parts = {
    'xl/workbook.xml': ['<workbook><sheet name="Data" r:id="a"/></workbook>'],
    'xl/_rels/workbook.xml.rels': [
      '<Relationships><Relationship Id="a" Type="/worksheet" Target="sheet.xml"/></Relationships>',
    ],
    'xl/sheet.xml': sheet,
  };
  for (const [name, texts] of Object.entries(parts)) {
    const part = new ZipDeflate(name, { level: 1 });
    zip.add(part);
    for (const text of texts) part.push(strToU8(text));
    part.push(new Uint8Array(), true);
  }
  zip.end();
  await writeFile(path, packed);
}

function* sheet(rows: number): Generator<string> {
  const line = (cells: string[]) =>
    `<row>${cells.map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join('')}</row>`;
  yield `<worksheet>${line(names)}`;
  yield* batches(rows, line);
  yield '</worksheet>';
}

const fixedLine = (cells: string[]) =>
  `${Object.values(widths)
    .map((width, index) => (width === 8 ? cells[index]?.replaceAll('-', '') : cells[index])?.padEnd(width))
    .join('')}\n`;

export const makers = {
  csv: (path, rows) => writeFile(path, csv(rows)),
  'csv with a bad row': (path, rows) => writeFile(path, csv(rows, 'a,"b\n')),
  'csv in Windows-1252': (path, rows) =>
    pipeline(csv(rows), iconv.encodeStream('windows-1252'), createWriteStream(path)),
  'fixed width': (path, rows) => writeFile(path, batches(rows, fixedLine)),
  xlsx: (path, rows) => workbook(path, sheet(rows)),
  'a line of 1 GiB': (path) => writeFile(path, repeated(`${names.join()}\n`, 'x', 1024)),
  '500,000 columns': (path) => writeFile(path, `${names.join()}${',x'.repeat(500_000)}\n`),
  'a gz of 1 GiB of line breaks': (path) =>
    pipeline(repeated(`${names.join()}\n`, '\n', 1024), createGzip(), createWriteStream(path)),
  'an xlsx of 1.1 GiB of empty rows': (path) => workbook(path, repeated('<worksheet>', '<row/>', 1126)),
} satisfies Record<string, (path: string, rows: number) => Promise<void>>;
