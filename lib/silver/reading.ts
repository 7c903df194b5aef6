// Opens bronze parts in a session, and settles how each column that silver lists is read from them.
import { type Build, withParameters } from '../engine/build.js';
import { forDuckDb } from '../engine/dialect.js';
import type { Session } from '../engine/duckdb.js';
import { dayOrderProblem, loneMarks, type SettledSpec, surveyColumns } from '../engine/values/index.js';
import type { Part } from '../lake/manifest.js';
import { fetchFiles } from '../lake/versions.js';
import { DataError } from '../pipeline/errors.js';
import type { SilverTable, SourceColumn } from '../pipeline/pipeline.js';
import { identifiers, pathLiteral } from '../pipeline/quote.js';
import type { Source } from '../pipeline/source.js';
import { storedNames } from '../pipeline/stored-names.js';
import type { Reading } from './select.js';

export type ReadingContext = Pick<Build, 'lake' | 'pipeline'> & { readonly run: Pick<Build['run'], 'parameters'> };

/** By silver column, how its texts are written in some rows. */
export type Evidence = NonNullable<Part['evidence']>;

/** When several bronze parts are read as one, `_line` has a part's index in its high bits, so it still orders the rows. */
const lineBits = 40;
export const partIndex = `(_line >> ${lineBits})`;
export const lineInPart = `(_line & ${2 ** lineBits - 1})`;

/** Makes two views of bronze parts: `landed`, as they are stored, and `bronze`, their source's columns. Both have `_line`. */
export async function attachBronze(
  session: Session,
  { lake }: Pick<Build, 'lake'>,
  source: Source,
  ...parts: readonly Part[]
): Promise<void> {
  const paths = await fetchFiles(
    lake,
    { layer: 'bronze', files: parts.flatMap(({ files }) => files) },
    session.scratch,
  );
  const isFiles = source.kind === 'files';
  const stored = `read_parquet([${paths.map(pathLiteral).join(', ')}], hive_partitioning = false, union_by_name = ${isFiles})`;
  const start = parts.length > 1 ? `(CAST(file_index AS BIGINT) << ${lineBits}) + ` : '';
  // A file of format 1 may have two columns whose names differ only in letter case, so they are named by position.
  const names = parts[0]?.columns[0] ? `AS stored(${identifiers(storedNames(parts[0].columns))})` : '';
  // A row of a table has no line: its place in the extract stands for one.
  const rows = isFiles
    ? `SELECT * REPLACE (${start}_line AS _line) FROM ${stored}`
    : `SELECT *, ${start}file_row_number + 1 AS _line FROM ${stored} ${names}`;
  await session.run(`CREATE OR REPLACE TEMP VIEW landed AS ${rows};
    CREATE OR REPLACE TEMP VIEW bronze AS SELECT * EXCLUDE (ingestion_timestamp, source_system, source_table) FROM landed`);
}

/** The part's column that a silver column reads, under its name in the views. Undefined when the part lacks it. */
function bronzeColumn(source: Source, part: Part, column: SourceColumn): Part['columns'][number] | undefined {
  if (source.kind === 'files') return part.columns.find(({ name }) => name === column.from);
  const names = source.columns.find(({ name }) => name === column.name)?.names ?? [];
  const index = names.map((name) => part.columns.findIndex((each) => each.name === name)).find((at) => at >= 0) ?? -1;
  const [found, name] = [part.columns[index], storedNames(part.columns)[index]];
  return found && name ? { ...found, name } : undefined;
}

/** A silver column, with what bronze and the pipeline know of its values. */
function completed({ pipeline }: ReadingContext, source: Source, parts: readonly Part[], column: SourceColumn) {
  const found = parts.flatMap((part) => bronzeColumn(source, part, column) ?? []);
  const shapes = new Set(found.map(({ shape }) => shape));
  const value: SettledSpec = {
    ...column.value,
    shape: ([undefined, 'clean', 'code', 'digits'] as const).find((widest) => shapes.has(widest)),
    exact: (found[0]?.sourceType ?? 'text') !== 'text',
    timeZone: pipeline.timeZone,
  };
  // No column has the empty name, so a missing one is never taken for another that was renamed.
  return { ...column, from: found[0]?.name ?? '', value };
}

