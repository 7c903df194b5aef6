import { basename } from 'node:path';
import { aboutFile, type FileRows, readSourceFile } from '../bronze/files/read.js';
import { parquetFiles, type Session, withSession } from '../engine/duckdb.js';
import { DataError } from '../pipeline/errors.js';
import { errorCellMark } from '../pipeline/file-source.js';
import { identifiers } from '../pipeline/quote.js';
import { dayFirst, monthFirst } from './candidates.js';
import { isCodeName } from './column-words.js';
import { silverYaml, sourcesYaml } from './definition.js';
import type { ProfiledColumn } from './guess-policy.js';
import { type GuessedColumn, type GuessedSource, guessSources } from './guess-source.js';
import { profileColumn, type TypeHints } from './guess-type.js';
import { type ProfileOptions, type Sample, samplesOf } from './sample.js';

export type { ProfileOptions };
export type FileProfile = Awaited<ReturnType<typeof profileFile>>;

type ReadSource = GuessedSource & { readonly read: FileRows };

const rejectedIn = (sources: readonly ReadSource[]): number =>
  sources.reduce((sum, { read }) => sum + read.counts.rejected, 0);

/** Reads the whole file in each way until one finds no malformed row, and gives the way that found the fewest. */
async function readBest(
  scratch: string,
  file: { readonly path: string; readonly name: string },
  samples: readonly Sample[],
  hasHeader: boolean | undefined,
): Promise<ReadSource[]> {
  let best: ReadSource[] | undefined;
  let failure: unknown;
  for (const sample of samples) {
    try {
      const sources: ReadSource[] = [];
      for (const guess of await aboutFile(file.name, () => guessSources(file, sample, hasHeader)))
        sources.push({ ...guess, read: await readSourceFile(scratch, { ...file, ...guess, ingestedAt: new Date() }) });
      const hasSameColumns = sources[0]?.columns.length === best?.[0]?.columns.length;
      if (!best || (hasSameColumns && rejectedIn(sources) < rejectedIn(best))) best = sources;
      if (rejectedIn(best) === 0) break;
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      failure ??= error;
    }
  }
  if (!best) throw failure;
  return best;
}

async function profileColumns(session: Session, relation: string, { source, columns }: GuessedSource) {
  const pointsMayGroup = source.sheet === undefined && source.delimiter !== ',';
  const profile = async (column: GuessedColumn, dayOrder: TypeHints['dayOrder']): Promise<ProfiledColumn> => {
    const hints = { isCode: isCodeName(column.header ?? ''), pointsMayGroup, dayOrder };
    return { ...column, ...(await profileColumn(session, relation, column.field, hints)) };
  };
  const profiles: ProfiledColumn[] = [];
  for (const column of columns) profiles.push(await profile(column, dayFirst));
  // Dates that fit both orders follow the file's other dates.
  const orders = profiles.flatMap(({ spec, fitsBothOrders }) => (fitsBothOrders ? [] : (spec.formats ?? [])));
  if (orders.includes(monthFirst) && !orders.includes(dayFirst)) {
    for (const [index, column] of profiles.entries())
      if (column.fitsBothOrders) profiles[index] = await profile(column, monthFirst);
  }
  return profiles;
}

async function profileTable(session: Session, { source, columns, read }: ReadSource, shownRows: number) {
  const relation = parquetFiles([read.rows]);
  const fields = columns.map(({ field }) => field);
  const profiles = await profileColumns(session, relation, { source, columns });
  const first = await session.rows(`SELECT ${identifiers(fields)} FROM ${relation} LIMIT ${shownRows}`);
  return {
    source,
    rows: read.counts.written,
    malformed: read.malformed,
    bannerLine: read.bannerLine,
    firstRows: first.map((row) => fields.map((field) => String(row[field] ?? '').replace(errorCellMark, ''))),
    columns: profiles,
    silver: silverYaml(profiles, read.counts),
  };
}

/** What a file holds, read just as a run would read it: one table, or one for each type of record. */
export async function profileFile(path: string, options: ProfileOptions & { readonly rows: number }) {
  const name = basename(path);
  const samples = await aboutFile(name, () => samplesOf(path, options));
  return withSession(async (session) => {
    const sources = await readBest(session.scratch, { path, name }, samples, options.header);
    const tables = [];
    for (const source of sources) tables.push(await profileTable(session, source, options.rows));
    const pipeline = sourcesYaml(sources.map(({ source }) => source));
    return { name, tables, otherSheets: samples[0]?.otherSheets ?? [], pipeline };
  });
}
