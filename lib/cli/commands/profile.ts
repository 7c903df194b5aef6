import { stat } from 'node:fs/promises';
import Table from 'cli-table3';
import type { Command } from 'commander';
import { UsageError } from '../../pipeline/errors.js';
import type { FileProfile, ProfileOptions } from '../../profile/index.js';

/** A value could hold escape codes for the terminal. */
function cell(value: string | number): string {
  const text = String(value).replace(/[\p{Cc}\p{Cf}]/gu, ' ');
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}

function table(head: string[], rows: (string | number)[][]): string {
  const drawn = new Table({ head, style: { head: [], border: [], compact: true } });
  drawn.push(...rows.map((row) => row.map(cell)));
  return drawn.toString();
}

function formatTable(name: string, profile: FileProfile['tables'][number]): string[] {
  const { source, rows, firstRows, columns, malformed, bannerLine } = profile;
  const form =
    source.sheet === undefined ? `separator ${JSON.stringify(source.delimiter)}` : `sheet ${cell(source.sheet)}`;
  const type = source.recordTypes ? ` of the type ${source.recordTypes.read}` : '';
  const names = columns.map((column) => column.name);
  // Side by side, the columns of a wide file would not fit a terminal.
  const turned = names.map((column, index) => [column, ...firstRows.map((row) => row[index] ?? '')]);
  const sample =
    names.length <= 8
      ? table(names, firstRows)
      : table(['column', ...firstRows.map((_, index) => `row ${index + 1}`)], turned);
  const figures = columns.map(({ name: column, spec, empty, distinct, minimum, maximum }) => {
    return [column, [spec.type, ...(spec.formats ?? [])].join(' '), empty, distinct, minimum, maximum];
  });
  return [
    `${name}: ${rows} rows${type}, ${names.length} columns, ${form}`,
    ...(source.skipLines ? [`Not data: what comes before the header, on line ${source.skipLines + 1}`] : []),
    ...(bannerLine ? [`Not data: the banner on line ${bannerLine}`] : []),
    ...malformed.map(({ rule, rows, firstLine }) => `Malformed: ${rows} with ${rule}, the first on line ${firstLine}`),
    ...(firstRows.length > 0 ? ['', sample] : []),
    '',
    table(['column', 'type', 'empty', 'distinct', 'minimum', 'maximum'], figures),
    '',
  ];
}

function formatProfile({ name, tables, otherSheets, pipeline }: FileProfile): string {
  return [
    ...tables.flatMap((each) => formatTable(name, each)),
    ...(otherSheets.length > 0 ? [`Other sheets, for --sheet: ${otherSheets.map(cell).join(', ')}\n`] : []),
    `# pipeline.yml\n${pipeline}`,
    ...tables.map(({ source, silver }) => `# silver/${source.name}.yml\n${silver}`),
  ].join('\n');
}

export function addProfileCommand(program: Command): void {
  program
    .command('profile')
    .description("Show a file's first rows, types, empty counts and ranges, and a first definition to paste")
    .argument('<file>', 'a delimited text file, gzipped or not, or an xlsx workbook')
    .option('--rows <count>', 'how many rows to show', '5')
    .option('--sheet <name>', 'the sheet of a workbook (default: the first that holds a table)')
    .option('--delimiter <character>', 'the separator (default: detected)')
    .option('--encoding <name>', 'the encoding, when it is not UTF-8, UTF-16 or Windows-1252')
    .option('--header', 'the table starts with a header (default: guessed)')
    .option('--no-header', 'the table has no header')
    .action(async (file: string, options: ProfileOptions & { rows: string }) => {
      if (!/^\d{1,4}$/.test(options.rows))
        throw new UsageError(`--rows takes a whole number below 10000, not ${options.rows}.`);
      const found = await stat(file).catch(() => undefined);
      if (!found?.isFile()) throw new UsageError(found ? `${file} is not a file.` : `There is no file ${file}.`);
      const { profileFile } = await import('../../profile/index.js');
      process.stdout.write(formatProfile(await profileFile(file, { ...options, rows: Number(options.rows) })));
    });
}