/** By silver column, how some rows read `1,234` where that is not the default way. `whole` is their table's evidence. */
export function marksOf({ sourceColumns }: SilverTable, own: Evidence = {}, whole: Evidence = own) {
  const marks = sourceColumns.map(({ name, value }) => [name, loneMarks(value, own[name], whole[name])] as const);
  return new Map(marks.filter(([, settled]) => settled));
}

export function checkDayOrder({ sourceColumns }: SilverTable, place: string, evidence: Evidence): void {
  for (const { name, from, value } of sourceColumns) {
    const problem = dayOrderProblem({ column: from, spec: value }, evidence[name]);
    if (problem) throw new DataError(`${place}: ${problem}`);
  }
}

export interface OpenParts {
  /** One for each set of parts that are read alike. There is nearly always just one. */
  readonly readings: readonly [Reading, ...Reading[]];
  /** For the page ranges of a database table: what they show, to be summed over the table. */
  readonly evidence: Evidence | undefined;
}

/**
 * A file's own values settle how it is read. A database table is settled as a whole, wherever its page ranges fall:
 * by `tableEvidence` when that is known, and until then by the ranges at hand.
 */
export async function openParts(
  session: Session,
  context: ReadingContext,
  table: SilverTable,
  parts: readonly Part[],
  tableEvidence?: Evidence,
): Promise<OpenParts> {
  await attachBronze(session, context, table.source, ...parts);
  const columns = table.sourceColumns.map((column) => completed(context, table.source, parts, column));
  const read = columns.filter(({ from }) => from !== '');
  const ofDatabase = table.source.kind === 'postgres';
  const surveyed = read.map(({ from, value }) => ({ column: from, spec: value }));
  const tallies = await surveyColumns(
    session,
    'bronze',
    surveyed,
    ofDatabase ? { ofDatabase } : { groupBy: partIndex },
  );
  const evidenceOf = (group: number): Evidence =>
    Object.fromEntries(
      read.flatMap(({ name }, at) => {
        const own = tallies[at]?.get(group);
        return own ? [[name, own]] : [];
      }),
    );
  const readingOf = (marks: ReturnType<typeof marksOf>, relation = 'bronze'): Reading => ({
    relation,
    present: new Set(read.map(({ from }) => from)),
    columns: columns.map((column) => ({ ...column, value: { ...column.value, loneMarks: marks.get(column.name) } })),
    prepare: (sql) => forDuckDb(withParameters(context, sql)),
  });
  if (ofDatabase)
    return { readings: [readingOf(marksOf(table, evidenceOf(0), tableEvidence))], evidence: evidenceOf(0) };

  const alike = new Map<string, { marks: ReturnType<typeof marksOf>; indexes: number[] }>();
  for (const [index, { name }] of parts.entries()) {
    checkDayOrder(table, name, evidenceOf(index));
    const marks = marksOf(table, evidenceOf(index));
    const id = JSON.stringify([...marks]);
    alike.set(id, { marks, indexes: [...(alike.get(id)?.indexes ?? []), index] });
  }
  const [first = readingOf(new Map()), ...others] = [...alike.values()].map(({ marks, indexes }) =>
    readingOf(marks, alike.size > 1 ? `(FROM bronze WHERE ${partIndex} IN (${indexes.join(', ')}))` : 'bronze'),
  );
  return { readings: [first, ...others], evidence: undefined };
}

/** Attaches one bronze part, and settles how its columns are read. */
export async function openBronze(
  session: Session,
  context: ReadingContext,
  table: SilverTable,
  part: Part,
): Promise<Reading> {
  return (await openParts(session, context, table, [part])).readings[0];
}
