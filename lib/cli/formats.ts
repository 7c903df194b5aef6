import { objectOf, type QueryResult, type ResultColumn, type ResultRow } from '../engine/result.js';
import { formatCount, formatTable, print, tell, write } from './output.js';

export const formats = ['table', 'csv', 'json', 'excel'] as const;
export type Format = (typeof formats)[number];

/** The `table` format stops after this many rows. The other formats give them all. */
const tableRows = 1000;

async function writeTable({ columns, pages }: QueryResult): Promise<void> {
  const shown: ResultRow[] = [];
  let count = 0;
  for await (const page of pages) {
    shown.push(...page.slice(0, tableRows - shown.length));
    count += page.length;
  }
  const cells = shown.map((row) => row.map((value) => value ?? 'NULL'));
  await print(
    formatTable(
      columns.map(({ name }) => name),
      cells,
      (index) => columns[index]?.kind === 'number',
    ),
  );
  if (count === 0) tell('No rows.');
  if (count > shown.length)
    tell(
      `These are the first ${formatCount(shown.length)} of ${formatCount(count)} rows: --format csv gives them all.`,
    );
}

async function writeJson({ columns, pages }: QueryResult): Promise<void> {
  let separator = '[\n';
  for await (const page of pages) {
    if (page.length === 0) continue;
    await write(separator + page.map((row) => `  ${JSON.stringify(objectOf(columns, row))}`).join(',\n'));
    separator = ',\n';
  }
  await print(separator === '[\n' ? '[]' : '\n]');
}

/** NULL is an empty field, and an empty text is "". */
function csvField(value: string | null): string {
  if (value === null) return '';
  return value === '' || /[",;\r\n\t]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}

/** A spreadsheet would run a text that starts like a formula. An apostrophe keeps it text. */
function escapeFormula(value: string | null, kind: ResultColumn['kind'] | undefined): string | null {
  return kind === 'text' && value !== null && /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
}

async function writeCsv({ columns, pages }: QueryResult, excel: boolean): Promise<void> {
  const line = (row: ResultRow, kindAt: (index: number) => ResultColumn['kind'] | undefined): string =>
    row.map((value, index) => csvField(excel ? escapeFormula(value, kindAt(index)) : value)).join(',') +
    (excel ? '\r\n' : '\n');
  await write(
    (excel ? '\uFEFF' : '') +
      line(
        columns.map(({ name }) => name),
        () => 'text',
      ),
  );
  for await (const page of pages) await write(page.map((row) => line(row, (index) => columns[index]?.kind)).join(''));
}

export function writeResult(result: QueryResult, format: Format): Promise<void> {
  if (format === 'table') return writeTable(result);
  return format === 'json' ? writeJson(result) : writeCsv(result, format === 'excel');
}
